using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

/// <summary>What a run found.</summary>
internal static class RunSummary
{
    public static JObject Json(Run run, GenerationRecord? shown)
    {
        GenerationRecord? last = run.Store.Last();
        Intake intake = Intake.Of(run);
        var json = new JObject
        {
            ["run"] = run.Folder,
            ["generations"] = last?.Number ?? 0,
            ["evaluations"] = last?.Evaluations ?? 0,
            ["failures"] = last?.Failures ?? 0,
            ["champion"] = shown is null ? null : ChampionJson(shown),
            ["model"] = run.Outcome,
            ["reading"] = new JArray(intake.Reading),
            ["notices"] = new JArray(intake.Notices),
        };

        if (run.Encoder.Schema.IsPolicy)
        {
            Tally played = run.Played;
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
            ["steps"] = run.ExamOf(record).Steps,
        };

    public static void Print(Terminal terminal, Run run)
    {
        PrintResult(terminal, run);
        List<string> notices = Intake.Of(run).Notices;
        if (notices.Count > 0)
            terminal.Line("Notices:");
        notices.ForEach(notice => terminal.Line($"  - {notice}"));
    }

    private static void PrintResult(Terminal terminal, Run run)
    {
        if (run.Store.Last() is not { } last)
        {
            terminal.Line($"{run.Folder}: no generation has finished yet.");
            return;
        }

        foreach (string sentence in RunStory.Sentences(run, last))
            terminal.Line(sentence);

        string[][] scores = RunStory.Scores(run);
        if (scores.Length > 0)
            terminal.Table(scores);
    }

    public static void PrintNextSteps(Terminal terminal, Run run)
    {
        string folder = Terminal.Quoted(run.Folder);
        string[] explain = [$"evoexperts explain {folder}", "the experts, as rules that you can read"];
        string[] inspect = [$"evoexperts inspect {folder}", "the generations and the champion"];
        string[] report = [$"evoexperts report {folder}", "the same in pictures"];
        string[] replay = [$"evoexperts replay {folder}", "watch it learn"];
        string[] predict = [$"evoexperts predict {folder} --data FILE", "use the model"];
        string[] resume = [$"evoexperts resume {folder} --time 10m", "search on"];
        string[] tryOut = run.Options.Data is null ? replay : predict;
        string[] act = [$"evoexperts act {folder}", "use the policy"];

        terminal.Line("Next:");
        terminal.Table(
            run.Encoder.Schema.IsPolicy
                ? [explain, inspect, report, replay, act, resume]
                : [explain, inspect, report, tryOut, resume]
        );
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
