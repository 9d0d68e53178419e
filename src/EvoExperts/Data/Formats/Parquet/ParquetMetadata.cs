using System.Globalization;
using Parquet.Schema;

namespace EvoExperts.Data;

/// <summary>What Arrow and pandas note beside a Parquet file's columns, since the format has no place for it.</summary>
internal sealed class ParquetMetadata
{
    private const string UnnamedIndex = "__index_level_";

    private readonly ReadingRules rules;
    private readonly string[] index;
    private readonly Dictionary<string, ArrowType> types = [];

    public ParquetMetadata(Dictionary<string, string> notes, ReadingRules rules)
    {
        this.rules = rules;
        JsonField? pandas = notes.TryGetValue("pandas", out string? json) ? JsonField.Parse(json) : null;
        index = [.. (pandas?.Optional("index_columns")?.Items() ?? []).Select(name => name.Token.ToString())];
        if (!rules.ReadsMetadata)
            return;

        if (notes.TryGetValue("ARROW:schema", out string? schema))
            types = new ArrowSchema(Convert.FromBase64String(schema)).Types();

        // fastparquet writes no schema of Arrow's.
        foreach (JsonField column in pandas?.Optional("columns")?.Items() ?? [])
        {
            if (
                column.Optional("field_name") is { } name
                && column.Optional("metadata")?.Optional("timezone") is { } zone
            )
                types.TryAdd(name.Token.ToString(), new ArrowType { Zone = zone.Text() });
        }
    }

    public bool IsIndex(DataField field) => index.Contains(field.Name);

    /// <summary>An index without a name is what is left of row numbers, unless it is of dates.</summary>
    public bool OnlyLabelsRows(DataField field) =>
        rules.ReadsMetadata
        && field.Name.StartsWith(UnnamedIndex, StringComparison.Ordinal)
        && field is not DateTimeDataField;

    /// <summary>Null unless it holds durations.</summary>
    public long? UnitsPerSecond(DataField field) => types.GetValueOrDefault(field.Name)?.UnitsPerSecond;

    /// <summary>Null for UTC, and for times without a zone.</summary>
    public TimeZoneInfo? ZoneOf(DataField field)
    {
        if (types.GetValueOrDefault(field.Name)?.Zone is not { } name || name is "" or "UTC" or "Z")
            return null;
        if (
            name is ['+' or '-', ..]
            && DateTimeOffset.TryParseExact(
                name,
                "zzz",
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out DateTimeOffset there
            )
        )
            return TimeZoneInfo.CreateCustomTimeZone(name, there.Offset, name, name);
        if (TimeZoneInfo.TryFindSystemTimeZoneById(name, out TimeZoneInfo? zone))
            return zone;

        throw new InputException(
            $"column {Words.Quote(field.Name)} has the time zone {Words.Quote(name)}, which this machine does not know. "
                + "Install its time zones (tzdata), or write the local times without a zone."
        );
    }
}
