using EvoExperts.Evolution;
using Newtonsoft.Json;

namespace EvoExperts.Runs;

/// <summary>The rules that end a search; the first to apply does. A run keeps them, so a bare resume goes on to the same end.</summary>
internal static class StoppingRules
{
    /// <summary>Rules given now replace the run's, except that a generation limit not yet reached stays. The time counts from the run's start.</summary>
    public static SearchOptions For(Run run, SearchOptions given, bool isResume)
    {
        SearchOptions kept = run.Store.Fact("stopping") is null ? run.Options : run.Json("stopping", ConfigJson.Read);
        if (!isResume || !given.HasStoppingRule)
            return given with { Time = kept.Time, Generations = kept.Generations, TargetFitness = kept.TargetFitness, Patience = kept.Patience };
        GenerationRecord? last = run.Store.Last();
        if (given.Generations < last?.Number)
            throw new InputException($"--generations is the total to reach, and {run.Folder} is already at {last.Number}.");
        TimeSpan? total = given.Time + TimeSpan.FromSeconds(last?.Seconds ?? 0);
        SearchOptions rules = given with { Time = total, Generations = given.Generations ?? (kept.Generations > (last?.Number ?? -1) ? kept.Generations : null) };
        var stored = new SearchOptions { Time = total > Setting.LongestTime ? Setting.LongestTime : total, Generations = rules.Generations, TargetFitness = rules.TargetFitness, Patience = rules.Patience };
        run.Store.SetFact("stopping", ConfigJson.Write(stored).ToString(Formatting.None));
        return rules;
    }

    /// <summary>The rule other than time that applies now, in words.</summary>
    public static string? Reached(SearchOptions rules, SearchProgress progress) =>
        progress.Generation >= rules.Generations ? "generations"
        : progress.BestFitness <= rules.TargetFitness ? "target fitness"
        : progress.Population.StagnantFor >= rules.Patience ? "patience"
        : rules.Termination?.ShouldStop(progress) == true ? "termination" : null;
}
