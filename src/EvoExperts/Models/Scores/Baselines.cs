using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>What one gets without a search, scored as the model is.</summary>
internal sealed class Baselines(Problem problem, long seed, int threads)
{
    // Each rate gets this much work, so that all of them cost less than a quick model.
    private const long WorkPerRate = Finals.QuickWork / 8;
    private const long LeastSteps = 1000;
    private const long MostSteps = 40_000;

    private static readonly double[] Rates = [0.003, 0.015, 0.08];
    private static readonly LearningGenes LinearGenes = new()
    {
        FanInScaled = true,
        ErrorClip = 6,
        Decay = 1e-4,
    };

    private readonly Fit? linear = BestLinear(problem, seed, threads);

    /// <summary>It takes the linear model for its reference.</summary>
    public Estimator Estimator => field ??= new Estimator(problem, linear?.Predictions);

    /// <summary>In a stream, it is constant only in the units of the moment: see <see cref="NameOfConstant"/>.</summary>
    public Scores Constant => Estimator.Of(MeansOf(problem));

    /// <summary>Null if it diverged at every rate.</summary>
    public Scores? Linear => linear is null ? null : Estimator.Of(linear.Predictions);

    public Model? LinearModel() =>
        linear?.Learner is { } trained
            ? ModelAssembly.Assemble(problem, [(trained, 1)], Member.OneTrial(trained, trial: 0))
            : null;

    /// <summary>Whether <see cref="Constant"/> says earlier targets again.</summary>
    public static bool Repeats(RowEncoder encoder) =>
        encoder.Forecaster is not null || encoder.Followed?.Any(target => target.IsChange) == true;

    /// <summary>What <see cref="Constant"/> predicts.</summary>
    public static string NameOfConstant(RowEncoder encoder)
    {
        if (encoder.Forecaster?.Horizon.Seasons.Short is { } season)
            return season > 1 ? $"repeating the last {season} rows" : "the last value";
        if (!encoder.IsStream || encoder.Schema.Classifies)
            return "a constant";

        int changes = encoder.Followed?.Count(target => target.IsChange) ?? 0;
        if (changes == 0)
            return "the running mean";
        return changes == encoder.Schema.Targets.Length ? "the last value" : "the last value or the running mean";
    }

    private static Fit? BestLinear(Problem problem, long seed, int threads)
    {
        Genome linear = problem.Linear(LinearGenes);
        long cheapSteps = Math.Clamp(WorkPerRate / Workload.PerStep(linear), LeastSteps, MostSteps);
        var plan = new TrainingPlan(seed, problem.Strategy.Final.BaselineSteps ?? cheapSteps, Stage.Final);
        Fit? TrainAt(int rate) => problem.TryTrain(linear.With(LinearGenes with { Rate = Rates[rate] }), plan);

        return Cores.Map(Rates.Length, threads, TrainAt).OfType<Fit>().MinBy(fit => fit.Error);
    }

    private static float[] MeansOf(Problem problem)
    {
        float[] truth = problem.Scored.Truth;

        // A stream's numbers are counted from their last value, last season or running mean already.
        if (problem.Encoder is { GoesInTime: true, Schema.Classifies: false })
            return new float[truth.Length];

        int outputs = problem.OutputCount;
        double[] sums = new double[outputs];
        for (int at = 0; at < truth.Length; at++)
            sums[at % outputs] += truth[at];

        int rows = truth.Length / outputs;
        return [.. truth.Select((_, at) => (float)(sums[at % outputs] / rows))];
    }
}
