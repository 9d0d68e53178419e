using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

/// <summary>A learning curve as bars on a logarithmic scale, or as JSON.</summary>
internal static class CurveView
{
    private const int BarWidth = 50;

    /// <summary>JSON has no NaN.</summary>
    public static JValue Json(double number) => double.IsFinite(number) ? new JValue(number) : JValue.CreateNull();

    public static JArray Json(List<CurvePoint> curve) => new(curve.Select(point => new JObject { ["step"] = point.Step, ["error"] = Json(point.Error) }));

    public static void Print(Terminal terminal, List<CurvePoint> curve)
    {
        double[] logs = [.. curve.Select(point => Math.Log(Math.Max(1e-12, point.Error))).Where(double.IsFinite).DefaultIfEmpty(0)];
        double least = logs.Min(), range = Math.Max(1e-9, logs.Max() - least);
        string Bar(double error) => double.IsFinite(error) ? new string('#', 1 + (int)((BarWidth - 1) * (Math.Log(Math.Max(1e-12, error)) - least) / range)) : "";
        IEnumerable<CurvePoint> shown = curve.Where((_, at) => curve.Count <= 20 || at == 0 || (curve.Count - 1 - at) % 2 == 0);
        terminal.Table([["step", "error", "(log scale)"], .. shown.Select(point => new[] { $"{point.Step}", Words.Number(point.Error), Bar(point.Error) })]);
    }
}
