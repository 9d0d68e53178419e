using EvoExperts.Models;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>The earlier run's model and the new one, on held-out rows that neither had learned.</summary>
internal sealed record Succession(Scores Earlier, Scores Model, Scores? EarlierOnTest)
{
    public static Succession? Read(JToken? json) =>
        ScoresJson.Read(json?["earlier"]) is { } earlier && ScoresJson.Read(json!["model"]) is { } model
            ? new Succession(earlier, model, ScoresJson.Read(json["earlierTest"]))
            : null;

    public JObject ToJson() =>
        new()
        {
            ["earlier"] = Earlier.ToJson(),
            ["model"] = Model.ToJson(),
            ["earlierTest"] = EarlierOnTest?.ToJson(),
        };

    public IEnumerable<string> Sentences(Scores? test)
    {
        yield return Earlier.Count == 0
            ? "The run that it started from has learned all the held-out rows, so its model cannot be compared on them."
            : $"On {Words.Count(Earlier.Count, "held-out row")} that neither had learned, the earlier run's model has {Earlier}, and this one {Model}.";
        if (EarlierOnTest is not null && test is not null)
            yield return $"On the test rows, the earlier run's model has {EarlierOnTest}, and this one {test}.";
    }
}
