using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

internal enum Stage
{
    /// <summary>A short training for a fitness.</summary>
    Search,

    /// <summary>A finalist's training, with predictions for the scored rows.</summary>
    Final,

    /// <summary>As <see cref="Final"/>, but no row is held out, so its error says nothing.</summary>
    AllRows,
}

internal sealed record TrainingPlan(long Seed, long Steps, Stage Stage = Stage.Search)
{
    /// <summary>Decides what all candidates share: a table's folds, and the samples worth storing.</summary>
    public long SearchSeed { get; init; } = Seed;

    public int VectorBits { get; init; }

    public bool KeepsWeights { get; init; } = Stage != Stage.Search;

    public bool DrawsCurve { get; init; }

    /// <summary>A candidate whose early error is above this is not trained to the end.</summary>
    public double DropAbove { get; init; } = double.PositiveInfinity;

    public CancellationToken Stop { get; init; }
}

/// <summary>The outcome of one training. An error that is not finite means that it diverged.</summary>
internal sealed record Fit(double Error, long Work)
{
    public double EarlyError { get; init; }

    public bool Dropped { get; init; }

    /// <summary>Laid out as [scored row][output]; each made without having learned its row.</summary>
    public float[] Predictions { get; init; } = [];

    public List<CurvePoint> Curve { get; init; } = [];

    public Learner? Learner { get; init; }

    /// <summary>The weights that its children start from, if those are not the learner's.</summary>
    public float[]? Heritage { get; init; }
}

internal readonly record struct CurvePoint(long Step, double Error);

/// <summary>A network between two steps: all that is needed to go on exactly.</summary>
internal sealed record Learner(Genome Genome, float[] State, long StepsLearned, long Seed)
{
    public static Learner Of(LaneNetwork network, long seed) =>
        new(network.Snapshot(), network.SaveLearner(), network.StepsLearned, seed);
}
