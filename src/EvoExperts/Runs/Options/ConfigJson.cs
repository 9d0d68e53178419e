using System.Globalization;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>The config file, which is also how a run records its settings.</summary>
internal static class ConfigJson
{
    private const string FormatName = "evoexperts.config";
    private const int Version = 1;

    /// <summary>Paths in the file count from its folder, unless they only exist from the current one.</summary>
    public static SearchOptions Load(string path)
    {
        string json = Files.ReadText(path);
        SearchOptions options = InputException.At(path, () => Read(JsonField.Parse(json)));
        foreach (Setting setting in Setting.All.Where(setting => setting.About.IsPath))
        {
            if (setting.Get(options) is string given && Path.Combine(Path.GetDirectoryName(path) ?? "", given) is var beside && (File.Exists(beside) || !File.Exists(given)))
                options = setting.With(options, beside);
        }

        return options;
    }

    public static SearchOptions Read(JsonField root)
    {
        if (root.Optional("format") is not null || root.Optional("version") is not null)
            root.RequireFormat(FormatName, Version);
        IEnumerable<string> comments = ((JObject)root.Token).Properties().Select(key => key.Name).Where(name => name.StartsWith("//", StringComparison.Ordinal));
        root.AllowOnly([.. Setting.All.Select(setting => setting.Key), "format", "version", .. comments]);

        // A switch that is off is the default, and must not undo "rule": "evolve".
        return Setting.All.Aggregate(new SearchOptions(), (options, setting) =>
            root.Optional(setting.Key) is { } value && !(setting.Property.PropertyType == typeof(bool) && value.Token is JValue { Value: false })
                ? value.Within(() => setting.With(options, Text(value.Token))) : options);
    }

    /// <summary>With <paramref name="documented"/>, a key beginning with // explains each setting.</summary>
    public static JObject Write(SearchOptions options, bool documented = false)
    {
        JObject root = JsonField.Header(FormatName, Version);
        foreach (Setting setting in Setting.All)
        {
            if (documented)
                root["//" + setting.Key] = setting.About.Help + (setting.Type.IsEnum ? $" One of: {string.Join(", ", Enum.GetNames(setting.Type).Select(Words.Kebab))}." : "");
            root[setting.Key] = setting.Get(options) switch
            {
                null => JValue.CreateNull(),
                TimeSpan time => time.TotalSeconds.ToString("0.#######", CultureInfo.InvariantCulture) + "s",
                Enum choice => Words.Kebab(choice.ToString()),
                var plain => new JValue(plain),
            };
        }

        return root;
    }

    private static string Text(JToken token) => token switch
    {
        JValue value => Convert.ToString(value.Value, CultureInfo.InvariantCulture) ?? "",
        JArray list when list.All(item => item is JValue) => string.Join(',', list.Select(Text)),
        _ => throw new InputException("expected a number, a text, true or false."),
    };
}
