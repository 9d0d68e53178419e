using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Tasks;

namespace EvoExperts.Policies;

/// <summary>A line's policy as it stood after one training, with all the episodes that have compared it.</summary>
/// <param name="Individual">Its error and fitness are those of the episodes so far.</param>
internal sealed record Contender(Individual Individual)
{
    // What is usual for its line counts for so many episodes.
    private const double WeightOfTheUsual = 2;

    /// <summary>The mean and the variance of an episode's return among its line's latest policies.</summary>
    public (double Return, double Variance) Usual { get; init; }

    public Moments Returns { get; init; }

    /// <summary>In the order of their names.</summary>
    public long[] StepsByExpert { get; init; } = [];

    public Genome Genome => Individual.Genome;

    public int Episodes => (int)Returns.Count;

    public double EpisodeLength => StepsByExpert.Sum() / Math.Max(1, Returns.Count);

    public double[] Shares => [.. StepsByExpert.Select(steps => (double)steps / StepsByExpert.Sum())];

    public double StandardError =>
        Math.Sqrt(
            (Returns.Squares + (WeightOfTheUsual * Usual.Variance))
                / (Returns.Count - 1 + WeightOfTheUsual)
                / (Returns.Count + WeightOfTheUsual)
        );

    /// <summary>Of many policies, some are lucky. So a few episodes move it only a little from what is usual for its line.</summary>
    public double ExpectedFitness =>
        Individual.Fitness + ((Returns.Mean - Usual.Return) * WeightOfTheUsual / (Episodes + WeightOfTheUsual));

    /// <summary>Contenders are ranked by this.</summary>
    public double CautiousFitness => Episodes == 0 ? double.MaxValue : ExpectedFitness + StandardError;

    /// <summary>They also chose it, so they may flatter.</summary>
    public Scores Scores => Scores.OfReturns(Returns.Mean, Returns.Squares / (Episodes - 1), Episodes);

    /// <summary>Those born in one generation meet the same episodes, and no other has met them.</summary>
    public static EpisodeSeries SeriesOf(long searchSeed, int born) =>
        new(SeededRandom.Derive(searchSeed, Purpose.Validation, born));

    public static Contender Read(BinaryReader reader, IReadOnlyList<Individual> members)
    {
        long id = reader.ReadInt64();
        return new Contender(members.First(member => member.Id == id))
        {
            Usual = (reader.ReadDouble(), reader.ReadDouble()),
            Returns = reader.ReadMoments(),
            StepsByExpert = reader.ReadArray<long>(),
        };
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Individual.Id);
        writer.Write(Usual.Return);
        writer.Write(Usual.Variance);
        writer.Write(Returns);
        writer.WriteArray(StepsByExpert);
    }

    /// <summary>After the next episodes of its series.</summary>
    public Contender With(Episode[] episodes, SizePenalty penalty)
    {
        if (episodes.Length == 0)
            return this;

        Moments returns = Returns;
        foreach (Episode episode in episodes)
            returns.Add(episode.Return);

        long StepsOf(int expert) =>
            StepsByExpert.ElementAtOrDefault(expert) + episodes.Sum(episode => episode.StepsByExpert[expert]);
        double error = 0 - returns.Mean;
        return this with
        {
            Individual = Individual with { Error = error, Fitness = penalty.Fitness(error, Genome) },
            Returns = returns,
            StepsByExpert = [.. episodes[0].StepsByExpert.Select((_, expert) => StepsOf(expert))],
        };
    }
}
