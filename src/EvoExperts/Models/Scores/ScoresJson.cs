using Newtonsoft.Json.Linq;

namespace EvoExperts.Models;

/// <summary>Scores as a run stores them and as the commands print them.</summary>
internal static class ScoresJson
{
    public static string KeyOf(Measure measure) => Words.Camel(measure.ToString());

    public static JObject ToJson(this Scores scores)
    {
        var json = new JObject();
        if (scores.Measure != Measure.Score)
            json[scores.Measure == Measure.MeanReturn ? "episodes" : "rows"] = scores.Count;
        if (scores.Measure != Measure.None)
            json[KeyOf(scores.Measure)] = scores.Value;

        json.AddIfAny("accuracy", scores.Accuracy);
        json.AddIfAny("rmseByTarget", scores.RmseByTarget is [] ? null : Write(scores.RmseByTarget));
        json.AddIfAny("interval", Intervals.ToJson(scores.Interval));
        json.AddIfAny("accuracyInterval", Intervals.ToJson(scores.AccuracyInterval));
        if (scores.Recall is { } recall)
        {
            json["auc"] = scores.Auc;
            json["recall"] = Write(recall);
        }

        return json;
    }

    public static Scores? Read(JToken? json)
    {
        if (json is not JObject)
            return null;

        Measure measure = Enum.GetValues<Measure>().FirstOrDefault(known => json[KeyOf(known)] is not null);
        return new Scores(measure, (double?)json[KeyOf(measure)] ?? 0, (int?)(json["rows"] ?? json["episodes"]) ?? 0)
        {
            Interval = ReadInterval(json["interval"]),
            Accuracy = (double?)json["accuracy"],
            AccuracyInterval = ReadInterval(json["accuracyInterval"]),
            RmseByTarget = ReadNamed(json["rmseByTarget"]) ?? [],
            Auc = (double?)json["auc"],
            Recall = ReadNamed(json["recall"]),
        };
    }

    /// <summary>For a file that anyone may have edited.</summary>
    public static Scores ReadChecked(JsonField json)
    {
        try
        {
            return Read(json.Token) ?? throw json.Error("expected scores.");
        }
        catch (Exception error)
            when (error is ArgumentException or FormatException or InvalidCastException or OverflowException)
        {
            throw json.Error("expected scores.");
        }
    }

    public static void AddIfAny(this JObject json, string key, JToken? value)
    {
        if (value is { Type: not JTokenType.Null })
            json[key] = value;
    }

    private static JObject Write((string Name, double Value)[] figures)
    {
        // Two targets' classes can spell the same name, so a key may come twice.
        var json = new JObject();
        foreach ((string name, double value) in figures)
            json[name] = value;
        return json;
    }

    private static (double, double)? ReadInterval(JToken? json) =>
        json is JArray { Count: 2 } ends ? ((double)ends[0], (double)ends[1]) : null;

    private static (string, double)[]? ReadNamed(JToken? json) =>
        (json as JObject)?.Properties().Select(entry => (entry.Name, (double)entry.Value)).ToArray();
}
