using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>A comparison as the tables that the terminal and the page share, and as JSON.</summary>
internal static class ComparisonView
{
    public const string Caveat =
        "Intervals are 95%, over seeds. They show the luck of the search, and not that of the rows or episodes that score it.";

    public static Printout Text(RunGroup[] groups, string scoredOn, List<string> notices)
    {
        var text = new Printout();
        text.Line(Headline(groups, scoredOn));
        text.Table(GroupRows(groups));
        text.Line(Caveat);
        text.Line();
        text.Table(RunRows(groups));
        text.Line(SharedSentence(groups));
        text.Notices(notices);
        return text;
    }

    public static JObject Json(RunGroup[] groups, string scoredOn, List<string> notices) =>
        new()
        {
            ["scoredOn"] = scoredOn,
            ["groups"] = new JArray(groups.Select(GroupJson)),
            ["sharedSettings"] = new JArray(SharedSettings(groups)),
            ["notices"] = new JArray(notices),
        };

    public static string Headline(IReadOnlyList<RunGroup> groups, string scoredOn)
    {
        string runs = Words.Count(groups.Sum(group => group.Runs.Length), "run");
        string subjects = Words.List(groups.Select(group => group.Runs[0].Subject).Distinct());
        return $"{runs} of {subjects}, by {RowsThatScored(scoredOn)}:";
    }

    public static string RowsThatScored(string scoredOn) => scoredOn == "test" ? "their test rows" : "their estimates";

    public static string SharedSentence(IReadOnlyList<RunGroup> groups) =>
        SharedSettings(groups) is [_, ..] shared
            ? $"All runs have: {string.Join(", ", shared)}."
            : "The runs share no setting.";

    public static string[][] GroupRows(IReadOnlyList<RunGroup> groups)
    {
        static string[] Row(RunGroup group) =>
            [
                group.Name,
                $"{group.Runs.Length}",
                $"{MeasureOf(group)} {Figure(group.Mean, group.Interval)}",
                group.Difference is { } difference ? Figure(difference, group.DifferenceInterval) : "",
                group.Verdict ?? "",
            ];
        return
        [
            ["settings", "runs", "mean", "against the first", ""],
            .. groups.Select(Row),
        ];
    }

    public static string[][] RunRows(IReadOnlyList<RunGroup> groups)
    {
        static IEnumerable<string[]> Rows(RunGroup group) =>
            group.Runs.Zip(group.Metrics, (run, metric) =>
                new[]
                {
                    run.Folder,
                    group.Name,
                    $"{run.Seed}",
                    $"{run.History[^1].Number}",
                    $"{run.History[^1].Evaluations}",
                    Words.Number(run.History[^1].Seconds, 3),
                    $"{run.History[^1].Parameters}",
                    $"{metric}",
                }
            );
        return
        [
            ["run", "settings", "seed", "generations", "evaluations", "seconds", "parameters", "score"],
            .. groups.SelectMany(Rows),
        ];
    }

    public static string MeasureOf(RunGroup group) => group.Metrics[0].MeasureName;

    private static string[] SharedSettings(IReadOnlyList<RunGroup> groups) =>
        Array.FindAll(groups[0].Runs[0].Settings, flag => groups.All(group => group.Runs[0].Settings.Contains(flag)));

    private static string Figure(double value, (double Low, double High)? interval) =>
        Words.Number(value) + Intervals.Describe(interval);

    private static JObject GroupJson(RunGroup group) =>
        new()
        {
            ["name"] = group.Name,
            ["metric"] = group.MetricName,
            ["mean"] = group.Mean,
            ["interval"] = Intervals.ToJson(group.Interval),
            ["difference"] = group.Difference,
            ["differenceInterval"] = Intervals.ToJson(group.DifferenceInterval),
            ["verdict"] = group.Verdict,
            ["runs"] = new JArray(group.Runs.Zip(group.Scores, RunJson)),
        };

    private static JObject RunJson(ComparedRun run, double score) =>
        new()
        {
            ["run"] = run.Folder,
            ["seed"] = run.Seed,
            ["score"] = score,
            ["generations"] = run.History[^1].Number,
            ["evaluations"] = run.History[^1].Evaluations,
            ["seconds"] = run.History[^1].Seconds,
            ["parameters"] = run.History[^1].Parameters,
        };
}
