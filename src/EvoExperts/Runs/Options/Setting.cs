using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;

namespace EvoExperts;

/// <summary>Marks a property of <see cref="SearchOptions"/> as a flag and a config key.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class SettingAttribute(string help) : Attribute
{
    public string Help => help;

    public string? Name { get; init; }

    public double Least { get; init; }

    public double Most { get; init; } = int.MaxValue;

    public bool IsPath { get; init; }
}

/// <summary>An option as text, for programs that take options from people: a flag, or a key of a config file.</summary>
public sealed partial class Setting
{
    private const int LongestDays = 45;

    internal static readonly TimeSpan LongestTime = TimeSpan.FromDays(LongestDays);

    private Setting(PropertyInfo property, SettingAttribute about)
    {
        Property = property;
        About = about;
    }

    /// <summary>In the order of the manual.</summary>
    public static IReadOnlyList<Setting> All { get; } = FindAll();

    /// <summary>Its key in a config file.</summary>
    public string Key => About.Name ?? Words.Camel(Property.Name);

    /// <summary>Its flag on the command line.</summary>
    public string Flag => "--" + Words.Kebab(Key);

    /// <summary>What it means.</summary>
    public string Help => About.Help;

    /// <summary>What its text looks like, such as FILE or N. Null for a switch, whose text is true or false.</summary>
    public string? Form
    {
        get
        {
            if (Property.PropertyType == typeof(bool))
                return null;
            if (Type.IsEnum)
                return Words.Choices(Type) + (Type == typeof(Genomes.LearningRule) ? "|evolve" : "");
            if (About.IsPath)
                return "FILE";
            if (Type == typeof(int) || Type == typeof(long))
                return "N";
            return Type == typeof(double) ? "X" : "TEXT";
        }
    }

    internal PropertyInfo Property { get; }

    internal SettingAttribute About { get; }

    internal Type Type => Nullable.GetUnderlyingType(Property.PropertyType) ?? Property.PropertyType;

    /// <summary>The options, with this one set from its text.</summary>
    /// <exception cref="InputException">The text is no value of it.</exception>
    public SearchOptions With(SearchOptions options, string text)
    {
        ArgumentNullException.ThrowIfNull(options);
        if (Type == typeof(Genomes.LearningRule))
        {
            options = options with { EvolveRules = text == "evolve", Rule = null, ControlRule = null };
            if (options.EvolveRules)
                return options;
            if (text is "es" or "td")
                return options with { ControlRule = Words.Parse<Genomes.ControlRule>(text) };
        }

        SearchOptions changed = options with { };
        Property.SetValue(changed, Parse(text));
        Check(changed);
        return changed;
    }

    internal object? Get(SearchOptions options) => Property.GetValue(options);

    internal void Check(SearchOptions options)
    {
        object? value = Get(options);
        if (value is int or long or double)
            CheckRange(Convert.ToDouble(value, CultureInfo.InvariantCulture));

        if (value is TimeSpan time && (time <= TimeSpan.Zero || time > LongestTime))
            throw new InputException($"the time must be above 0 and at most {LongestDays} days.");

        if (Property.Name == nameof(SearchOptions.VectorBits) && value is not (null or 128 or 256 or 512))
            throw new InputException($"{value} is not 128, 256 or 512.");

        if (value is string text && (text.Length == 0 || text.Contains('\0')))
            throw new InputException("the text is empty or not printable.");
    }

    private static Setting[] FindAll()
    {
        // Reflection promises no order, but metadata tokens follow that of the source.
        PropertyInfo[] properties = typeof(SearchOptions).GetProperties();
        List<Setting> settings = [];
        foreach (PropertyInfo property in properties.OrderBy(property => property.MetadataToken))
        {
            if (property.GetCustomAttribute<SettingAttribute>() is { } about)
                settings.Add(new Setting(property, about));
        }

        return [.. settings];
    }

    private static bool ParseFlag(string text)
    {
        if (!bool.TryParse(text, out bool flag))
            throw new InputException($"{Words.Quote(text)} is not true or false.");

        return flag;
    }

    private static long ParseLong(string text)
    {
        if (!long.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long whole))
            throw new InputException($"{Words.Quote(text)} is not a whole number.");

        return whole;
    }

    private static TimeSpan ParseTime(string text)
    {
        Match match = Duration().Match(text);
        if (!match.Success)
            throw new InputException($"{Words.Quote(text)} is not a time. Write it like 90s, 15m, 8h or 1h30m.");

        CaptureCollection amounts = match.Groups["amount"].Captures;
        CaptureCollection units = match.Groups["unit"].Captures;
        double seconds = 0;
        foreach ((Capture amount, Capture unit) in amounts.Zip(units))
            seconds += double.Parse(amount.Value, CultureInfo.InvariantCulture) * SecondsIn(unit.Value);

        // Cut down so that it fits a TimeSpan, while staying too long to pass the check.
        return TimeSpan.FromSeconds(Math.Min(seconds, 2 * LongestTime.TotalSeconds));
    }

    private static double SecondsIn(string unit) =>
        unit switch
        {
            "ms" => 0.001,
            "m" or "min" => TimeSpan.SecondsPerMinute,
            "h" => TimeSpan.SecondsPerHour,
            "d" => TimeSpan.SecondsPerDay,
            _ => 1,
        };

    // One or more amounts, each with its unit. The last may go without, and then counts seconds.
    [GeneratedRegex(@"^(?:(?<amount>[0-9]{1,12}(?:\.[0-9]+)?) ?(?<unit>ms|min|sec|[smhd]|$) ?)+$")]
    private static partial Regex Duration();

    private object Parse(string text)
    {
        if (Type == typeof(string))
            return text;
        if (Type == typeof(TimeSpan))
            return ParseTime(text);
        if (Type.IsEnum)
            return Words.Parse(Type, text);
        if (Type == typeof(bool))
            return ParseFlag(text);
        if (Type == typeof(double))
            return Words.ParseNumber(text);
        if (Type == typeof(long))
            return ParseLong(text);

        return ParseInt(text);
    }

    private int ParseInt(string text)
    {
        long whole = ParseLong(text);
        CheckRange(whole);
        return (int)whole;
    }

    private void CheckRange(double number) => Limits.Require(number, About.Least, About.Most);
}
