using EvoExperts.Data;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Models;

/// <summary>Some rows that were given about the same probability, and the share of them for which it came true.</summary>
internal readonly record struct CalibrationBin(double Probability, double Share, int Rows);

/// <summary>What comes of predicting the positive class from a probability on.</summary>
/// <param name="Threshold">That probability.</param>
/// <param name="Precision">Null if no row reaches it.</param>
/// <param name="Recall">The share of the positive rows that do.</param>
internal readonly record struct OperatingPoint(double Threshold, double? Precision, double Recall)
{
    public double F1 => Precision > 0 ? 2 * Precision.Value * Recall / (Precision.Value + Recall) : 0;
}

/// <summary>How well one target's probabilities rank the rows, and how far they can be taken at their word.</summary>
/// <param name="Target">Its name.</param>
/// <param name="Positive">Of two classes, the one that all this is about. Of more, the calibration is of the likeliest, and the precision a mean over all.</param>
/// <param name="AveragePrecision">Null if no row is of the class.</param>
/// <param name="Calibration">By rising probability.</param>
/// <param name="Thresholds">None unless there are two classes.</param>
internal sealed record ClassCurves(
    string Target,
    string? Positive,
    double? AveragePrecision,
    CalibrationBin[] Calibration,
    OperatingPoint[] Thresholds
)
{
    private const int Bins = 10;
    private const int ThresholdsShown = 20;

    // Classes are uneven if the positive one has less than this share of the rows. It takes so many of its rows to suggest anything.
    private const double UnevenShare = 0.35;
    private const int LeastPositives = 20;

    /// <summary>The mean distance between a row's bin's probability and its share.</summary>
    public double CalibrationError =>
        Calibration.Sum(bin => bin.Rows * Math.Abs(bin.Probability - bin.Share)) / Calibration.Sum(bin => bin.Rows);

    /// <param name="target">Has the classes.</param>
    /// <param name="truth">For each row, its class.</param>
    /// <param name="probabilities">For each row, those of this target's classes.</param>
    /// <param name="suggested">A threshold to show beside the usual ones.</param>
    public static ClassCurves Of(Field target, double[] truth, double[][] probabilities, double? suggested)
    {
        Guess[] GuessesOf(Func<double[], int> level) =>
            [.. probabilities.Zip(truth, (own, real) => new Guess(own[level(own)], real == level(own)))];
        if (target.Levels.Length > 2)
        {
            double? mean = target.Levels.Select((_, level) => AveragePrecisionOf(GuessesOf(_ => level))).Average();
            return new ClassCurves(
                target.Name,
                Positive: null,
                mean,
                Binned(GuessesOf(own => Array.IndexOf(own, own.Max()))),
                Thresholds: []
            );
        }

        Guess[] guesses = GuessesOf(_ => target.PositiveLevel);
        IEnumerable<double> thresholds = Enumerable
            .Range(1, ThresholdsShown - 1)
            .Select(step => (double)step / ThresholdsShown);
        OperatingPoint[] points =
        [
            .. thresholds
                .Union(suggested is { } own ? [own] : [])
                .Order()
                .Select(threshold => PointAt(guesses, threshold)),
        ];
        return new ClassCurves(
            target.Name,
            target.Levels[target.PositiveLevel],
            AveragePrecisionOf(guesses),
            Binned(guesses),
            points
        );
    }

    /// <summary>Null unless there is one target of two uneven classes.</summary>
    public static double? Suggest(Schema schema, double[] truth, double[][] probabilities)
    {
        if (schema.Targets is not [{ Levels.Length: 2, PositiveLevel: var positive }])
            return null;

        Guess[] guesses = [.. probabilities.Zip(truth, (own, real) => new Guess(own[positive], real == positive))];
        int positives = guesses.Count(guess => guess.IsRight);
        if (positives < LeastPositives || positives >= UnevenShare * guesses.Length)
            return null;

        // For probabilities that are right, the best threshold is half the best F1 (Lipton et al. 2014). That is far steadier than where it was reached.
        return Words.Rounded(Curve(guesses).Max(point => point.F1) / 2, digits: 2);
    }

    public static ClassCurves Read(JsonField json) =>
        new(
            json["target"].Text(),
            json.Optional("positive")?.Text(),
            json.Optional("averagePrecision")?.Number(),
            [
                .. json["calibration"]
                    .Items()
                    .Select(bin => new CalibrationBin(
                        bin["probability"].Number(),
                        bin["share"].Number(),
                        (int)bin["rows"].Whole(1, int.MaxValue)
                    )),
            ],
            [
                .. json["thresholds"]
                    .Items()
                    .Select(point => new OperatingPoint(
                        point["threshold"].Number(),
                        point.Optional("precision")?.Number(),
                        point["recall"].Number()
                    )),
            ]
        );

    public JObject ToJson()
    {
        static JObject OfBin(CalibrationBin bin) =>
            new()
            {
                ["probability"] = bin.Probability,
                ["share"] = bin.Share,
                ["rows"] = bin.Rows,
            };
        static JObject OfPoint(OperatingPoint point) =>
            new()
            {
                ["threshold"] = point.Threshold,
                ["precision"] = point.Precision,
                ["recall"] = point.Recall,
                ["f1"] = point.F1,
            };
        return new JObject
        {
            ["target"] = Target,
            ["positive"] = Positive,
            ["averagePrecision"] = AveragePrecision,
            ["calibrationError"] = CalibrationError,
            ["calibration"] = new JArray(Calibration.Select(OfBin)),
            ["thresholds"] = new JArray(Thresholds.Select(OfPoint)),
        };
    }

    private static OperatingPoint PointAt(Guess[] guesses, double threshold)
    {
        Guess[] chosen = Array.FindAll(guesses, guess => guess.Probability >= threshold);
        double found = chosen.Count(guess => guess.IsRight);
        return new OperatingPoint(
            threshold,
            chosen is [] ? null : found / chosen.Length,
            found / Math.Max(1, guesses.Count(guess => guess.IsRight))
        );
    }

    /// <summary>At each probability that was given, from the highest down.</summary>
    private static IEnumerable<OperatingPoint> Curve(Guess[] guesses)
    {
        int positives = guesses.Count(guess => guess.IsRight);
        (double chosen, double found) = (0, 0);
        foreach (var equals in guesses.GroupBy(guess => guess.Probability).OrderByDescending(same => same.Key))
        {
            chosen += equals.Count();
            found += equals.Count(guess => guess.IsRight);
            yield return new OperatingPoint(equals.Key, found / chosen, found / positives);
        }
    }

    private static double? AveragePrecisionOf(Guess[] guesses)
    {
        if (!guesses.Any(guess => guess.IsRight))
            return null;

        OperatingPoint[] curve = [.. Curve(guesses)];
        return curve
            .Zip(curve.Prepend(default), (point, before) => (point.Recall - before.Recall) * point.Precision)
            .Sum();
    }

    private static CalibrationBin[] Binned(Guess[] guesses) =>
        [
            .. guesses
                .GroupBy(guess => Math.Min(Bins - 1, (int)(guess.Probability * Bins)))
                .OrderBy(bin => bin.Key)
                .Select(bin => new CalibrationBin(
                    bin.Average(guess => guess.Probability),
                    bin.Average(guess => guess.IsRight ? 1.0 : 0),
                    bin.Count()
                )),
        ];

    private readonly record struct Guess(double Probability, bool IsRight);
}
