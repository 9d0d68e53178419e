using EvoExperts.Genomes;

namespace EvoExperts.Models;

/// <summary>A model, with its held-out error and predictions and those of its single network.</summary>
internal sealed record FinalModel(Model Model, double Error, float[] HeldOut, float[] SingleHeldOut)
{
    /// <summary>The search's champion as one trained network. It stays when rules join the model, or take its place.</summary>
    public Genome Champion { get; init; } = Model.Champion;

    /// <summary>Makes the same ensemble of the networks that have seen no holdout row, where there are such, and its held-out predictions.</summary>
    public Func<(Model Model, float[] HeldOut)>? WithoutHoldout { get; init; }

    /// <summary>Whether it is the same however little time or work there was for it.</summary>
    public bool IsNeverCut { get; init; }

    /// <summary>Whether there was too little time or work to compare finalists, or to let them learn all rows.</summary>
    public bool IsCutShort { get; init; }

    /// <summary>Its scores, unless they follow from its predictions for the holdout rows.</summary>
    public Scores? Estimate { get; init; }

    /// <summary>What the further trainings of a policy's finalists played.</summary>
    public EpisodeCount Played { get; init; }

    /// <summary>What went wrong or was left out in its training.</summary>
    public IReadOnlyList<string> Notices { get; init; } = [];

    /// <summary>How many trainings each round got, which is enough to repeat it.</summary>
    public IReadOnlyList<TrainingQuota> Rounds { get; init; } = [];

    public long Work { get; init; }

    /// <summary>How many of the champion's members and gates the single network is without.</summary>
    public int DeadPartsRemoved { get; init; }

    /// <summary>The single network's loss on the training rows, over what it was with those parts.</summary>
    public double LossWithoutDeadParts { get; init; } = 1;
}
