using EvoExperts.Genomes;
using EvoExperts.Models;

namespace EvoExperts.Runs;

/// <summary>What a run found, in the words that the terminal and the report share.</summary>
internal static class RunText
{
    private const int MostWorkersNamed = 8;
    private const double NoticeableRise = 1.15;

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

    public static IEnumerable<(string Name, long Evaluations, string Share)> Workers(Run run, long evaluations)
    {
        foreach ((string name, long evaluated) in run.Store.Workers())
            yield return (name, evaluated, Words.Percent((double)evaluated / evaluations));
    }

    public static string? WorkerShares(Run run, long evaluations)
    {
        string[] shares = [.. Workers(run, evaluations).Select(worker => $"{worker.Name} {worker.Share}")];
        return shares.Length > 0 ? Words.List(shares, MostWorkersNamed) : null;
    }

    public static IEnumerable<string> OfTheSearch(Run run, GenerationRecord last)
    {
        yield return EffortSentence(run, last);
        yield return ChampionSentence(run, last);
        yield return FitnessSentence(run, last);

        if (UnusedRule(run, last) is { } rule)
            yield return $"It has no competitive group, so it never used {rule}. --min-experts 2 keeps one.";
        if (WorkerShares(run, last.Evaluations) is { } shares)
            yield return $"Workers: {shares}.";
        if (run.Outcome is not { } outcome)
            yield break;

        if (outcome.Generation == last.Number && !last.IsRules && DeadPartsSentence(outcome) is { } deadParts)
            yield return deadParts;
        if (run.Options.Data is not null && Outlook.Of(run.Store.History()) is { } outlook)
            yield return outlook;
        else if (outcome.StalledSince is { } since)
            yield return $"The search has not gained since generation {since}, so more time is unlikely to help much.";
    }

    /// <summary>For a model of rows, the last leads to its <see cref="ScoreTable"/>.</summary>
    public static IEnumerable<string> OfTheModel(Run run, GenerationRecord last)
    {
        if (run.Outcome is not { } outcome)
            yield break;

        foreach (string notice in outcome.Notices)
            yield return notice;
        if (outcome.Estimate is not { } estimate)
            yield break;
        if (estimate.Measure is Measure.MeanReturn or Measure.Score)
        {
            yield return SentenceWithoutRows(outcome.Generation, estimate, run.Options.GrowsLines);
            if (estimate.Measure == Measure.MeanReturn && outcome.Generation > 0)
                yield return $"The best of generation 0 had {Words.Number(0 - run.Generation(0).Error)} in the search.";
            yield break;
        }

        if (!run.Options.Readable || estimate.Interval is not null)
            yield return EstimateSentence(run, estimate);

        Scores surest = outcome.Test ?? estimate;
        if ((surest.DescribeClasses() ?? surest.DescribeTargets()) is { } parts)
            yield return $"On {(outcome.Test is null ? "held-out" : "the test")} rows: {parts}";

        if (HeldOutEvaluation.TryRead(run) is { } evaluation)
        {
            foreach (string sentence in EvaluationText.InBrief(evaluation))
                yield return sentence;
        }

        foreach (string sentence in outcome.From?.Sentences(outcome.Test) ?? [])
            yield return sentence;

        string age = outcome.Generation == last.Number ? "" : $", and dates from generation {outcome.Generation}";
        string withRules = run.Rules?.ShareOfVote is > 0 and < 1 and var share
            ? $", of which the rules have {Words.Percent(Math.Round(share, 2))} of the vote"
            : "";
        string model = run.ServesRules
            ? "is the one that explain prints"
            : $"averages {Words.Count(outcome.Networks, "network")}{withRules}";
        yield return $"The model {model}{age}:";
    }

    /// <summary>In words, the learning rule that the user chose, if the champion has no group to learn by it.</summary>
    public static string? UnusedRule(Run run, GenerationRecord last)
    {
        bool hasChosen = run.Options.EvolveRules
            ? !run.IsControl
            : run.Options.Rule is not (null or LearningRule.Gradient);
        if (!hasChosen || run.Store.Genome(last.Hash).Topology.Groups.Count > 0)
            return null;

        return run.Options.EvolveRules
            ? "any learning rule for groups"
            : $"the rule {Words.Of(run.Options.Rule!.Value)}";
    }

    public static string SentenceWithoutRows(int generation, Scores estimate, bool isOfLines)
    {
        if (estimate.Measure == Measure.Score)
            return $"The model, made after generation {generation}, has the {estimate}, by which it was also chosen.";

        string where =
            estimate.Count == 1 && !isOfLines
                ? "from the task's one start"
                : $"on {Words.Count(estimate.Count, "episode")} that chose nothing";
        return $"The policy, made after generation {generation}, has {estimate} {where}.";
    }

    private static string EffortSentence(Run run, GenerationRecord last)
    {
        string generations = Words.Count(last.Number, "generation");
        string evaluations = Words.Count(last.Evaluations, "evaluation");
        string failures = last.Failures > 0 ? $", of which {Words.Number(last.Failures)} failed" : "";
        string steps = run.Options.GrowsLines ? $", in {Words.Count(run.Played.Steps, "step")} of the environment" : "";
        return $"{run.Subject}: {generations}, {evaluations}{failures}{steps}.";
    }

    private static string ChampionSentence(Run run, GenerationRecord last)
    {
        Genome champion = run.Store.Genome(last.Hash);
        return last.IsRules
            ? $"Champion {last.Hash}, a set of rules: {Outline(champion)}. {Run.ChampionFile} holds the best network."
            : $"Champion {last.Hash}: {Outline(champion)}.";
    }

    private static string FitnessSentence(Run run, GenerationRecord last)
    {
        string fitness = Words.Number(last.Fitness);
        string error = Words.Number(last.Error);
        string training =
            run.Options.GrowsLines ? $" on {Words.Count(run.SetupOf(last).Number, "episode")}"
            : last.IsRules ? ""
            : $" after {Words.Count(run.SetupOf(last).Steps, "step")}";
        return $"Its fitness is {fitness}: an error of {error}{training} ({run.Facts.ErrorMeaning}) plus its size penalty.";
    }

    private static string EstimateSentence(Run run, Scores estimate)
    {
        if (estimate.Interval is null)
            return "The held-out rows also chose the model, so its scores on them may flatter.";

        string rows = run.Options.Horizon is { } horizon
            ? $"{Words.Count(estimate.Count, "forecast")} of the latest rows, up to {horizon} ahead,"
            : Words.Count(estimate.Count, "row");
        string caveat = run.Options.From is null ? "" : " (unless the starting genome was bred on them)";
        return $"Held-out scores are from {rows} that chose nothing{caveat}, with a 95% interval for new rows.";
    }

    private static string? DeadPartsSentence(RunOutcome outcome)
    {
        int removed = outcome.DeadPartsRemoved;
        if (removed == 0)
            return null;

        double ratio = outcome.LossWithoutDeadParts;
        string cost = ratio > NoticeableRise ? $", at {Words.Number(ratio, 2)} times the training loss" : "";
        return $"Once trained it had {Words.Count(removed, "dead part")} (members that never led, gates that never "
            + $"moved). {Run.ChampionFile} does without{cost}.";
    }
}
