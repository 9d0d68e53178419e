using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>The units that can be turned into each other.</summary>
internal static partial class Conversions
{
    // A shorter unit that ends in s, such as ms, is no plural.
    private const int ShortestPlural = 3;

    // Each kind gives its units' sizes. A letter such as m is settled by the unit that it is converted to or from.
    private static readonly Dictionary<string, double>[] Kinds =
    [
        Kind((1, ""), (1e3, "k K"), (1e6, "M mn"), (1e9, "B bn")),
        Kind(
            (1e-3, "mm"),
            (1e-2, "cm"),
            (1, "m meter metre"),
            (1e3, "km kilometer kilometre"),
            (0.0254, "in inch \""),
            (0.3048, "ft feet foot '"),
            (1609.344, "mi mile")
        ),
        Kind(
            (1e-3, "mg"),
            (1, "g gram"),
            (1e3, "kg kilogram"),
            (1e6, "t tonne"),
            (28.349523125, "oz"),
            (453.59237, "lb")
        ),
        Kind((1e-3, "ml cc cm3"), (1e-2, "cl"), (1, "l L liter litre"), (1e3, "m3")),
        Kind(
            (1e-3, "ms"),
            (1, "s sec second"),
            (60, "m min minute"),
            (3600, "h hr hour"),
            (86_400, "d day"),
            (604_800, "week")
        ),
        Kind((1, "month"), (12, "year yr")),
        Kind((1e-3, "mW"), (1, "W"), (1e3, "kw"), (1e6, "MW")),
        Kind((1e-3, "mWh"), (1, "wh"), (1e3, "kwh"), (1e6, "MWh")),
        Kind((1e3, "kb"), (1e6, "mb"), (1e9, "gb"), (1e12, "tb")),
        Kind((1, "km/h kmh kph"), (3.6, "m/s"), (1.609344, "mph")),
        Kind((1, "$ us$ usd")),
        Kind((1, "€ eur")),
        Kind((1, "£ gbp")),
        Kind((1, "₹ rs inr")),
    ];

    /// <summary>The same for km, KM and kms. Letter case counts where it tells milli from mega, or bits from bytes.</summary>
    public static string Key(string unit)
    {
        string key = unit.TrimEnd('.');
        if (key.Length <= 1 || SettledByCase().IsMatch(key))
            return key;

        key = key.ToLowerInvariant();
        bool isPlural = key.Length >= ShortestPlural && key.EndsWith('s') && !key.Contains('/');
        return isPlural ? key[..^1] : key;
    }

    /// <summary>Null if the two measure different things, or either is unknown.</summary>
    public static double? Factor(string from, string to)
    {
        (from, to) = (Key(from), Key(to));
        if (from == to)
            return 1;

        Dictionary<string, double>? kind = Array.Find(Kinds, sizes => sizes.ContainsKey(from) && sizes.ContainsKey(to));
        return kind?[from] / kind?[to];
    }

    private static Dictionary<string, double> Kind(params (double Size, string Spellings)[] units) =>
        units.SelectMany(unit => unit.Spellings.Split(' ').Select(name => (name, unit.Size))).ToDictionary();

    [GeneratedRegex("^([mM](W|Wh|Pa|J|V)|[KMGT]b|[kKMGT][bB](ps|/s))$")]
    private static partial Regex SettledByCase();
}
