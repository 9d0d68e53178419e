using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

internal enum Stage
{
    /// <summary>A short training for a fitness.</summary>
    Search,

    /// <summary>A finalist's training, with predictions for the scored rows.</summary>
    Final,

    /// <summary>As <see cref="Final"/>, but all lanes learn the search rows, so its error says nothing.</summary>
    AllRows,

    /// <summary>As <see cref="Final"/>, but each of the sixteen lanes holds out one fold of all rows, so that one training is both compared and served.</summary>
    FoldsOfAllRows,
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

    /// <summary>In a batch of candidates, so many at the start are never dropped.</summary>
    public int Spared { get; init; }

    /// <summary>The stored line that goes on learning, in a search that grows lines.</summary>
    public byte[]? Line { get; init; }

    /// <summary>A line finishes its episodes after <see cref="Steps"/>, but never takes more than these.</summary>
    public long MostSteps { get; init; } = long.MaxValue;

    public CancellationToken Stop { get; init; }

    /// <summary>A search has no use for them, and so never sees them.</summary>
    public bool PredictsHoldout => Stage != Stage.Search || DrawsCurve;

    /// <summary>The plan for one candidate of a batch.</summary>
    public TrainingPlan For(int candidate) =>
        candidate < Spared ? this with { DropAbove = double.PositiveInfinity } : this;
}

/// <summary>The outcome of one training.</summary>
/// <param name="Error">Not finite if it failed.</param>
/// <param name="Work">In the units of <see cref="Workload.PerStep"/>.</param>
internal sealed record Fit(double Error, long Work)
{
    /// <summary>After a quarter of the training; 0 where that is not measured.</summary>
    public double EarlyError { get; init; }

    /// <summary>Whether it was ended early, since it was too far behind.</summary>
    public bool Dropped { get; init; }

    /// <summary>Why it has no error, if it diverged, threw or was stopped.</summary>
    public string? Failure { get; init; }

    public bool WasStopped { get; init; }

    public EpisodeCount Played { get; init; }

    /// <summary>Laid out as [scored row][output]; each made without having learned its row.</summary>
    public float[] Predictions { get; init; } = [];

    /// <summary>The same, each by just one of the trials whose mean those are. The trials take turns. Only a finalist has these.</summary>
    public float[] SinglePredictions { get; init; } = [];

    public List<CurvePoint> Curve { get; init; } = [];

    public Learner? Learner { get; init; }

    /// <summary>What has become of <see cref="TrainingPlan.Line"/>.</summary>
    public byte[]? Line { get; init; }

    /// <summary>The weights that its children start from, if those are not the learner's.</summary>
    public float[]? TrainedWeights { get; init; }
}

internal readonly record struct CurvePoint(long Step, double Error);

/// <summary>A network between two steps: all that is needed to go on exactly.</summary>
internal sealed record Learner(Genome Genome, float[] State, long StepsLearned, long Seed)
{
    public static Learner Of(LaneNetwork network, long seed) =>
        new(network.Snapshot(), network.SaveLearner(), network.StepsLearned, seed);

    /// <summary>With the weights that its genome gives, before its first step.</summary>
    public static Learner Untrained(Genome genome, Loss loss, long seed, int trials = 1)
    {
        using var network = new LaneNetwork(genome, loss, seed, trials: trials);
        return new Learner(genome, network.SaveLearner(), StepsLearned: 0, seed);
    }

    /// <summary>The same for experts that take turns, with each trial's chain as it is given.</summary>
    public static Learner WithChains(Genome genome, Loss loss, long seed, MarkovChain[] chains)
    {
        using var network = new LaneNetwork(genome, loss, seed, trials: chains.Length);
        foreach ((int trial, MarkovChain chain) in chains.Index())
            network.SetChain(trial, chain);
        return new Learner(genome, network.SaveLearner(), StepsLearned: 0, seed);
    }

    /// <summary>A network that goes on from here.</summary>
    public LaneNetwork Resume(Loss loss, int trials = LaneNetwork.Lanes)
    {
        var network = new LaneNetwork(Genome, loss, Seed, trials: trials);
        network.RestoreLearner(State, StepsLearned);
        return network;
    }

    /// <summary>A learner of so many trials, with copies of them in the other lanes.</summary>
    public Learner Filled(int trials)
    {
        const int Lanes = LaneNetwork.Lanes;
        if (trials == Lanes)
            return this;

        // The weights have room for all lanes, and the state only for the trials.
        float[] weights = Genome.TrialWeights!;
        float WeightAt(int at) => weights[(at / Lanes * Lanes) + (at % trials)];
        float StateAt(int at) => State[(at / Lanes * trials) + (at % trials)];
        return this with
        {
            Genome = Genome.WithTrialWeights([.. Enumerable.Range(0, weights.Length).Select(WeightAt)]),
            State = [.. Enumerable.Range(0, State.Length / trials * Lanes).Select(StateAt)],
        };
    }
}
