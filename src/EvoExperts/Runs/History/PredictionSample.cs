using EvoExperts.Data;
using EvoExperts.Models;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>Which rows some predictions are for.</summary>
internal enum PredictedRows
{
    Test,
    HeldOut,

    /// <summary>All that the search scores, each by networks that had not learned it.</summary>
    Scored,
}

/// <summary>What a run keeps of a model's predictions, for the report's charts.</summary>
internal static class PredictionSample
{
    public const string Fact = "predictions";

    private const int MostPairs = 4000;
    private const int LeastPairsOfATarget = 200;
    private const int Stretches = 100;
    private const int LeastRowsOfAStretch = 20;

    /// <summary>As it was stored, once its outline has been checked.</summary>
    public static JObject Read(JsonField json, Schema schema)
    {
        Words.Parse<PredictedRows>(json["on"].Text());
        json["rows"].Whole(0, int.MaxValue);
        if (json["targets"].Items().Length != schema.Targets.Length)
            throw new InputException("it is of other targets than the run's.");
        return (JObject)json.Token;
    }

    /// <summary>Of the rows that its estimate is from.</summary>
    public static JObject OfHeldOut(Problem problem, float[] predictions)
    {
        int[] holdout = problem.Scored.Holdout;
        if (holdout.Length == 0)
            return OfScored(problem, predictions);

        double[][] answers = [.. holdout.Select(place => Scorecard.AnswersAt(problem, predictions, place))];
        return Of(PredictedRows.HeldOut, problem.Encoder, problem.Scored.Raw.Observed.Keeping(holdout), answers);
    }

    /// <summary>For each target of numbers, some pairs of truth and prediction. For one of classes, how often each pair came.</summary>
    public static JObject Of(PredictedRows which, RowEncoder encoder, RawTable table, double[][] answers)
    {
        Schema schema = encoder.Schema;
        int[] rows = [.. Enumerable.Range(0, table.Rows).Where(table.HasTargets)];
        double[][] verdicts = Array.ConvertAll(answers, answer => Scorecard.Verdicts(schema, answer));
        JObject OfTarget(int target)
        {
            (double Truth, double Verdict) PairAt(int row) => (table.Targets[target][row], verdicts[row][target]);
            if (schema.Classifies)
                return new JObject { ["counts"] = Counts(rows.Select(PairAt)) };

            JArray Written((double Truth, double Verdict) pair) =>
                new(pair.Truth, Shortened(pair.Verdict, encoder, target));
            return new JObject { ["pairs"] = new JArray(SomeOf(rows, schema).Select(PairAt).Select(Written)) };
        }

        return new JObject
        {
            ["on"] = Words.Of(which),
            ["rows"] = rows.Length,
            ["targets"] = new JArray(Enumerable.Range(0, schema.Targets.Length).Select(OfTarget)),
        };
    }

    /// <summary>Each as the true class, the predicted one, and a count.</summary>
    public static JArray Counts(IEnumerable<(double Truth, double Verdict)> pairs) =>
        new(
            pairs
                .CountBy(pair => pair)
                .Select(cell => new JArray((int)cell.Key.Truth, (int)cell.Key.Verdict, cell.Value))
        );

    /// <summary>Of a stream's scored rows in their order, with the error in each stretch of them. Null for other problems.</summary>
    public static JObject? OverTime(Problem problem, float[] predictions)
    {
        // A training that is shorter than the stream leaves its first rows at 0.
        int first = Array.FindIndex(predictions, prediction => prediction != 0) / problem.OutputCount;
        if (!problem.Encoder.IsStream || first < 0)
            return null;

        ScoredRows scored = problem.Scored;
        Schema schema = problem.Encoder.Schema;
        double[][] verdicts =
        [
            .. Scorecard.Answers(problem, predictions).Select(answer => Scorecard.Verdicts(schema, answer)),
        ];
        int[] places = [.. Enumerable.Range(first, scored.Rows.Length - first).Where(scored.Raw.HasTargets)];
        int[] shown = SomeOf(places, schema);
        int[][] stretches = [.. places.Chunk(Math.Max(LeastRowsOfAStretch, places.Length / Stretches))];
        int NumberOf(int place) => scored.Rows[place] + 1;
        JObject OfTarget(int target)
        {
            double Miss(int place) => verdicts[place][target] - scored.Raw.Targets[target][place];
            double ErrorIn(int[] stretch) =>
                schema.Classifies
                    ? stretch.Average(place => Miss(place) == 0 ? 0 : 1)
                    : Math.Sqrt(stretch.Average(place => Miss(place) * Miss(place)));
            return new JObject
            {
                ["truth"] = new JArray(shown.Select(place => scored.Raw.Targets[target][place])),
                ["predictions"] = new JArray(
                    shown.Select(place => Shortened(verdicts[place][target], problem.Encoder, target))
                ),
                ["errors"] = new JArray(stretches.Select(stretch => (float)ErrorIn(stretch))),
            };
        }

        return new JObject
        {
            ["count"] = places.Length,
            ["rows"] = new JArray(shown.Select(NumberOf)),
            ["stretches"] = new JArray(stretches.Select(stretch => NumberOf(stretch[stretch.Length / 2]))),
            ["firstHeldOut"] = scored.Holdout is [int start, ..] ? NumberOf(start) : null,
            ["targets"] = new JArray(Enumerable.Range(0, schema.Targets.Length).Select(OfTarget)),
        };
    }

    private static JObject OfScored(Problem problem, float[] predictions) =>
        Of(
            PredictedRows.Scored,
            problem.Encoder,
            problem.Scored.Raw.Observed,
            [.. Scorecard.Answers(problem, predictions)]
        );

    private static int[] SomeOf(int[] rows, Schema schema) =>
        ScoredRows.SpreadOver(rows, Math.Max(LeastPairsOfATarget, MostPairs / schema.Targets.Length));

    // Single precision is enough for a chart, unless the values share their leading digits.
    private static JValue Shortened(double value, RowEncoder encoder, int target) =>
        !encoder.Schema.Classifies && encoder.TargetScales[target].SharedDigits > 1
            ? new JValue(value)
            : new JValue((float)value);
}
