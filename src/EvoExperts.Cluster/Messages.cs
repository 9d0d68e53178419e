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
    bool KeepsWeights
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
            plan.KeepsWeights
        );
    }

    public TrainingPlan ToPlan() =>
        new(Seed, Steps, (Stage)Stage)
        {
            SearchSeed = SearchSeed,
            DropAbove = DropAbove,
            KeepsWeights = KeepsWeights,
        };
}

/// <summary>A <see cref="Evaluation"/> on its way back. Only a finalist has predictions.</summary>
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
    float[]? Predictions,
    Trained? Trained
)
{
    public static Result Of(int job, Evaluation score) =>
        new(
            job,
            score.Error,
            score.EarlyError,
            score.Work,
            score.Failure,
            score.TrainedWeights,
            score.Played.Episodes,
            score.Played.Steps,
            score.Fit?.Predictions,
            score.Fit?.Learner is { } learner ? Trained.Of(learner) : null
        );

    public Evaluation ToScore()
    {
        var played = new EpisodeCount(Episodes, EnvironmentSteps);
        Fit? fit = Predictions is null
            ? null
            : new Fit(Error, Work)
            {
                Played = played,
                Predictions = Predictions,
                Learner = Trained?.ToLearner(),
            };
        return new Evaluation(Error, EarlyError, Work, Failure, TrainedWeights) { Played = played, Fit = fit };
    }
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
