using EvoExperts.Models;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>All that a comparison needs of one run.</summary>
internal sealed class ComparedRun
{
    private const int HashDigits = 6;

    // These say where things are or how fast they go, or they tell repeats apart.
    private static readonly string[] NoSettings =
    [
        "data",
        "test",
        "seed",
        "threads",
        "vectorBits",
        "out",
        "finalRounds",
    ];

    public ComparedRun(Run run)
    {
        Folder = run.Folder;
        Seed = run.Options.Seed;
        History = run.Store.History();
        StepsPlayed = run.Store.StepsPlayed();
        UnusedRule = RunText.UnusedRule(run, History[^1]);
        RunOutcome? outcome = run.Outcome;
        Estimate = outcome?.Estimate;
        Test = outcome?.Test is { Measure: not Measure.None } scored ? scored : null;
        IsComplete = outcome is { IsComplete: true } && outcome.Generation == History[^1].Number;

        Subject = run.Facts.DataHash is { } hash ? $"{run.Subject} ({hash[..HashDigits]})" : run.Subject;
        IEnumerable<string> targets = run.Encoder.FileSchema.Targets.Select(target => target.Name);
        Question = string.Join('\n', [run.Facts.DataHash ?? run.Subject, $"{Estimate?.Measure}", .. targets]);
        HeldOutRows =
            $"{run.Options.Stream} {run.Options.Horizon} {run.Options.Group} {run.Options.Readable} {run.Store.Format.HasSchedule}";
        if (Test is not null)
        {
            using FileStream test = Files.OpenRead(Path.Combine(run.Folder, Run.TestFile));
            TestHash = RunFacts.HashOf(test);
        }

        JObject config = ConfigJson.Write(run.Options);
        Settings =
        [
            .. Setting
                .All.Where(setting => !NoSettings.Contains(setting.Key))
                .Select(setting => Flag(setting, config))
                .OfType<string>(),
            .. run.Facts.Code.Select(part => $"{part.Key} {part.Value}"),
            $"release {run.Facts.Version}",
        ];
    }

    public string Folder { get; }

    public long Seed { get; }

    public List<GenerationRecord> History { get; }

    /// <summary>Of an environment, by generation. An earlier release stored none.</summary>
    public Dictionary<int, long> StepsPlayed { get; }

    /// <summary>Null unless it was given a rule that its champion has no use for.</summary>
    public string? UnusedRule { get; }

    public Scores? Estimate { get; }

    public Scores? Test { get; }

    public string? TestHash { get; }

    /// <summary>Whether its model is of its last generation, and was trained in full.</summary>
    public bool IsComplete { get; }

    public string Subject { get; }

    /// <summary>The same for runs whose scores mean the same.</summary>
    public string Question { get; }

    /// <summary>The same for runs that hold rows out in the same way.</summary>
    public string HeldOutRows { get; }

    /// <summary>As flags.</summary>
    public string[] Settings { get; }

    private static string? Flag(Setting setting, JObject config) =>
        config[setting.Key] switch
        {
            JValue { Value: null } => null,
            JValue { Value: bool isOn } when setting.Form is null => isOn ? setting.Flag : null,
            var value => $"{setting.Flag} {(string?)value}",
        };
}
