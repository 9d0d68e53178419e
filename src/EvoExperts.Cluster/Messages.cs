using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Cluster;

/// <summary>A <see cref="TrainingJob"/> on its way to a worker.</summary>
[GenerateSerializer]
[Immutable]
[Alias("order")]
internal sealed record Order(
    int Job,
    byte[] Genome,
    long Seed,
    long SearchSeed,
    long Steps,
    int Stage,
    double DropAbove,
    bool KeepsWeights,
    byte[]? Line,
    long MostSteps
)
{
    public static Order Of(int number, TrainingJob job)
    {
        TrainingPlan plan = job.Plan;
        return new Order(
            number,
            job.Genome.Bytes,
            plan.Seed,
            plan.SearchSeed,
            plan.Steps,
            (int)plan.Stage,
            plan.DropAbove,
            plan.KeepsWeights,
            plan.Line,
            plan.MostSteps
        );
    }

    public TrainingPlan ToPlan() =>
        new(Seed, Steps, (Stage)Stage)
        {
            SearchSeed = SearchSeed,
            DropAbove = DropAbove,
            KeepsWeights = KeepsWeights,
            Line = Line,
            MostSteps = MostSteps,
        };
}

/// <summary>A <see cref="Fit"/> on its way back. Only a finalist has predictions.</summary>
[GenerateSerializer]
[Immutable]
[Alias("result")]
internal sealed record Result(
    int Job,
    double Error,
    double EarlyError,
    long Work,
    string? Failure,
    float[]? TrainedWeights,
    long Episodes,
    long EnvironmentSteps,
    float[] Predictions,
    float[] SinglePredictions,
    Trained? Trained,
    byte[]? Line
)
{
    public static Result Of(int job, Fit fit) =>
        new(
            job,
            fit.Error,
            fit.EarlyError,
            fit.Work,
            fit.Failure,
            fit.TrainedWeights,
            fit.Played.Episodes,
            fit.Played.Steps,
            fit.Predictions,
            fit.SinglePredictions,
            fit.Learner is { } learner ? Trained.Of(learner) : null,
            fit.Line
        );

    public Fit ToFit() =>
        new(Error, Work)
        {
            EarlyError = EarlyError,
            Failure = Failure,
            TrainedWeights = TrainedWeights,
            Played = new EpisodeCount(Episodes, EnvironmentSteps),
            Predictions = Predictions,
            SinglePredictions = SinglePredictions,
            Learner = Trained?.ToLearner(),
            Line = Line,
        };
}

/// <summary>A finalist's <see cref="Learner"/>.</summary>
[GenerateSerializer]
[Immutable]
[Alias("trained")]
internal sealed record Trained(byte[] Genome, float[] State, long StepsLearned, long Seed)
{
    public static Trained Of(Learner learner) =>
        new(learner.Genome.Bytes, learner.State, learner.StepsLearned, learner.Seed);

    public Learner ToLearner() => new(GenomeCodec.Decode(Genome), State, StepsLearned, Seed);
}
