using EvoExperts.Data;
using EvoExperts.Readable;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Legacy;

/// <summary>Where a stored run's version becomes a <see cref="RunFormat"/>. No other code knows what a version means.</summary>
internal static class RunVersions
{
    private const int MostRowsInTwoRepeats = 20_000;
    private const int StepsPerEarlyRow = 16;
    private const int LeastEarlyRows = 100;
    private const int OtherTasksSteps = 4000;

    private static readonly Dictionary<string, int> StepsOfVersion1 = new()
    {
        ["bit-switch"] = 2000,
        ["bit-switch-one-hot"] = 2000,
        ["xor"] = 400,
        ["mux-6"] = 1200,
        ["mux-20"] = 16_000,
        ["what-where"] = 2000,
        ["piecewise"] = 6000,
        ["regimes"] = 6000,
    };

    /// <summary>Versions 3 to 5 differ only in what their schemas and genomes may hold, which those say themselves.</summary>
    public static RunFormat Describe(int version)
    {
        int newest = RunFormat.Current.Version;
        if (version > newest)
            throw new InputException(
                $"evoexperts.run version {version} is newer than this release reads (up to {newest}). Update EvoExperts."
            );

        var format = new RunFormat(version);
        if (version < 6)
            format = format with
            {
                RulesFor = (source, stored) => new LinearRuleProblem(source, stored ?? ReadableEncoding.For(source)),
                TellsTruncation = false,
            };

        if (version < 3)
        {
            format = format with
            {
                RowsOf = WithoutHoldout,
                HasSchedule = false,
                NoticeOnExtending =
                    "This run began with an earlier release, so it keeps its folds and the length of its trainings. "
                    + "A new search --from it gains more from a long time.",
            };
        }

        return version < 2 ? format with { AdjustTask = AsInVersion1 } : format;
    }

    /// <summary>Why scores made now may differ from the recorded ones, if they may.</summary>
    public static string? ArithmeticNotice(RunFacts facts) =>
        facts.Arithmetic == LaneNetwork.Arithmetic
            ? null
            : $"This run was made by EvoExperts {facts.Version} with arithmetic {facts.Arithmetic}, "
                + $"and this release has arithmetic {LaneNetwork.Arithmetic}, which rounds differently.";

    private static TableRows WithoutHoldout(RawTable table)
    {
        int repeats = table.Rows <= MostRowsInTwoRepeats ? 2 : 1;
        return new TableRows(Holdout: [], LaneNetwork.Lanes / repeats, repeats)
        {
            EarlyRowsFor = steps => (int)(steps / StepsPerEarlyRow) + LeastEarlyRows,
            ForeseesAveraging = false,
        };
    }

    /// <summary>Each task had a length and a scored part of its own.</summary>
    private static GeneratedTask AsInVersion1(GeneratedTask task) =>
        task with
        {
            Steps = StepsOfVersion1.GetValueOrDefault(task.Name, OtherTasksSteps),
            ScoredWindows = task.Name == "regimes" ? Problem.Windows * 2 / 3 : Problem.Windows / 10,
        };
}
