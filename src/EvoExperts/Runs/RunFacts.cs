using System.Security.Cryptography;
using EvoExperts.Training;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>What made a run, beyond its settings.</summary>
/// <param name="Version">The release.</param>
/// <param name="Arithmetic">See <see cref="LaneNetwork.Arithmetic"/>.</param>
/// <param name="DataHash">The SHA-256 of the training file, if there is one.</param>
/// <param name="ErrorMeaning">What an error means in this run.</param>
/// <param name="Code">The user's own types, by the role they play. The names are shown to people and never loaded by themselves.</param>
internal sealed record RunFacts(string Version, int Arithmetic, string? DataHash, string ErrorMeaning, Dictionary<string, string> Code)
{
    public const string CustomTask = "task";
    public const string CustomLoss = "loss";

    public static string ThisVersion => typeof(RunFacts).Assembly.GetName().Version!.ToString(3);

    public static string HashOf(Stream data)
    {
        data.Position = 0;
        return Convert.ToHexStringLower(SHA256.HashData(data));
    }

    public static Dictionary<string, string> CodeOf(SearchOptions options)
    {
        (string Role, object? Part)[] parts = [(CustomTask, options.CustomTask), (CustomLoss, options.Loss), ("selection", options.Selection), ("mutation", options.Mutations.Count > 0 ? options.Mutations[0] : null)];
        return parts.Where(part => part.Part is not null).ToDictionary(part => part.Role, part => part.Part!.GetType().Name);
    }

    public static RunFacts Read(JsonField json) => new(
        json["version"].Text(),
        (int)json["arithmetic"].Whole(0, int.MaxValue),
        json.Optional("dataHash")?.Text(),
        json["errorMeaning"].Text(),
        json["code"].Items().ToDictionary(part => part["role"].Text(), part => part["type"].Text()));

    public JObject Write() => new()
    {
        ["version"] = Version,
        ["arithmetic"] = Arithmetic,
        ["dataHash"] = DataHash,
        ["errorMeaning"] = ErrorMeaning,
        ["code"] = new JArray(Code.Select(part => new JObject { ["role"] = part.Key, ["type"] = part.Value })),
    };
}
