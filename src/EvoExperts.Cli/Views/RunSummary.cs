using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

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
            ["champion"] = shown is null ? null : new JObject { ["hash"] = shown.Hash, ["fitness"] = shown.Fitness, ["parameters"] = shown.Parameters, ["error"] = shown.Error },
            ["model"] = run.Outcome,
        };
        if (run.Store.Workers() is { Count: > 0 } workers)
            (json["remoteEvaluations"], json["workers"]) = (workers.Sum(worker => worker.Evaluations), new JObject(workers.Select(worker => new JProperty(worker.Name, worker.Evaluations))));
        return json;
    }

    public static JObject Json(GenerationRecord record) => new()
    {
        ["generation"] = record.Number,
        ["hash"] = record.Hash,
        ["fitness"] = record.Fitness,
        ["median"] = record.Median,
        ["parameters"] = record.Parameters,
        ["species"] = record.Species,
        ["evaluations"] = record.Evaluations,
    };

    public static void Print(Terminal terminal, Run run)
    {
        if (run.Store.Last() is not { } last)
        {
            terminal.Line($"{run.Folder}: no generation has finished yet.");
            return;
        }

        foreach (string sentence in RunStory.Sentences(run, last))
            terminal.Line(sentence);
        if (RunStory.Scores(run) is { Length: > 0 } scores)
            terminal.Table(scores);
    }

    public static void PrintNextSteps(Terminal terminal, Run run)
    {
        string folder = Terminal.Quoted(run.Folder);
        terminal.Line("Next:");
        terminal.Table([
            [$"evoexperts inspect {folder}", "the generations and the champion"],
            [$"evoexperts report {folder}", "the same in pictures"],
            run.Options.Data is null ? [$"evoexperts replay {folder}", "watch it learn"] : [$"evoexperts predict {folder} --data FILE", "use the model"],
            [$"evoexperts resume {folder} --time 10m", "search on"]]);
    }
}
