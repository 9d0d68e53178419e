using System.Globalization;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>The config file, which is also how a run records its settings.</summary>
internal static class ConfigJson
{
    private const string FormatName = "evoexperts.config";
    private const int Version = 1;
    private const string CommentPrefix = "//";

    // Seven decimals of a second reach down to one tick.
    private const string SecondsFormat = "0.#######";

    /// <summary>Paths in the file count from its folder, unless they only exist from the current one.</summary>
    public static SearchOptions Load(string path)
    {
        SearchOptions options = JsonField.Load(path, Read);

        string folder = Path.GetDirectoryName(path) ?? "";
        foreach (Setting setting in Setting.All.Where(setting => setting.About.IsPath))
        {
            if (setting.Get(options) is not string given || given == Files.StandardInput)
                continue;

            string beside = Path.Combine(folder, given);
            if (File.Exists(beside) || !File.Exists(given))
                options = setting.With(options, beside);
        }

        return options;
    }

    public static SearchOptions Read(JsonField root)
    {
        bool hasHeader = root.Optional("format") is not null || root.Optional("version") is not null;
        if (hasHeader)
            root.RequireFormat(FormatName, Version);
        RefuseUnknownKeys(root);

        var options = new SearchOptions();
        foreach (Setting setting in Setting.All)
        {
            if (root.Optional(setting.Key) is { } value)
                options = Apply(options, setting, value);
        }

        return options;
    }

    /// <summary>With <paramref name="documented"/>, a key beginning with // explains each setting.</summary>
    public static JObject Write(SearchOptions options, bool documented = false)
    {
        JObject root = JsonField.Header(FormatName, Version);
        foreach (Setting setting in Setting.All)
        {
            if (documented)
                root[CommentPrefix + setting.Key] = Explanation(setting);
            root[setting.Key] = ToJson(setting.Get(options));
        }

        return root;
    }

    private static void RefuseUnknownKeys(JsonField root)
    {
        IEnumerable<string> given = ((JObject)root.Token).Properties().Select(key => key.Name);
        IEnumerable<string> comments = given.Where(key => key.StartsWith(CommentPrefix, StringComparison.Ordinal));
        IEnumerable<string> settings = Setting.All.Select(setting => setting.Key);
        root.AllowOnly([.. settings, "format", "version", .. comments]);
    }

    private static SearchOptions Apply(SearchOptions options, Setting setting, JsonField value)
    {
        // A switch that is off is the default, and must not undo "rule": "evolve".
        bool isSwitch = setting.Property.PropertyType == typeof(bool);
        if (isSwitch && value.Token is JValue { Value: false })
            return options;

        return value.Within(() => setting.With(options, Text(value.Token)));
    }

    private static string Explanation(Setting setting)
    {
        if (!setting.Type.IsEnum)
            return setting.About.Help;

        string choices = string.Join(", ", Enum.GetNames(setting.Type).Select(Words.Kebab));
        return $"{setting.About.Help} One of: {choices}.";
    }

    private static JToken ToJson(object? value) =>
        value switch
        {
            null => JValue.CreateNull(),
            TimeSpan time => time.TotalSeconds.ToString(SecondsFormat, CultureInfo.InvariantCulture) + "s",
            Enum choice => Words.Kebab(choice.ToString()),
            _ => new JValue(value),
        };

    private static string Text(JToken token) =>
        token switch
        {
            JValue value => Convert.ToString(value.Value, CultureInfo.InvariantCulture) ?? "",
            JArray list when list.All(item => item is JValue) => string.Join(',', list.Select(Text)),
            _ => throw new InputException("expected a number, a text, true or false."),
        };
}
