using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>The genes that say how a network learns, and its starting weights.</summary>
internal static class LearningMutations
{
    private const double AdaptiveShare = 0.5;
    private const double ChanceToToggleAdaptive = 0.08;
    private const double ChanceToScaleByFanIn = 0.1;
    private const double ChanceToSwitchOff = 0.12;
    private const double ChanceFromOtherParent = 0.4;

    // Mutation may carry a gene this far beyond the range that it is first drawn from.
    private const double ReachBelow = 100;
    private const double ReachAbove = 30;

    // Regularisers matter by their order of magnitude, so they take longer strides.
    private const double RegulariserStepSize = 0.8;

    // How far a steadier or looser variant goes.
    private const double DecayFactor = 3;
    private const double NoiseFactor = 1.5;

    // A gene that may be off is drawn from its range when it is switched on.
    private static readonly Range[] Ranges =
    [
        new("rate", 0.002, 0.06) { ChanceToChange = 0.6 },
        new("weightScale", 0.5, 2.5),
        new("sharpness", 1, 5) { NeedsGroups = true },
        new("competitionFactor", 0.5, 2) { NeedsGroups = true },
        new("errorClip", 0.3, 4),
        new("stepLimit", 2, 40),
        new("decay", 3e-5, 1e-2)
        {
            ChanceOff = 0.25,
            StepSize = RegulariserStepSize,
            SteadyingFactor = DecayFactor,
        },
        new("sparsity", 3e-6, 1e-3) { ChanceOff = 0.6, StepSize = RegulariserStepSize },
        new("inputNoise", 0.02, 0.5)
        {
            ChanceOff = 0.6,
            StepSize = RegulariserStepSize,
            SteadyingFactor = NoiseFactor,
        },
        new("swapNoise", 0.02, 0.2) { ChanceOff = 0.8, ChanceToChange = 0.2 },
    ];

    public static LearningGenes RandomGenes(BreedingContext breeding)
    {
        SeededRandom random = breeding.Random;
        LearningRule rule = breeding.Settings.Rule;
        var genes = new LearningGenes
        {
            Rule = rule,
            Selection = rule == LearningRule.Gradient ? WinnerSelection.Soft : null,
            FanInScaled = true,
            Adaptive = random.Chance(AdaptiveShare),
            RelativeQuality = breeding.Settings.EvolvesRules || LearningGenes.GoesByQuality(rule),
            Bundled = breeding.Problem.Strategy.Founders.AreBundled,
            ControlRule = breeding.Settings.EvolvesControlRule
                ? random.Pick(Enum.GetValues<ControlRule>())
                : breeding.Settings.ControlRule,
        };
        foreach (Range range in Usable(breeding))
            genes = range.Set(genes, random.Chance(range.ChanceOff) ? 0 : range.Draw(random));
        return genes;
    }

    public static Genome Perturb(Draft draft)
    {
        SeededRandom random = draft.Random;
        LearningGenes genes = draft.Genes;
        bool hasGroups = draft.Topology.Groups.Count > 0;
        foreach (Range range in Usable(draft.Breeding).Where(range => hasGroups || !range.NeedsGroups))
        {
            if (random.Chance(range.ChanceToChange))
                genes = range.Set(genes, range.Move(range.Gene.Get(genes), random));
        }

        genes = genes with
        {
            Adaptive = genes.Adaptive != random.Chance(ChanceToToggleAdaptive),
            FanInScaled = genes.FanInScaled || random.Chance(ChanceToScaleByFanIn),
        };
        return draft.Parent.With(genes);
    }

    public static Genome SwapControlRule(Draft draft)
    {
        ControlRule other = draft.Genes.ControlRule == ControlRule.Es ? ControlRule.Td : ControlRule.Es;
        return draft.Parent.With(draft.Genes with { ControlRule = other });
    }

    /// <summary>The same genes, held back more from fitting their rows closely.</summary>
    public static LearningGenes Steadier(LearningGenes genes)
    {
        foreach (Range range in Ranges.Where(range => range.SteadyingFactor > 1))
            genes = range.Set(genes, Math.Max(range.Least, range.Gene.Get(genes) * range.SteadyingFactor));
        return genes;
    }

