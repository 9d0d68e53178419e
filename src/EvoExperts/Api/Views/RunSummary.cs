using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>What a run found.</summary>
internal static class RunSummary
{
    public static JObject Json(Run run, GenerationRecord? shown)
    {
        GenerationRecord? last = run.Store.Last();
        var json = new JObject
        {
            ["run"] = run.Folder,
            ["generations"] = last?.Number ?? 0,
            ["evaluations"] = last?.Evaluations ?? 0,
            ["failures"] = last?.Failures ?? 0,
            ["champion"] = shown is null ? null : ChampionJson(shown),
            ["model"] = run.Json(RunOutcome.Fact, stored => stored.Token, ifAbsent: null),
        };
        json.Merge(RunNotices.Of(run).ToJson());

        if (run.IsControl)
        {
            EpisodeCount played = run.Played;
            json["episodes"] = played.Episodes;
            json["environmentSteps"] = played.Steps;
        }

        List<(string Name, long Evaluations)> workers = run.Store.Workers();
        if (workers.Count > 0)
        {
            json["remoteEvaluations"] = workers.Sum(worker => worker.Evaluations);
            json["workers"] = new JObject(workers.Select(worker => new JProperty(worker.Name, worker.Evaluations)));
        }

        return json;
    }

    public static JObject HistoryJson(Run run, GenerationRecord record) =>
        new()
        {
            ["generation"] = record.Number,
            ["hash"] = record.Hash,
            ["fitness"] = record.Fitness,
            ["median"] = record.Median,
            ["parameters"] = record.Parameters,
            ["species"] = record.Species,
            ["evaluations"] = record.Evaluations,
            ["steps"] = run.SetupOf(record).Steps,
        };

    public static void Print(Printout text, Run run)
    {
        PrintResult(text, run);
        text.Notices(RunNotices.Of(run).Notices);
    }

    private static void PrintResult(Printout text, Run run)
    {
        if (run.Store.Last() is not { } last)
        {
            text.Line($"{run.Folder}: no generation has finished yet.");
            foreach (string notice in run.Outcome?.Notices ?? [])
                text.Line(notice);
            return;
        }

        foreach (string sentence in RunText.OfTheSearch(run, last).Concat(RunText.OfTheModel(run, last)))
            text.Line(sentence);

        if (ScoreTable.Rows(run) is [_, ..] scores)
            text.Table(scores.Select(row => row.Cells));
    }

    public static string Announcement(Run run, int threadCount)
    {
        if (run.Options.GrowsLines)
        {
            string rules = string.Join(" and ", run.LineSettings.Rules.Select(Words.Of));
            return $"Searching in {run.Folder}: a linear policy learns by {rules}, and grows where it stalls, on {Words.Count(threadCount, "thread")}.";
        }

        long length = run.SetupOf(run.Store.Last()).Steps;
        string steps = Words.Count(length, "step") + (length < run.MostSteps ? " at first" : "");
        string threads = Words.Count(threadCount, "thread");
        string trials =
            run.IsControl ? $" in {run.Problem.Trials} lanes"
            : run.HasRows ? $" {run.Problem.Trials} times"
            : "";
        return $"Searching in {run.Folder}: {run.Settings.Population} genomes a generation, "
            + $"each trained{trials} for {steps}, on {threads}.";
    }

    private static JObject ChampionJson(GenerationRecord record) =>
        new()
        {
            ["hash"] = record.Hash,
            ["fitness"] = record.Fitness,
            ["parameters"] = record.Parameters,
            ["error"] = record.Error,
        };
}
