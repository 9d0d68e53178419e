using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>
/// How loose gates are trained. A soft gate feels rows from afar and finds roughly where its borders are; each phase
/// then doubles its sharpness, until only the rows at a border still move it.
/// </summary>
internal static class Sharpening
{
    public const double Sharpest = 16;

    /// <summary>A phase is so many usual trainings long, since gates learn far more slowly than experts.</summary>
    public const int LengthOfAPhase = 8;

    // At a sharpness of 1: the experts' rate, and how much faster gates learn.
    private const double FirstRate = 0.04;
    private const double FirstCompetitionFactor = 8;

    /// <summary>The genes of each phase, from the genome's own sharpness on.</summary>
    public static IEnumerable<LearningGenes> Phases(LearningGenes genes)
    {
        for (double sharpness = genes.Sharpness; sharpness <= Sharpest; sharpness *= 2)
        {
            // The paper's other rules have large factors of their own, and expect its rate of 0.01.
            double factor =
                genes.Rule == LearningRule.Gradient ? FirstCompetitionFactor : LearningGenes.Paper.Rate / FirstRate;

            // A sharper gate gets larger gradients, and needs finer steps.
            double calming = Math.Sqrt(sharpness);
            yield return genes with
            {
                Sharpness = sharpness,
                EmSlope = 2 * sharpness,
                Rate = FirstRate / calming,
                CompetitionFactor = factor / (sharpness * calming),
            };
        }
    }

    /// <summary>Each lane but the first starts its loose gates elsewhere; the softer they are, the further.</summary>
    public static Genome Scattered(Genome genome, long seed)
    {
        Topology topology = genome.Topology;
        IEnumerable<Group> loose = topology.Groups.Where(group => GenomeReader.IsLoose(genome, group));
        float[] weights = StartingWeights.Draw(genome, seed);
        SeededRandom random = SeededRandom.For(seed, Purpose.Weights);
        foreach (Feed[] feeds in loose.SelectMany(group => group.Members).Select(member => topology.Feeds[member]))
        {
            double spread = 1 / (genome.Learning.Sharpness * Math.Sqrt(feeds.Length));
            foreach (Feed feed in feeds)
            {
                foreach (ref float weight in weights.AsSpan(feed.Parameter * Genome.Trials, Genome.Trials)[1..])
                    weight += (float)(spread * random.NextNormal());
            }
        }

        return genome.WithTrialWeights(weights);
    }
}
