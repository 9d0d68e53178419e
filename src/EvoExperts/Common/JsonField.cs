using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>
/// A value in a user's JSON file. Every way of reading it checks the type and names the line on failure.
/// </summary>
internal readonly struct JsonField(JToken token)
{
    // Below this, a double holds every whole number exactly.
    private const double ExactWholeLimit = 1e15;
    private const char ByteOrderMark = '\uFEFF';

    public JToken Token => token;

    public bool IsNull => token.Type == JTokenType.Null;

    public bool IsList => token is JArray;

    public JsonField this[string key] => Optional(key) ?? throw Error($"the key '{key}' is missing.");

    public static JsonField Parse(string json)
    {
        try
        {
            using var reader = new JsonTextReader(new StringReader(json.TrimStart(ByteOrderMark)))
            {
                MaxDepth = Limits.JsonDepth,
                DateParseHandling = DateParseHandling.None,
            };
            var loading = new JsonLoadSettings { DuplicatePropertyNameHandling = DuplicatePropertyNameHandling.Error };

            JToken root = JToken.ReadFrom(reader, loading);
            RequireEnd(reader);
            return new JsonField(root);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            if (string.IsNullOrWhiteSpace(json))
                throw new InputException("the file is empty.", error);

            throw new InputException($"not valid JSON. {Words.Printable(error.Message)}", error);
        }
    }

    /// <summary>Reads a file, whose path goes in front of any complaint.</summary>
    public static T Load<T>(string path, Func<JsonField, T> read)
    {
        string json = Files.ReadText(path);
        return InputException.At(path, () => read(Parse(json)));
    }

    public static JObject Header(string format, int version) => new() { ["format"] = format, ["version"] = version };

    public static string Pack<T>(ReadOnlySpan<T> values)
        where T : struct => Convert.ToBase64String(MemoryMarshal.AsBytes(values));

    public void RequireFormat(string format, int newestVersion)
    {
        string? found = Optional("format")?.Text();
        if (found != format)
        {
            string shown = found is null ? "missing" : Words.Quote(found);
            throw Error($"\"format\" must be \"{format}\", but is {shown}.");
        }

        JsonField versionField = this["version"];
        long version = versionField.Whole(1, long.MaxValue);
        if (version > newestVersion)
        {
            string cause = $"{format} version {version} is newer than this release reads (up to {newestVersion}).";
            throw versionField.Error($"{cause} Update EvoExperts.");
        }
    }

    public JsonField? Optional(string key)
    {
        JToken? value = Object()[key];
        if (value is null || value.Type == JTokenType.Null)
            return null;

        return new JsonField(value);
    }

    public void AllowOnly(params string[] keys)
    {
        JProperty? unknown = Object().Properties().FirstOrDefault(property => !keys.Contains(property.Name));
        if (unknown is null)
            return;

        string suggestion = Words.Suggest(unknown.Name, keys);
        throw new JsonField(unknown).Error($"unknown key {Words.Quote(unknown.Name)}. {suggestion}");
    }

    public JsonField[] Items()
    {
        if (token is not JArray items)
            throw Expected("a list");

        return [.. items.Select(item => new JsonField(item))];
    }

    public string Text()
    {
        if (token.Type != JTokenType.String)
            throw Expected("text in quotes");

        return (string)token!;
    }

    public string[] Texts() => [.. Items().Select(item => item.Text())];

    public bool Flag()
    {
        if (token.Type != JTokenType.Boolean)
            throw Expected("true or false");

        return (bool)token;
    }

    public double Number(double least = double.MinValue, double most = double.MaxValue)
    {
        double number = NumberOrNaN();
        if (number >= least && number <= most)
            return number;

        if (least == double.MinValue && most == double.MaxValue)
            throw Expected("a finite number");

        throw Expected($"a number from {Words.Number(least)} to {Words.Number(most)}");
    }

    public double[] Numbers() => [.. Items().Select(item => item.Number())];

    public long Whole(long least, long most)
    {
        if (WholeOrNull() is { } whole && whole >= least && whole <= most)
            return whole;

        if (most == long.MaxValue)
            throw Expected($"a whole number of at least {least}");

        throw Expected($"a whole number from {least} to {most}");
    }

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
        if (!Convert.TryFromBase64String(text, bytes, out int length))
            throw Expected("base64");

        if (length % Unsafe.SizeOf<T>() != 0)
            throw Error("its base64 is cut short.");

        return MemoryMarshal.Cast<byte, T>(bytes.AsSpan(0, length)).ToArray();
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

    public InputException Error(string cause)
    {
        int line = ((IJsonLineInfo)token).LineNumber;
        string path = token.Path.Length > 0 ? ", " + Words.Printable(token.Path) : "";
        return new InputException($"line {line}{path}: {cause}");
    }

    private static void RequireEnd(JsonTextReader reader)
    {
        while (reader.Read())
        {
            if (reader.TokenType != JsonToken.Comment)
                throw new InputException($"line {reader.LineNumber}: text follows the end of the JSON.");
        }
    }

    private double NumberOrNaN() =>
        (token as JValue)?.Value switch
        {
            long whole => whole,
            double real => real,
            _ => double.NaN,
        };

    private long? WholeOrNull() =>
        (token as JValue)?.Value switch
        {
            long whole => whole,
            double real when double.IsInteger(real) && Math.Abs(real) < ExactWholeLimit => (long)real,
            _ => null,
        };

    private JObject Object() => token as JObject ?? throw Expected("an object in { }");

    private InputException Expected(string what)
    {
        string found = Words.Quote(token.ToString(Formatting.None));
        return Error($"expected {what}, but found {found}.");
    }
}
