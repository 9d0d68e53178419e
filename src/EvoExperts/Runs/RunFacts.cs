using System.Reflection;
using System.Security.Cryptography;
using EvoExperts.Tasks;
using EvoExperts.Training;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>What made a run, beyond its settings.</summary>
/// <param name="Version">The release.</param>
/// <param name="Arithmetic">See <see cref="LaneNetwork.Arithmetic"/>.</param>
/// <param name="DataHash">The SHA-256 of the training file, if there is one.</param>
/// <param name="ErrorMeaning">What an error means in this run.</param>
/// <param name="Code">
/// The user's own types, by the role they play. The names are shown to people and never loaded by themselves.
/// </param>
internal sealed record RunFacts(
    string Version,
    int Arithmetic,
    string? DataHash,
    string ErrorMeaning,
    Dictionary<string, string> Code
)
{
    public const string CustomTask = "task";
    public const string CustomEnvironment = CommandEnvironment.Name;
    public const string CustomLoss = "loss";
    public const string CustomFitness = "fitness";
    private const string CustomCrossover = "crossover";
    private const string CustomSelection = "selection";
    private const string CustomMutation = "mutation";

    /// <summary>Without the commit that follows a plus sign.</summary>
    public static string ThisVersion { get; } =
        typeof(RunFacts)
            .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion.Split('+')[0];

    public static string HashOf(Stream data)
    {
        data.Position = 0;
        return Convert.ToHexStringLower(SHA256.HashData(data));
    }

    public static Dictionary<string, string> CodeOf(SearchOptions options)
    {
        Dictionary<string, string> code = [];
        if (options.CustomTask is { } task)
            code[CustomTask] = task.GetType().Name;
        if (options.CustomEnvironment is { } make)
            code[CustomTask] = ClassSlots.NameOf(make);
        if (options.CustomFitness is { } fitness)
            code[CustomTask] = code[CustomFitness] = fitness.GetType().Name;
        if (options.Env is { } environment)
            code[CustomEnvironment] = environment.Launch.Description;
        if (options.Loss is { } loss)
            code[CustomLoss] = loss.GetType().Name;
        if (options.Selection is { } selection)
            code[CustomSelection] = selection.GetType().Name;
        if (options.Crossover is { } crossover)
            code[CustomCrossover] = crossover.GetType().Name;
        if (options.Mutations is [{ } firstMutation, ..])
            code[CustomMutation] = firstMutation.GetType().Name;

        return code;
    }

    public static RunFacts Read(JsonField json)
    {
        string version = json["version"].Text();
        int arithmetic = (int)json["arithmetic"].Whole(0, int.MaxValue);
        string? dataHash = json.Optional("dataHash")?.Text();
        string errorMeaning = json["errorMeaning"].Text();
        var code = json["code"].Items().ToDictionary(part => part["role"].Text(), part => part["type"].Text());

        return new RunFacts(version, arithmetic, dataHash, errorMeaning, code);
    }

    public JObject Write()
    {
        IEnumerable<JObject> code = Code.Select(part => new JObject { ["role"] = part.Key, ["type"] = part.Value });
        return new JObject
        {
            ["version"] = Version,
            ["arithmetic"] = Arithmetic,
            ["dataHash"] = DataHash,
            ["errorMeaning"] = ErrorMeaning,
            ["code"] = new JArray(code),
        };
    }
}
