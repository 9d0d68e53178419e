using EvoExperts.Data;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Models;

/// <summary>Keeps a model that goes on learning from a mistyped target, which would ruin its scales for good.</summary>
/// <param name="seen">For each target, the values learned so far; null for one that is not guarded.</param>
/// <param name="wildInARow">How many rows in a row were last turned away.</param>
internal sealed class TargetGuard(Extent?[] seen, int wildInARow = 0)
{
    // One more in a row is no slip but a change, and is learned.
    private const int MostWildInARow = 2;

    public bool IsActive => seen.Any(extent => extent?.Reach is not null);

    /// <summary>A stream that follows shifts has its own way with wild values, and gets an idle guard.</summary>
    public static TargetGuard For(RowEncoder encoder) =>
        new([.. encoder.FileSchema.Targets.Select(target => encoder.Followed is null ? target.Seen : null)]);

    public static TargetGuard Read(JsonField json, Schema schema)
    {
        Extent?[] seen = [.. json["targets"].Items().Select(target => SchemaJson.ReadExtent(target.Optional("seen")))];
        if (seen.Length != schema.Targets.Length)
            throw json.Error("it needs an entry for each target.");

        return new TargetGuard(seen, (int)json["wildInARow"].Whole(0, MostWildInARow));
    }

    public JObject Write()
    {
        static JObject Entry(Extent? extent) => new() { ["seen"] = extent is null ? null : SchemaJson.Write(extent) };
        return new JObject { ["targets"] = new JArray(seen.Select(Entry)), ["wildInARow"] = wildInARow };
    }

    public TargetGuard Copy() => new([.. seen], wildInARow);

    /// <summary>Whether the row is to be learned. If so, its targets count as seen.</summary>
    public bool Admits(ReadOnlySpan<double> targets)
    {
        if (wildInARow < MostWildInARow && HasWild(targets))
        {
            wildInARow++;
            return false;
        }

        for (int at = 0; at < targets.Length; at++)
        {
            double value = targets[at];
            if (seen[at] is not { } extent || !double.IsFinite(value))
                continue;

            wildInARow = 0;
            if (extent.IsBeyond(value, widths: 0))
                seen[at] = extent.Including(value);
        }

        return true;
    }

    private bool HasWild(ReadOnlySpan<double> targets)
    {
        for (int at = 0; at < targets.Length; at++)
        {
            if (seen[at] is { Reach: { } reach } extent && extent.IsBeyond(targets[at], reach))
                return true;
        }

        return false;
    }
}
