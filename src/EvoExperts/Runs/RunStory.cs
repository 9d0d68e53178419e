using EvoExperts.Genomes;
using EvoExperts.Models;

namespace EvoExperts.Runs;

/// <summary>What a run found, in the words that the terminal and the report share.</summary>
internal static class RunStory
{
    private static readonly (string Path, string Label)[] Cards =
    [
        ("test", "model, on the test rows"), ("singleTest", "single network, on the test rows"), ("estimate", "model, on held-out rows"),
        ("singleEstimate", "champion's trials, on held-out rows"), ("baselines.linear", "a linear model, on held-out rows"), ("baselines.constant", "a constant"),
    ];

    public static string Outline(Genome genome) => $"{Words.Count(genome.ParameterCount, "parameter")}, {Words.Count(genome.Neurons.Count(neuron => neuron.Role == NeuronRole.Hidden), "hidden neuron")}, "
        + $"{Words.Count(genome.Topology.Groups.Count, "competitive group")}, {Words.Count(genome.Links.Count(link => link.Label == LinkLabel.Gating), "gating link")}";

    public static string? WorkerShares(Run run, long evaluations) =>
        run.Store.Workers() is { Count: > 0 } workers ? Words.List(workers.Select(worker => $"{worker.Name} {Words.Percent((double)worker.Evaluations / evaluations)}"), 8) : null;

    public static IEnumerable<string> Sentences(Run run, GenerationRecord last)
    {
        yield return $"{run.Subject}: {Words.Count(last.Number, "generation")}, {Words.Count(last.Evaluations, "evaluation")}{(last.Failures > 0 ? $", of which {Words.Number(last.Failures)} failed" : "")}.";
        yield return $"Champion {last.Hash}: {Outline(run.Store.Genome(last.Hash))}.";
        yield return $"Its fitness is {Words.Number(last.Fitness)}: an error of {Words.Number(last.Error)} ({run.Facts.ErrorMeaning}) plus the price of its size.";
        if (WorkerShares(run, last.Evaluations) is { } shares)
            yield return $"Workers: {shares}.";
        if (run.Outcome is { } outcome)
            yield return $"The model averages {outcome["networks"]} networks{((int?)outcome["generation"] == last.Number ? "" : $", and dates from generation {outcome["generation"]}")}:";
    }

    public static string[][] Scores(Run run) => run.Outcome is not { } outcome ? []
        : [.. Cards.Where(card => outcome.SelectToken(card.Path) is not null).Select(card => new[] { card.Label, Scorecard.Describe(outcome.SelectToken(card.Path)!) })];
}
