namespace EvoExperts.Tasks;

/// <summary>How a kind of problem wants to be searched. The search never asks what kind it has.</summary>
internal sealed record SearchStrategy
{
    public const double UsualPenaltyFloor = 0.01;

    public required FounderSettings Founders { get; init; }

    public required MutationSettings Mutations { get; init; }

    public required BreedingSettings Breeding { get; init; }

    public required FinalSettings Final { get; init; }

    /// <summary>Whether its samples follow each other in time, so that delayed links have something to carry.</summary>
    public bool HasMemory { get; init; }

    /// <summary>Whether each target is known before the next sample, so that experts can take turns by their errors.</summary>
    public bool MaySwitch { get; init; }

    /// <summary>The work spent beside the search on readable models, as a share of the search's own.</summary>
    public double ReadableShare { get; init; }

    /// <summary>The size penalty, unless the user names one.</summary>
    public required double UsualSizePenalty { get; init; }

    /// <summary>The limit on size, unless the user names one; null for what the rows and inputs support.</summary>
    public int? UsualMostParameters { get; init; }

    /// <summary>Keeps the size penalty alive at an error of 0.</summary>
    public double PenaltyFloor { get; init; } = UsualPenaltyFloor;

    /// <summary>What it costs to treat one column unlike the others, in units of <see cref="Problem.SelectionNoise"/>.</summary>
    public double EncodingPenalty { get; init; }

    /// <summary>Whether every generation gets other folds and seeds, and longer trainings.</summary>
    public bool Resamples { get; init; }

    /// <summary>
    /// By what share of their first length trainings then grow each time. Their number and their length so both grow with the root of the work.
    /// </summary>
    public double Growth { get; init; } = 0.5;

    /// <summary>
    /// How many trainings of the given length, each with a seed of its own, make up a champion's error.
    /// </summary>
    public Func<long, int> ChampionTrainings { get; init; } = _ => 1;
}

/// <summary>How the first generation and later immigrants are made.</summary>
internal sealed record FounderSettings
{
    /// <summary>If not, only the first founder is linear, and the others are random designs.</summary>
    public bool AllLinear { get; init; }

    /// <summary>Whether the linear founder is followed by the other classic controllers.</summary>
    public bool StartsWithControllers { get; init; }

    /// <summary>The share of random designs that are experts which inputs switch directly.</summary>
    public double SwitchedShare { get; init; }

    /// <summary>The share of random designs that stay close to what is known to work on tables.</summary>
    public double ProvenShare { get; init; }

    /// <summary>Whether designs get the gene by which a table's rows are learned faster.</summary>
    public bool AreBundled { get; init; }

    /// <summary>Whether a starting genome may keep its weights. It may not if they have seen the scored rows.</summary>
    public bool KeepsGivenWeights { get; init; }
}

/// <summary>Which mutations apply, and the weights of those whose worth depends on the problem.</summary>
internal sealed record MutationSettings
{
    public required double AddInputs { get; init; }

    public required double DropInputs { get; init; }

    public double RescaleInputs { get; init; }

    /// <summary>Null to treat a switched branch as a small change, which is rarer in a large network.</summary>
    public double? SwitchedBranch { get; init; }

    /// <summary>The learning genes that stay switched off.</summary>
    public IReadOnlyList<string> UnusedGenes { get; init; } = [];
}

/// <summary>How the final model is trained.</summary>
internal sealed record FinalSettings
{
    /// <summary>The most work it may take, as a share of the search's.</summary>
    public required double WorkShare { get; init; }

    /// <summary>The same where the time is shared out, if that differs.</summary>
    public double? TimedWorkShare { get; init; }

    /// <summary>Its rounds cannot use more work than this many trainings of the first.</summary>
    public double UsefulTrainings { get; init; } = 400;

    /// <summary>The most work that it can use, where that does not follow from its finalists.</summary>
    public double? MostWork { get; init; }

    /// <summary>However much it would like to take, the search keeps this share of the time.</summary>
    public double LeastSearchShare { get; init; } = 0.5;

    /// <summary>Whether nothing is lost if the time cuts it short, so that it needs no grace.</summary>
    public bool EndsOnTime { get; init; }

    /// <summary>
    /// Whether finalists are compared on folds. They may then overfit, and the chosen ones learn all rows afterwards.
    /// </summary>
    public bool RefitsOnAllRows { get; init; }

    /// <summary>The steps of the one training that makes sense; null if longer ones are worth trying.</summary>
    public long? OnlySteps { get; init; }

    /// <summary>Up to this length, a longer training is all but sure to be a better one.</summary>
    public long SafeSteps { get; init; }

    /// <summary>The steps of the linear baseline; null for as many as are cheap.</summary>
    public long? BaselineSteps { get; init; }

    /// <summary>
    /// The share of its rate at which the model goes on learning. It is small by default: a training that ended at a
    /// rate of 0 would be shaken out of what it found by the full rate.
    /// </summary>
    public double RateAfterwards { get; init; } = 0.1;
}