    /// <summary>The opposite of <see cref="Steadier"/>.</summary>
    public static LearningGenes Looser(LearningGenes genes) =>
        Rounded(genes with { Decay = genes.Decay / DecayFactor, InputNoise = 0, SwapNoise = 0 });

    /// <summary>Each gene with the few digits that a search gives it.</summary>
    public static LearningGenes Rounded(LearningGenes genes) =>
        Ranges.Aggregate(genes, (rounded, range) => range.Set(rounded, range.Gene.Get(genes)));

    public static LearningGenes Mix(LearningGenes own, LearningGenes other, SeededRandom random)
    {
        LearningGenes mixed = own;
        foreach (Range range in Ranges)
        {
            if (random.Chance(ChanceFromOtherParent))
                mixed = range.Gene.With(mixed, range.Gene.Get(other));
        }

        return mixed;
    }

    /// <summary>Moves each gene by a power of the factor that leads from one set of genes to another.</summary>
    public static LearningGenes Shift(LearningGenes own, LearningGenes from, LearningGenes to, double power)
    {
        LearningGenes shifted = from.Adaptive == to.Adaptive ? own : own with { Adaptive = to.Adaptive };
        foreach (Range range in Ranges)
        {
            double start = range.Gene.Get(from);
            double end = range.Gene.Get(to);
            if (start != end)
                shifted = range.Set(shifted, range.Shift(range.Gene.Get(own), start, end, power));
        }

        return shifted;
    }

    public static void PerturbWeights(Draft draft)
    {
        // From a nudge to a few weights, up to a shake of them all.
        double share = draft.Random.LogUniform(least: 0.05, most: 1);
        double spread = draft.Random.LogUniform(least: 0.02, most: 0.5);
        double? Move(double? weight)
        {
            if (weight is not { } value || !draft.Random.Chance(share))
                return weight;
            return (float)(value + (spread * draft.Random.NextNormal()));
        }

        draft.Change(draft.Ids(draft.Topology.Order), neuron => neuron with { Bias = Move(neuron.Bias) });
        for (int at = 0; at < draft.Links.Count; at++)
            draft.Links[at] = draft.Links[at] with { Weight = Move(draft.Links[at].Weight) };
    }

    private static IEnumerable<Range> Usable(BreedingContext breeding) =>
        Ranges.Where(range => !breeding.Problem.Strategy.Mutations.UnusedGenes.Contains(range.Name));

    private sealed record Range(string Name, double Least, double Most)
    {
        public NumericGene Gene { get; } = LearningGenes.Numeric.Single(gene => gene.Name == Name);

        public double ChanceOff { get; init; }

        public double ChanceToChange { get; init; } = 0.3;

        /// <summary>The spread of a mutation, in natural logarithms.</summary>
        public double StepSize { get; init; } = 0.45;

        public bool NeedsGroups { get; init; }

        public double SteadyingFactor { get; init; } = 1;

        public double Draw(SeededRandom random) => random.LogUniform(Least, Most);

        public double Move(double value, SeededRandom random)
        {
            if (value == 0)
                return Draw(random);
            if (ChanceOff > 0 && random.Chance(ChanceToSwitchOff))
                return 0;

            return WithinReach(value * PortableMath.Exp(StepSize * random.NextNormal()));
        }

        // A gene that is off has no size to scale.
        public double Shift(double value, double start, double end, double power) =>
            value == 0 || start == 0 || end == 0
                ? end
                : WithinReach(value * PortableMath.Exp(power * PortableMath.Log(end / start)));

        private double WithinReach(double value) => Math.Clamp(value, Least / ReachBelow, Most * ReachAbove);

        // Three digits are plenty, and read well in a file.
        public LearningGenes Set(LearningGenes genes, double value)
        {
            double rounded = Words.Rounded(value, digits: 3);
            return Gene.With(genes, Math.Clamp(rounded, Gene.Least, Gene.Most));
        }
    }
}
