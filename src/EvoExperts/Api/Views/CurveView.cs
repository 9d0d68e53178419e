using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>A learning curve as bars, on a logarithmic scale unless an error is negative, or as JSON.</summary>
internal static class CurveView
{
    private const int BarWidth = 50;
    private const int LongestCurveShownWhole = 20;

    // An error of zero has no logarithm, and a flat curve has no range to divide by.
    private const double SmallestError = 1e-12;
    private const double SmallestRange = 1e-9;

    /// <summary>JSON has no NaN.</summary>
    public static JValue Json(double number) => double.IsFinite(number) ? new JValue(number) : JValue.CreateNull();

    public static JArray Json(List<CurvePoint> curve) => new(curve.Select(PointJson));

    public static (long Step, double Error)[] Pairs(List<CurvePoint> curve) =>
        [.. curve.Select(point => (point.Step, point.Error))];

    public static void Print(Printout text, List<CurvePoint> curve)
    {
        bool isLinear = curve.Exists(point => point.Error < 0);
        double[] heights = [.. curve.Select(point => isLinear ? point.Error : LogOf(point.Error))];
        double[] finite = [.. heights.Where(double.IsFinite).DefaultIfEmpty(0)];
        double least = finite.Min();
        double range = Math.Max(SmallestRange, finite.Max() - least);

        List<string[]> rows =
        [
            ["step", "error", isLinear ? "" : "(log scale)"],
        ];
        foreach ((int at, CurvePoint point) in curve.Index())
        {
            if (IsShown(at, curve.Count))
                rows.Add([$"{point.Step}", Words.Number(point.Error), Bar(heights[at], least, range)]);
        }

        text.Table(rows);
    }

    private static JObject PointJson(CurvePoint point) =>
        new() { ["step"] = point.Step, ["error"] = Json(point.Error) };

    private static double LogOf(double error) => Math.Log(Math.Max(SmallestError, error));

    /// <summary>A long curve shows its first point, and every other one counted back from its last.</summary>
    private static bool IsShown(int at, int count)
    {
        if (count <= LongestCurveShownWhole || at == 0)
            return true;

        int fromLast = count - 1 - at;
        return fromLast % 2 == 0;
    }

    private static string Bar(double height, double least, double range)
    {
        if (!double.IsFinite(height))
            return "";

        int extraMarks = (int)((BarWidth - 1) * (height - least) / range);
        return new string('#', 1 + extraMarks);
    }
}
