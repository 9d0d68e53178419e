using System.Globalization;
using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>The genes that say how a network learns, and its starting weights.</summary>
internal static class LearningMutations
{
    // A gene that may be off is drawn from its range when it is switched on.
    private static readonly Range[] Ranges =
    [
        new("rate", 0.002, 0.06),
        new("weightScale", 0.5, 2.5),
        new("sharpness", 1, 5) { NeedsGroups = true },
        new("competitionFactor", 0.5, 2) { NeedsGroups = true },
        new("errorClip", 0.3, 4),
        new("decay", 3e-5, 1e-2) { ChanceOff = 0.25, Regularises = true },
        new("sparsity", 3e-6, 1e-3) { ChanceOff = 0.6, Regularises = true },
        new("inputNoise", 0.02, 0.3) { ChanceOff = 0.6, Regularises = true },
    ];

    public static LearningGenes RandomGenes(Workshop workshop)
    {
        SeededRandom random = workshop.Random;
        LearningRule rule = workshop.Settings.Rule;
        var genes = new LearningGenes { Rule = rule, Selection = rule == LearningRule.Gradient ? WinnerSelection.Soft : null, FanInScaled = true, Adaptive = random.Chance(0.5) };
        return Usable(workshop).Aggregate(genes, (drawn, range) => range.Set(drawn, random.Chance(range.ChanceOff) ? 0 : random.LogUniform(range.Least, range.Most)));
    }

    public static LearningGenes Perturb(Workshop workshop, Genome genome)
    {
        (SeededRandom random, LearningGenes genes) = (workshop.Random, genome.Learning);
        foreach (Range range in Usable(workshop).Where(range => genome.Topology.Groups.Count > 0 || !range.NeedsGroups))
        {
            double value = range.Gene.Get(genes);
            if (!random.Chance(range == Ranges[0] ? 0.6 : 0.3))
                continue;
            genes = range.Set(genes, value == 0 ? random.LogUniform(range.Least, range.Most)
                : range.ChanceOff > 0 && random.Chance(0.12) ? 0
                : Math.Clamp(value * PortableMath.Exp((range.Regularises ? 0.8 : 0.45) * random.NextNormal()), range.Least / 100, range.Most * 30));
        }

        return genes with { Adaptive = genes.Adaptive != random.Chance(0.08), FanInScaled = genes.FanInScaled || random.Chance(0.1) };
    }

    public static LearningGenes Mix(LearningGenes own, LearningGenes other, SeededRandom random) =>
        Ranges.Aggregate(own, (mixed, range) => random.Chance(0.4) ? range.Gene.With(mixed, range.Gene.Get(other)) : mixed);

    public static void PerturbWeights(Draft draft)
    {
        (double share, double spread) = (draft.Random.LogUniform(0.05, 1), draft.Random.LogUniform(0.02, 0.5));
        double? Move(double? weight) => weight is { } value && draft.Random.Chance(share) ? (float)(value + (spread * draft.Random.NextNormal())) : weight;
        draft.Change(draft.Ids(draft.Topology.Order), neuron => neuron with { Bias = Move(neuron.Bias) });
        for (int at = 0; at < draft.Links.Count; at++)
            draft.Links[at] = draft.Links[at] with { Weight = Move(draft.Links[at].Weight) };
    }

    // Endless samples cannot be overfitted, and noise would blur the very predictions that a stream is scored on.
    private static IEnumerable<Range> Usable(Workshop workshop) => Ranges.Where(range => workshop.Problem switch
    {
        GeneratedProblem => !range.Regularises,
        StreamProblem => range.Gene.Name != "inputNoise",
        _ => true,
    });

    private sealed record Range(string Name, double Least, double Most)
    {
        public NumericGene Gene { get; } = Array.Find(LearningGenes.Numeric, gene => gene.Name == Name)!;

        public double ChanceOff { get; init; }

        public bool NeedsGroups { get; init; }

        public bool Regularises { get; init; }

        // Three digits are plenty, and read well in a file.
        public LearningGenes Set(LearningGenes genes, double value) =>
            Gene.With(genes, Math.Clamp(double.Parse(value.ToString("g3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture), Gene.Least, Gene.Most));
    }
}
