using EvoExperts.Genomes;
using EvoExperts.Models;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>What a run found, in the words that the terminal and the report share.</summary>
internal static class RunText
{
    private const int MostWorkersNamed = 8;
    private const double NoticeableRise = 1.15;

    private static readonly (string Path, string Label)[] Cards =
    [
        ("test", "model, on the test rows"),
        ("singleTest", "single network, on the test rows"),
        ("estimate", "model, on held-out rows"),
        ("singleEstimate", "champion's trials, on held-out rows"),
        ("baselines.linear", "a linear model, on held-out rows"),
        ("baselines.constant", "a constant"),
    ];

    public static string Outline(Genome genome)
    {
        int hiddenNeurons = genome.Neurons.Count(neuron => neuron.Role == NeuronRole.Hidden);
        int gatingLinks = genome.Links.Count(link => link.Label == LinkLabel.Gating);

        string[] counts =
        [
            Words.Count(genome.ParameterCount, "parameter"),
            Words.Count(hiddenNeurons, "hidden neuron"),
            Words.Count(genome.Topology.Groups.Count, "competitive group"),
            Words.Count(gatingLinks, "gating link"),
        ];
        int delayedLinks = genome.Links.Count(link => link.Delay > 0);
        return string.Join(", ", delayedLinks > 0 ? [.. counts, Words.Count(delayedLinks, "delayed link")] : counts);
    }

    public static string? WorkerShares(Run run, long evaluations)
    {
        List<string> shares = [];
        foreach ((string name, long evaluated) in run.Store.Workers())
        {
            string share = Words.Percent((double)evaluated / evaluations);
            shares.Add($"{name} {share}");
        }

        return shares.Count > 0 ? Words.List(shares, MostWorkersNamed) : null;
    }

    public static IEnumerable<string> Sentences(Run run, GenerationRecord last)
    {
        yield return EffortSentence(run, last);
        yield return ChampionSentence(run, last);
        yield return FitnessSentence(run, last);

        if (WorkerShares(run, last.Evaluations) is { } shares)
            yield return $"Workers: {shares}.";
        if (run.Outcome is not { } outcome)
            yield break;

        if ((int?)outcome["generation"] == last.Number && DeadPartsSentence(outcome) is { } deadParts)
            yield return deadParts;
        if ((int?)outcome["stalledSince"] is { } since)
            yield return $"The search has not gained since generation {since}, so more time is unlikely to help much.";
        foreach (JToken notice in outcome["notices"] ?? new JArray())
            yield return $"{notice}";
        if (!run.HasRows)
        {
            yield return run.IsControl ? PolicySentence(outcome) : OwnScoreSentence(outcome);
            yield break;
        }

        if (!run.Options.Readable)
            yield return EstimateSentence(run, outcome);
        if (ClassScores.Describe(outcome["test"] ?? outcome["estimate"]) is { } byClass)
            yield return $"On {(outcome["test"] is null ? "held-out" : "the test")} rows: {byClass}";
        yield return ModelSentence(run, outcome, last);
    }

    public static string[][] Scores(Run run)
    {
        if (run.Outcome is not { } outcome || !run.HasRows)
            return [];

        List<string[]> scores = [];
        foreach ((string path, string label) in Cards)
        {
            // A readable model is a single network anyway.
            bool repeatsTheModel = run.Options.Readable && path.StartsWith("single", StringComparison.Ordinal);
            if (!repeatsTheModel && outcome.SelectToken(path) is JObject card)
                scores.Add([label, Scorecard.Describe(card)]);
        }

        return [.. scores];
    }

    private static string EffortSentence(Run run, GenerationRecord last)
    {
        string generations = Words.Count(last.Number, "generation");
        string evaluations = Words.Count(last.Evaluations, "evaluation");
        string failures = last.Failures > 0 ? $", of which {Words.Number(last.Failures)} failed" : "";
        return $"{run.Subject}: {generations}, {evaluations}{failures}.";
    }

    private static string ChampionSentence(Run run, GenerationRecord last)
    {
        Genome champion = run.Store.Genome(last.Hash);
        return $"Champion {last.Hash}: {Outline(champion)}.";
    }

    private static string FitnessSentence(Run run, GenerationRecord last)
    {
        string fitness = Words.Number(last.Fitness);
        string error = Words.Number(last.Error);
        string steps = Words.Count(run.SetupOf(last).Steps, "step");
        return $"Its fitness is {fitness}: an error of {error} after {steps} ({run.Facts.ErrorMeaning}) "
            + "plus the price of its design.";
    }

    private static string EstimateSentence(Run run, JObject outcome)
    {
        if (outcome["estimate"] is not JObject estimate || estimate["interval"] is null)
            return "The held-out rows also chose the model, so its scores on them may flatter.";

        string rows = Words.Count((long?)estimate["rows"] ?? 0, "row");
        string caveat = run.Options.From is null ? "" : " (unless the starting genome was bred on them)";
        return $"Held-out scores are from {rows} that chose nothing{caveat}, with a 95% interval for new rows.";
    }

    private static string PolicySentence(JObject outcome)
    {
        JToken card = outcome["estimate"] ?? new JObject();
        long episodes = (long?)card["episodes"] ?? 0;
        string where =
            episodes == 1 ? "from the task's one start" : $"on {Words.Count(episodes, "episode")} that chose nothing";
        return $"The policy, made after generation {outcome["generation"]}, has {Scorecard.Describe(card)} {where}.";
    }

    private static string OwnScoreSentence(JObject outcome) =>
        $"The model, made after generation {outcome["generation"]}, has the "
        + $"{Scorecard.Describe(outcome["estimate"] ?? new JObject())}, by which it was also chosen.";

    private static string? DeadPartsSentence(JObject outcome)
    {
        int removed = (int?)outcome["deadPartsRemoved"] ?? 0;
        if (removed == 0)
            return null;

        double ratio = (double?)outcome["lossWithoutDeadParts"] ?? 1;
        string cost = ratio > NoticeableRise ? $", at {Words.Number(ratio, 2)} times the training loss" : "";
        return $"Once trained it had {Words.Count(removed, "dead part")} (members that never led, gates that never "
            + $"moved). {Run.ChampionFile} does without{cost}.";
    }

    private static string ModelSentence(Run run, JObject outcome, GenerationRecord last)
    {
        JToken? networks = outcome["networks"];
        JToken? generation = outcome["generation"];

        bool isCurrent = (int?)generation == last.Number;
        string age = isCurrent ? "" : $", and dates from generation {generation}";
        string model = run.Options.Readable ? "is the one that explain prints" : $"averages {networks} networks";
        return $"The model {model}{age}:";
    }
}
