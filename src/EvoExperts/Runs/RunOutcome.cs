using EvoExperts.Models;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>What a run records of its model. Its JSON is the key <c>model</c> of the commands.</summary>
/// <param name="Generation">After which the model was made.</param>
/// <param name="StoppedBy">As <see cref="RunStatus.StoppedBy"/>.</param>
/// <param name="IsComplete">Whether the model was trained in full.</param>
/// <param name="Error">On the rows or episodes that chose it.</param>
internal sealed record RunOutcome(int Generation, string StoppedBy, bool IsComplete, double Error)
{
    public const string Fact = "outcome";

    public int Networks { get; init; }

    public int DeadPartsRemoved { get; init; }

    public double LossWithoutDeadParts { get; init; } = 1;

    /// <summary>Of the final training. A run that has none on record trained its model in full, or says that it did not.</summary>
    public long Work { get; init; } = long.MaxValue;

    public string FinalRounds { get; init; } = "";

    public int? StalledSince { get; init; }

    public string[] Notices { get; init; } = [];

    /// <summary>By the final training of a policy.</summary>
    public EpisodeCount Played { get; init; }

    public Scores? Estimate { get; init; }

    public Scores? SingleEstimate { get; init; }

    /// <summary>Earlier releases scored the mean of several trials there.</summary>
    public bool IsSingleEstimateOfOne { get; init; } = true;

    public Scores? ConstantBaseline { get; init; }

    public Scores? LinearBaseline { get; init; }

    public Scores? Test { get; init; }

    public Scores? SingleTest { get; init; }

    /// <summary>Null unless a table's search started from a run with a model.</summary>
    public Succession? From { get; init; }

    public static RunOutcome Read(JsonField stored)
    {
        JToken json = stored.Token;
        int generation = (int)stored["generation"].Whole(-1, int.MaxValue);
        return new RunOutcome(
            generation,
            stored["stoppedBy"].Text(),
            stored["complete"].Flag(),
            (double?)json["error"] ?? double.NaN
        )
        {
            Networks = (int?)json["networks"] ?? 0,
            DeadPartsRemoved = (int?)json["deadPartsRemoved"] ?? 0,
            LossWithoutDeadParts = (double?)json["lossWithoutDeadParts"] ?? 1,
            Work = (long?)json["work"] ?? long.MaxValue,
            FinalRounds = (string?)json["finalRounds"] ?? "",
            StalledSince = (int?)json["stalledSince"],
            Notices = stored.Optional("notices")?.Texts() ?? [],
            Played = new EpisodeCount((long?)json["finalEpisodes"] ?? 0, (long?)json["finalEnvironmentSteps"] ?? 0),
            Estimate = ScoresJson.Read(json["estimate"]),
            SingleEstimate = ScoresJson.Read(json["singleEstimate"]),
            IsSingleEstimateOfOne = json.SelectToken("singleEstimate.networks") is not null,
            ConstantBaseline = ScoresJson.Read(json.SelectToken("baselines.constant")),
            LinearBaseline = ScoresJson.Read(json.SelectToken("baselines.linear")),
            Test = ScoresJson.Read(json["test"]),
            From = Succession.Read(json["from"] as JObject),
            SingleTest = ScoresJson.Read(json["singleTest"]),
        };
    }

    public JObject ToJson()
    {
        var json = new JObject
        {
            ["generation"] = Generation,
            ["stoppedBy"] = StoppedBy,
            ["complete"] = IsComplete,
            ["error"] = Error,
            ["networks"] = Networks,
            ["deadPartsRemoved"] = DeadPartsRemoved,
            ["lossWithoutDeadParts"] = LossWithoutDeadParts,
            ["work"] = Work,
            ["finalRounds"] = FinalRounds,
            ["stalledSince"] = StalledSince,
            ["notices"] = new JArray(Notices),
            ["estimate"] = Estimate?.ToJson(),
        };
        if (Estimate?.Measure == Measure.MeanReturn)
        {
            json["finalEpisodes"] = Played.Episodes;
            json["finalEnvironmentSteps"] = Played.Steps;
        }

        var baselines = new JObject { ["constant"] = ConstantBaseline?.ToJson() };
        baselines.AddIfAny("linear", LinearBaseline?.ToJson());
        json.AddIfAny("singleEstimate", SingleEstimate?.ToJson());
        if (SingleEstimate is not null && IsSingleEstimateOfOne)
            json["singleEstimate"]!["networks"] = 1;
        json.AddIfAny("baselines", ConstantBaseline is null ? null : baselines);
        json.AddIfAny("singleTest", SingleTest?.ToJson());
        json.AddIfAny("from", From?.ToJson());
        json.AddIfAny("test", Test?.ToJson());
        return json;
    }
}
