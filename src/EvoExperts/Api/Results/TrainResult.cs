using EvoExperts.Genomes;
using EvoExperts.Studies;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>What a <see cref="Trainer"/> reached.</summary>
public sealed class TrainResult : Description
{
    // The final error is the mean over the last of this many parts of the curve.
    private const int CurveParts = 10;

    private TrainResult(Printout text, JObject json)
        : base(text, json) { }

    /// <summary>The trials' mean loss, window by window.</summary>
    public IReadOnlyList<(long Step, double Error)> Curve { get; private init; } = [];

    /// <summary>Its mean over the last tenth.</summary>
    public double FinalError { get; private init; }

    /// <summary>The first trial; null if the training diverged. Unless that was raw, it takes and gives encoded values.</summary>
    public Genome? Trained { get; private init; }

    /// <summary>Names the options that were given and not used.</summary>
    public IReadOnlyList<string> Notices { get; private init; } = [];

    internal static TrainResult Of(
        FixedTraining training,
        List<CurvePoint> curve,
        Genome trained,
        double seconds,
        string[] notices
    )
    {
        int finalPoints = Math.Max(1, curve.Count / CurveParts);
        double error = curve.TakeLast(finalPoints).Average(point => point.Error);
        double speed = training.Steps * training.Trials / seconds;
        var json = new JObject
        {
            ["trials"] = training.Trials,
            ["steps"] = training.Steps,
            ["finalError"] = CurveView.Json(error),
            ["seconds"] = seconds,
            ["samplesPerSecond"] = speed,
            ["curve"] = CurveView.Json(curve),
            ["notices"] = new JArray(notices),
        };

        var text = new Printout();
        string trialCount = Words.Count(training.Trials, "trial");
        string stepCount = Words.Count(training.Steps, "step");
        CurveView.Print(text, curve);
        text.Line(
            $"Mean loss of {trialCount} over the last tenth of {stepCount}: {Words.Number(error)}. "
                + $"{Words.Number(speed)} samples a second, all trials counted."
        );

        text.Notices(notices);
        return new TrainResult(text, json)
        {
            Notices = notices,
            Curve = CurveView.Pairs(curve),
            FinalError = error,
            Trained = curve.TrueForAll(point => double.IsFinite(point.Error)) ? trained : null,
        };
    }
}
