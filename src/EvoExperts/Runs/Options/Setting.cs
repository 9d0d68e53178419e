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

    /// <summary>Says how a file is read, so other commands that read tables take it too.</summary>
    public bool Reads { get; init; }

    /// <summary>May change when a run is resumed.</summary>
    public bool Resumes { get; init; }
}

/// <summary>One option, with its name and its conversion from and to text.</summary>
internal sealed partial record Setting(PropertyInfo Property, SettingAttribute About)
{
    public static readonly Setting[] All =
        [.. typeof(SearchOptions).GetProperties().Where(property => property.IsDefined(typeof(SettingAttribute))).OrderBy(property => property.MetadataToken)
            .Select(property => new Setting(property, property.GetCustomAttribute<SettingAttribute>()!))];

    public static readonly TimeSpan LongestTime = TimeSpan.FromDays(45);

    public string Key => About.Name ?? char.ToLowerInvariant(Property.Name[0]) + Property.Name[1..];

    public string Flag => "--" + Words.Kebab(Key);

    public Type Type => Nullable.GetUnderlyingType(Property.PropertyType) ?? Property.PropertyType;

    public object? Get(SearchOptions options) => Property.GetValue(options);

    public SearchOptions With(SearchOptions options, string text)
    {
        if (Type == typeof(Genomes.LearningRule))
        {
            options = options with { EvolveRules = text == "evolve", Rule = null };
            if (options.EvolveRules)
                return options;
        }

        SearchOptions changed = options with { };
        Property.SetValue(changed, Parse(text));
        Check(changed);
        return changed;
    }

    public void Check(SearchOptions options)
    {
        object? value = Get(options);
        if (value is int or long or double && Convert.ToDouble(value, CultureInfo.InvariantCulture) is var number && !(number >= About.Least && number <= About.Most))
            throw new InputException($"{Words.Number(number)} is not between {Words.Number(About.Least)} and {Words.Number(About.Most)}.");
        if (value is TimeSpan time && (time <= TimeSpan.Zero || time > LongestTime))
            throw new InputException("the time must be above 0 and at most 45 days.");
        if (Property.Name == nameof(SearchOptions.VectorBits) && value is not (null or 128 or 256 or 512))
            throw new InputException($"{value} is not 128, 256 or 512.");
        if (value is string text && (text.Length == 0 || text.Contains('\0')))
            throw new InputException("the text is empty or not printable.");
    }

    private static TimeSpan ParseTime(string text)
    {
        Match match = Duration().Match(text);
        if (!match.Success)
            throw new InputException($"{Words.Quote(text)} is not a time. Write it like 90s, 15m, 8h or 1h30m.");
        double seconds = match.Groups["amount"].Captures.Zip(match.Groups["unit"].Captures).Sum(part => double.Parse(part.First.Value, CultureInfo.InvariantCulture)
            * part.Second.Value switch { "ms" => 0.001, "m" or "min" => 60, "h" => 3600, "d" => 86_400, _ => 1 });
        return TimeSpan.FromSeconds(Math.Min(seconds, 2 * LongestTime.TotalSeconds));
    }

    [GeneratedRegex(@"^(?:(?<amount>[0-9]{1,12}(?:\.[0-9]+)?) ?(?<unit>ms|min|sec|[smhd]|$) ?)+$")]
    private static partial Regex Duration();

    private object Parse(string text)
    {
        CultureInfo invariant = CultureInfo.InvariantCulture;
        if (Type == typeof(string))
            return text;
        if (Type == typeof(TimeSpan))
            return ParseTime(text);
        if (Type.IsEnum)
            return Words.Parse(Type, text);
        if (Type == typeof(bool))
            return bool.TryParse(text, out bool flag) ? flag : throw new InputException($"{Words.Quote(text)} is not true or false.");
        if (Type == typeof(double))
            return double.TryParse(text, NumberStyles.Float, invariant, out double number) ? number : throw new InputException($"{Words.Quote(text)} is not a number.");
        if (!long.TryParse(text, NumberStyles.Integer, invariant, out long whole))
            throw new InputException($"{Words.Quote(text)} is not a whole number.");
        return Type == typeof(long) ? (object)whole : whole == (int)whole ? (int)whole : throw new InputException($"{whole} is too large; the limit is {Words.Number(About.Most)}.");
    }
}
