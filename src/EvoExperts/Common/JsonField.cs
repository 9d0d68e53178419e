using System.Runtime.InteropServices;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>A value in a user's JSON file. Every way of reading it checks the type and names the line on failure.</summary>
internal readonly struct JsonField(JToken token)
{
    public JToken Token => token;

    public JsonField this[string key] => Optional(key) ?? throw Error($"the key '{key}' is missing.");

    public static JsonField Parse(string json)
    {
        try
        {
            using var reader = new JsonTextReader(new StringReader(json.TrimStart('\uFEFF')))
            {
                MaxDepth = Limits.JsonDepth,
                DateParseHandling = DateParseHandling.None,
            };
            var loading = new JsonLoadSettings { DuplicatePropertyNameHandling = DuplicatePropertyNameHandling.Error };
            JToken root = JToken.ReadFrom(reader, loading);
            while (reader.Read())
            {
                if (reader.TokenType != JsonToken.Comment)
                    throw new InputException($"line {reader.LineNumber}: text follows the end of the JSON.");
            }

            return new JsonField(root);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            throw new InputException(string.IsNullOrWhiteSpace(json) ? "the file is empty." : $"not valid JSON. {Words.Printable(error.Message)}", error);
        }
    }

    public static JObject Header(string format, int version) => new() { ["format"] = format, ["version"] = version };

    public static string Pack<T>(ReadOnlySpan<T> values)
        where T : struct => Convert.ToBase64String(MemoryMarshal.AsBytes(values));

    public void RequireFormat(string format, int newestVersion)
    {
        string? found = Optional("format")?.Text();
        if (found != format)
            throw Error($"\"format\" must be \"{format}\", but is {(found is null ? "missing" : Words.Quote(found))}.");
        long version = this["version"].Whole(1, long.MaxValue);
        if (version > newestVersion)
            throw this["version"].Error($"{format} version {version} is newer than this release reads (up to {newestVersion}). Update EvoExperts.");
    }

    public JsonField? Optional(string key) => Object()[key] is { Type: not JTokenType.Null } value ? new JsonField(value) : null;

    public void AllowOnly(params string[] keys)
    {
        if (Object().Properties().FirstOrDefault(property => !keys.Contains(property.Name)) is { } unknown)
            throw new JsonField(unknown).Error($"unknown key {Words.Quote(unknown.Name)}. {Words.Suggest(unknown.Name, keys)}");
    }

    public JsonField[] Items() => token is JArray items ? [.. items.Select(item => new JsonField(item))] : throw Expected("a list");

    public string Text() => token.Type == JTokenType.String ? (string)token! : throw Expected("text in quotes");

    public string[] Texts() => [.. Items().Select(item => item.Text())];

    public bool Flag() => token.Type == JTokenType.Boolean ? (bool)token : throw Expected("true or false");

    public double Number(double least = double.MinValue, double most = double.MaxValue)
    {
        double number = (token as JValue)?.Value switch { long whole => whole, double real => real, _ => double.NaN };
        return number >= least && number <= most ? number
            : throw Expected(most == double.MaxValue && least == double.MinValue ? "a finite number" : $"a number from {Words.Number(least)} to {Words.Number(most)}");
    }

    public double[] Numbers() => [.. Items().Select(item => item.Number())];

    public long Whole(long least, long most) =>
        (token as JValue)?.Value switch { long exact => exact, double real when double.IsInteger(real) && Math.Abs(real) < 1e15 => (long?)real, _ => null } is { } whole && whole >= least && whole <= most ? whole
            : throw Expected(most == long.MaxValue ? $"a whole number of at least {least}" : $"a whole number from {least} to {most}");

    public T Choice<T>()
        where T : struct, Enum
    {
        string word = Text();
        return Within(() => Words.Parse<T>(word));
    }

    public T[] Unpack<T>()
        where T : unmanaged
    {
        string text = Text();
        byte[] bytes = new byte[text.Length];
        return Convert.TryFromBase64String(text, bytes, out int length) ? MemoryMarshal.Cast<byte, T>(bytes.AsSpan(0, length)).ToArray() : throw Expected("base64");
    }

    public T Within<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error)
        {
            throw Error(error.Message);
        }
    }

    public InputException Error(string cause) =>
        new($"line {((IJsonLineInfo)token).LineNumber}{(token.Path.Length > 0 ? ", " + Words.Printable(token.Path) : "")}: {cause}");

    private JObject Object() => token as JObject ?? throw Expected("an object in { }");

    private InputException Expected(string what) => Error($"expected {what}, but found {Words.Quote(token.ToString(Formatting.None))}.");
}
