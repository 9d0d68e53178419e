using EvoExperts.Models;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

/// <summary>What a run found.</summary>
internal static class RunSummary
{
    private static readonly (string Path, string Label)[] Scores =
    [
        ("test", "model, on the test rows"), ("singleTest", "single network, on the test rows"), ("estimate", "model, on held-out rows"),
        ("singleEstimate", "champion alone, on held-out rows"), ("baselines.linear", "a linear model, on held-out rows"), ("baselines.constant", "a constant"),
    ];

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

        terminal.Line($"{run.Subject}: {Words.Count(last.Number, "generation")}, {Words.Count(last.Evaluations, "evaluation")}{(last.Failures > 0 ? $", of which {last.Failures} failed" : "")}.");
        terminal.Line($"Champion {last.Hash}: {GenomeView.Outline(run.Store.Genome(last.Hash))}.");
        terminal.Line($"Its fitness is {Words.Number(last.Fitness)}: an error of {Words.Number(last.Error)} ({run.Facts.ErrorMeaning}) plus the price of its size.");
        if (run.Store.Workers() is { Count: > 0 } workers)
            terminal.Line($"Workers: {ProgressView.Shares(workers, last.Evaluations)}.");
        if (run.Outcome is not { } outcome)
            return;
        terminal.Line($"The model averages {outcome["networks"]} networks{((int?)outcome["generation"] == last.Number ? "" : $", and dates from generation {outcome["generation"]}")}:");
        terminal.Table(Scores.Where(score => outcome.SelectToken(score.Path) is not null).Select(score => new[] { score.Label, Scorecard.Describe(outcome.SelectToken(score.Path)!) }));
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
