using System.Collections;
using System.Reflection;

namespace EvoExperts.Runs;

/// <summary>Which options a caller has set, by the names of their properties, so that none is ignored in silence.</summary>
internal static class GivenOptions
{
    private static readonly SearchOptions Defaults = new();
    private static readonly PropertyInfo[] All = typeof(SearchOptions).GetProperties();

    /// <summary>They affect only the speed, and where messages go.</summary>
    public static readonly string[] Harmless =
    [
        nameof(Defaults.Threads),
        nameof(Defaults.VectorBits),
        nameof(Defaults.Log),
    ];

    /// <summary>They say how a file's text is read.</summary>
    public static readonly string[] OfAFile =
    [
        nameof(Defaults.Separator),
        nameof(Defaults.DecimalMark),
        nameof(Defaults.Header),
        nameof(Defaults.Sheet),
        nameof(Defaults.Encoding),
        nameof(Defaults.Dates),
        nameof(Defaults.Missing),
        nameof(Defaults.SkipBadRows),
    ];

    /// <summary>They overrule the guesses about its inputs.</summary>
    public static readonly string[] OfInputs =
    [
        nameof(Defaults.Ignore),
        nameof(Defaults.Use),
        nameof(Defaults.Categorical),
        nameof(Defaults.Numeric),
    ];

    /// <summary>They say what is learned from its rows.</summary>
    public static readonly string[] OfRows =
    [
        nameof(Defaults.Target),
        nameof(Defaults.Kind),
        nameof(Defaults.Group),
        nameof(Defaults.Stream),
        nameof(Defaults.Lags),
        nameof(Defaults.Horizon),
        nameof(Defaults.Sequence),
    ];

    /// <summary>Those that differ from the other options, or else from the defaults.</summary>
    public static IEnumerable<string> Given(this SearchOptions options, SearchOptions? other = null)
    {
        bool Differs(PropertyInfo option) =>
            option.GetValue(options) is var value and not ICollection { Count: 0 }
            && !Equals(value, option.GetValue(other ?? Defaults));
        return All.Where(Differs).Select(option => option.Name);
    }

    /// <summary>The flags by which another search chose its rows and columns, with their values, as far as this one lacks them.</summary>
    public static string[] Lacking(this SearchOptions options, SearchOptions other)
    {
        HashSet<string> lacked = [.. other.Given().Intersect([.. OfRows, .. OfInputs]).Except(options.Given())];
        string WithValue(Setting setting) =>
            setting.Get(other) switch
            {
                bool => setting.Flag,
                Enum choice => $"{setting.Flag} {Words.Kebab(choice.ToString())}",
                string text => $"{setting.Flag} {Words.Quote(text)}",
                var value => $"{setting.Flag} {value}",
            };
        return [.. Setting.All.Where(setting => lacked.Contains(setting.Property.Name)).Select(WithValue)];
    }

    /// <summary>Its flag, if it has one.</summary>
    public static string Spell(string option) =>
        Setting.All.FirstOrDefault(setting => setting.Property.Name == option)?.Flag ?? option;

    /// <summary>Logs and returns the one notice that names them; none if there are none.</summary>
    public static string[] WarnOfUnused(this SearchOptions options, string user, IEnumerable<string> unused)
    {
        string names = string.Join(", ", unused.Select(Spell));
        string[] notices =
            names.Length == 0 ? [] : [$"{user} does not use these options, which had no effect: {names}."];
        Array.ForEach(notices, options.Warn);
        return notices;
    }
}
