using EvoExperts.Models;

namespace EvoExperts;

/// <summary>Runs side by side, grouped by their settings. Each group is set against the first.</summary>
public sealed class Comparison : Description
{
    // Searches whose times differ by more than this have not had the same chance.
    private const double FairTimeRatio = 1.5;

    private Comparison(RunGroup[] groups, string scoredOn, List<string> notices)
        : base(ComparisonView.Text(groups, scoredOn, notices), ComparisonView.Json(groups, scoredOn, notices))
    {
        Groups = groups;
        Notices = notices;
        Headline = ComparisonView.Headline(groups, scoredOn);
        ScoredOn = ComparisonView.RowsThatScored(scoredOn);
    }

    /// <summary>In the order of their first runs.</summary>
    public IReadOnlyList<RunGroup> Groups { get; }

    /// <summary>What was left out, or makes the comparison unfair.</summary>
    public IReadOnlyList<string> Notices { get; }

    internal string Headline { get; }

    /// <summary>In words.</summary>
    internal string ScoredOn { get; }

    /// <summary>Compares scores on the test rows if all runs have the same, and otherwise their estimates.</summary>
    /// <exception cref="InputException">A folder is no run, or none has a model.</exception>
    public static Comparison Of(params IEnumerable<string> folders)
    {
        List<string> notices = [];
        ComparedRun[] runs = [.. folders.Select(folder => Read(folder, notices)).OfType<ComparedRun>()];
        if (runs.Length == 0)
            throw new InputException("there is no run with a model to compare. Resume them to their end.");

        bool shareTest = runs.All(run => run.TestHash is not null && run.TestHash == runs[0].TestHash);
        Scores ScoresOf(ComparedRun run) => shareTest ? run.Test! : run.Estimate!;

        List<RunGroup> groups = [];
        foreach (var alike in runs.GroupBy(run => (run.Question, string.Join('\n', run.Settings))))
        {
            ComparedRun[] repeats = WithoutCopies([.. alike], notices);
            groups.Add(new RunGroup(NameOf(repeats[0], runs), repeats, ScoresOf, groups.FirstOrDefault()));
        }

        notices.AddRange(Doubts(runs, shareTest));
        return new Comparison([.. groups], shareTest ? "test" : "estimate", notices);
    }

    private static ComparedRun? Read(string folder, List<string> notices)
    {
        using var run = Runs.Run.Open(folder);
        if (run.Store.Last() is not null && run.Outcome?.Estimate is not null)
            return new ComparedRun(run);

        notices.Add($"Left out {folder}, which has no model yet.");
        return null;
    }

    // A seed gives the same search again, which would only narrow the interval.
    private static ComparedRun[] WithoutCopies(ComparedRun[] alike, List<string> notices)
    {
        ComparedRun[] distinct = [.. alike.DistinctBy(run => run.Seed)];
        foreach (ComparedRun copy in alike.Except(distinct))
            notices.Add(
                $"Left out {copy.Folder}: another run has the same settings and seed. Repeats need other seeds."
            );
        return distinct;
    }

    private static string NameOf(ComparedRun run, ComparedRun[] all)
    {
        ComparedRun[] rivals = [.. all.Where(other => other.Question == run.Question)];
        IEnumerable<string> own = run.Settings.Where(flag => !rivals.All(other => other.Settings.Contains(flag)));
        bool needsSubject = rivals.Length < all.Length;
        string name = string.Join(' ', needsSubject ? own.Prepend(run.Subject) : own);
        return name.Length > 0 ? name : "the shared settings";
    }

    private static IEnumerable<string> Doubts(ComparedRun[] runs, bool shareTest)
    {
        if (runs.Any(run => run.Question != runs[0].Question))
            yield return "The runs learn different things, so only those that learn what the first does are set against it.";
        if (!shareTest && runs.Any(run => run.HeldOutRows != runs[0].HeldOutRows))
            yield return "Their estimates are not of the same rows. For a fair comparison, give all the same --test.";
        if (runs.Where(run => !run.IsComplete).Select(run => run.Folder).Distinct().ToArray() is [_, ..] hasty)
            yield return $"The model is an earlier or a hasty one in {Words.List(hasty)}. A bare resume trains it in full.";

        foreach (var alike in runs.Where(run => run.UnusedRule is not null).GroupBy(run => run.UnusedRule))
            yield return $"The champion has no competitive group, and so never used {alike.Key}, in {Words.List(alike.Select(run => run.Folder))}.";

        double[] seconds = [.. runs.Select(run => run.History[^1].Seconds)];
        if (seconds.Max() > FairTimeRatio * (seconds.Min() + 1))
            yield return $"The searches took from {Words.Number(seconds.Min(), 3)} to {Words.Number(seconds.Max(), 3)} s, so time may explain a difference.";
    }
}
