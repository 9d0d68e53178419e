namespace EvoExperts.Genomes;

/// <summary>How a genome is trained. The defaults are the paper's constants; docs/model.md explains each.</summary>
internal sealed record LearningGenes
{
    private const double PaperQRate = 10;
    private const double PaperOjaQRate = 100;

    public static readonly LearningGenes Paper = new();

    /// <summary>The order is part of the binary format: append only.</summary>
    public static readonly NumericGene[] Numeric =
    [
        new("rate", 0, 100, genes => genes.Rate, (genes, value) => genes with { Rate = value }),
        new("weightScale", 0, 100, genes => genes.WeightScale, (genes, value) => genes with { WeightScale = value }),
        new("sharpness", 1e-3, 1000, genes => genes.Sharpness, (genes, value) => genes with { Sharpness = value }),
        new("emSlope", 1e-3, 1000, genes => genes.EmSlope, (genes, value) => genes with { EmSlope = value }),
        new(
            "competitionFactor",
            0,
            1000,
            genes => genes.CompetitionFactor,
            (genes, value) => genes with { CompetitionFactor = value }
        ),
        new("gamma", 0, 1, genes => genes.Gamma, (genes, value) => genes with { Gamma = value }),
        new("epsilon", 0, 1, genes => genes.Epsilon, (genes, value) => genes with { Epsilon = value }),
        new("decay", 0, 1, genes => genes.Decay, (genes, value) => genes with { Decay = value }),
        new("sparsity", 0, 1, genes => genes.Sparsity, (genes, value) => genes with { Sparsity = value }),
        new("inputNoise", 0, 10, genes => genes.InputNoise, (genes, value) => genes with { InputNoise = value }),
        new("errorClip", 0, 1000, genes => genes.ErrorClip, (genes, value) => genes with { ErrorClip = value }),
        new("stepLimit", 0, 1000, genes => genes.StepLimit, (genes, value) => genes with { StepLimit = value }),
        new("swapNoise", 0, 0.9, genes => genes.SwapNoise, (genes, value) => genes with { SwapNoise = value }),
    ];

    public LearningRule Rule { get; init; }

    public WinnerSelection? Selection { get; init; }

    /// <summary>It counts only in a control task.</summary>
    public ControlRule ControlRule { get; init; }

    public double Rate { get; init; } = 0.01;

    public double WeightScale { get; init; } = 0.01;

    public bool FanInScaled { get; init; }

    public bool Adaptive { get; init; }

    /// <summary>Whether a table's rows are learned four at a time, with one update of the weights for all four.</summary>
    public bool Bundled { get; init; }

    /// <summary>Whether a step's quality sets its loss against the targets' variance, and so does not depend on their units.</summary>
    public bool RelativeQuality { get; init; }

    public double Sharpness { get; init; } = 5;

    public double EmSlope { get; init; } = 10;

    public double CompetitionFactor { get; init; } = 1;

    public double Gamma { get; init; } = 0.9;

    public double Epsilon { get; init; } = 0.1;

    public double Decay { get; init; }

    public double Sparsity { get; init; }

    public double InputNoise { get; init; }

    /// <summary>Bounds each output's error signal; 0 leaves it unbounded.</summary>
    public double ErrorClip { get; init; }

    /// <summary>The most by which one step may move a neuron's excitation; 0 leaves it unbounded.</summary>
    public double StepLimit { get; init; }

    /// <summary>The chance that, while a table is learned, an input is taken from another row.</summary>
    public double SwapNoise { get; init; }

    /// <summary>
    /// So many times the targets' variance is the loss that halves a relative quality. Em learns from ratios of qualities,
    /// which must be large, and Oja-Q from their differences at a high rate.
    /// </summary>
    public double HalvingLoss =>
        Rule switch
        {
            LearningRule.Em => 0.1,
            LearningRule.EmCritic => 0.3,
            LearningRule.OjaQ => 8,
            _ => 1,
        };

    public static WinnerSelection PaperSelection(LearningRule rule) =>
        rule switch
        {
            LearningRule.Gradient => WinnerSelection.Proportional,
            LearningRule.Q => WinnerSelection.EpsilonGreedy,
            _ => WinnerSelection.Max,
        };

    public static bool GoesByQuality(LearningRule rule) =>
        rule is LearningRule.Em or LearningRule.EmCritic or LearningRule.Q or LearningRule.OjaQ;

    /// <summary>The paper's alpha_c.</summary>
    public double CompetitionRate(LearningRule rule) => CompetitionFactor * PaperCompetitionRate(rule);

    private static double PaperCompetitionRate(LearningRule rule) =>
        rule switch
        {
            LearningRule.Q => PaperQRate,
            LearningRule.OjaQ => PaperOjaQRate,
            _ => 1,
        };
}

/// <summary>One number of <see cref="LearningGenes"/>: its key in a file, its bounds, and access to it.</summary>
internal sealed record NumericGene(
    string Name,
    double Least,
    double Most,
    Func<LearningGenes, double> Get,
    Func<LearningGenes, double, LearningGenes> With
);
