using EvoExperts.Data;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Models;

/// <summary>
/// How far off a model's answer may be. A small model of its own gives the size of a row's errors above and below, and
/// held-out errors in those sizes give their quantiles (split conformal prediction with normalised scores).
/// </summary>
/// <param name="Sizes">Reads some inputs and then the answers, in the networks' units. For each target it gives the logarithms of the two sizes.</param>
/// <param name="Columns">Those inputs, by their places in the schema of the model's encoder.</param>
/// <param name="Quantiles">For each target, at even steps from the least error to the largest.</param>
/// <param name="Rows">How many errors those are from.</param>
internal sealed record IntervalModel(Model Sizes, int[] Columns, double[][] Quantiles, int Rows)
{
    public const int Steps = 200;

    /// <summary>No size is more than e to this power times, or a part of, the target's spread.</summary>
    public const double LargestLog = 12;

    /// <summary>The same for the errors of the single network.</summary>
    public required double[][] SingleQuantiles { get; init; }

    /// <summary>The highest level that leaves some of its errors on either side.</summary>
    public double HighestLevel => Math.Floor(100 * (1 - (2.0 / Math.Min(Steps, Rows + 1))) + 1e-9) / 100;

    /// <summary>The one of <see cref="Sizes"/> for errors to that side.</summary>
    public static int OutputFor(int target, double error) => (2 * target) + (error > 0 ? 0 : 1);

    public static double SizeOf(double logarithm) => PortableMath.Exp(Math.Clamp(logarithm, -LargestLog, LargestLog));

    public static IntervalModel Read(JsonField json, Schema schema)
    {
        double[][] QuantilesAt(string key) =>
            json[key].Items() is var targets
            && targets.Length == schema.Targets.Length
            && targets.All(own => own.Items().Length == Steps + 1)
                ? [.. targets.Select(own => own.Numbers())]
                : throw json[key].Error($"it needs {Steps + 1} numbers for each target.");

        int[] columns = [.. json["columns"].Items().Select(column => (int)column.Whole(0, schema.Inputs.Length - 1))];
        Model sizes = ModelJson.Read(json["sizes"]);
        if (
            sizes.Inputs.Count != columns.Length + schema.Targets.Length
            || sizes.Outputs.Count != 2 * schema.Targets.Length
        )
            throw json["sizes"].Error("it does not fit the model's inputs and targets.");

        return new IntervalModel(sizes, columns, QuantilesAt("quantiles"), (int)json["rows"].Whole(1, int.MaxValue))
        {
            SingleQuantiles = QuantilesAt("singleQuantiles"),
        };
    }

    public JObject Write() =>
        new()
        {
            ["columns"] = new JArray(Columns),
            ["rows"] = Rows,
            ["quantiles"] = new JArray(Quantiles.Select(own => new JArray(own))),
            ["singleQuantiles"] = new JArray(SingleQuantiles.Select(own => new JArray(own))),
            ["sizes"] = ModelJson.Write(Sizes),
        };

    public IntervalModel OfTheSingleNetwork() => this with { Sizes = Sizes.Copy(), Quantiles = SingleQuantiles };

    /// <summary>The errors, in sizes, at which an interval of this level begins and ends.</summary>
    public (double Lower, double Upper) Ends(int target, double level) =>
        (QuantileAt(target, (1 - level) / 2), QuantileAt(target, (1 + level) / 2));

    /// <summary>For each target, how far the interval's ends lie from the answer.</summary>
    /// <param name="inputs">Of the model's encoder.</param>
    /// <param name="answers">In the networks' units, as the result is.</param>
    /// <param name="level">The share of rows that it is to hold.</param>
    public (double Lower, double Upper)[] Offsets(double[] inputs, double[] answers, double level)
    {
        double[] logarithms = Sizes.Predict([.. inputs.At(Columns), .. answers]);
        (double, double) OffsetsOf(int target)
        {
            double InUnits(double error) => error * SizeOf(logarithms[OutputFor(target, error)]);
            (double lower, double upper) = Ends(target, level);
            return (InUnits(lower), InUnits(upper));
        }

        return [.. Enumerable.Range(0, answers.Length).Select(OffsetsOf)];
    }

    private double QuantileAt(int target, double share)
    {
        double place = share * Steps;
        int below = Math.Min((int)place, Steps - 1);
        double[] own = Quantiles[target];
        return own[below] + ((place - below) * (own[below + 1] - own[below]));
    }
}
