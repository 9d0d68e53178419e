using EvoExperts.Legacy;
using EvoExperts.Models;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>A generation's best, trained again as the search trained it.</summary>
public sealed class ReplayResult : Description
{
    private const string OtherCauses =
        "The run has been altered, or its task does not draw all its randomness from the generator it is given.";

    private ReplayResult(Printout text, JObject json)
        : base(text, json) { }

    /// <summary>What its fitness came out as now.</summary>
    public double Fitness { get; private init; }

    /// <summary>Whether that is the recorded fitness, to the bit.</summary>
    public bool IsExact { get; private init; }

    /// <summary>Its learning curve.</summary>
    public IReadOnlyList<(long Step, double Error)> Curve { get; private init; } = [];

    /// <summary>The policy's mean return, if episodes were asked for.</summary>
    public Metric? Return { get; private init; }

    internal static ReplayResult Of(Run run, int? generation, int? episodes, SearchOptions options)
    {
        GenerationRecord record = run.Generation(generation);
        if (episodes is not null && !run.IsControl)
            throw new InputException("--episodes goes with a run of a control task.");

        (Fit fit, double fitness) = run.Replay(record, options.VectorBits ?? 0);
        bool isExact = fitness == record.Fitness;
        if (!isExact)
            options.Say($"error: the fitness differs. {RunVersions.ArithmeticNotice(run.Facts) ?? OtherCauses}");

        Printout text = Text(record, fit, fitness, isExact);
        JObject json = Json(record, fit, fitness, isExact);
        Scores? returns = null;
        if (episodes is { } count)
        {
            returns = run.Lines is { } lines
                ? lines.Test(run.PolicyOf(generation), count)
                : Scores.OfReturns(
                    run.Problem.Episodes!.Test(
                        generation is null ? run.LoadModel().Champion : fit.Learner!.Genome,
                        count
                    )
                );
            string player = generation is null ? "the run's policy" : "it";
            text.Line($"On fresh episodes, {player} has {returns}.");
            json.Merge(returns.ToJson());
        }

        return new ReplayResult(text, json)
        {
            Fitness = fitness,
            IsExact = isExact,
            Curve = CurveView.Pairs(fit.Curve),
            Return = Metric.Of(returns),
        };
    }

    private static JObject Json(GenerationRecord record, Fit fit, double fitness, bool exact) =>
        new()
        {
            ["generation"] = record.Number,
            ["hash"] = record.Hash,
            ["recordedFitness"] = record.Fitness,
            ["fitness"] = CurveView.Json(fitness),
            ["exact"] = exact,
            ["curve"] = CurveView.Json(fit.Curve),
        };

    private static Printout Text(GenerationRecord record, Fit fit, double fitness, bool exact)
    {
        var text = new Printout();
        text.Line($"Learning curve of {record.Hash}, the best of generation {record.Number}:");
        CurveView.Print(text, fit.Curve);

        string verdict = exact ? "exactly the same" : "different";
        text.Line($"Recorded fitness {Words.Exact(record.Fitness)}, replayed {Words.Exact(fitness)}: {verdict}.");
        return text;
    }
}
