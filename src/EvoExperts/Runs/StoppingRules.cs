using EvoExperts.Evolution;

namespace EvoExperts.Runs;

/// <summary>
/// The rules that end a search; the first to apply does. A run keeps them, so a bare resume goes on to the same end.
/// </summary>
internal static class StoppingRules
{
    private const string Fact = "stopping";

    /// <summary>
    /// Rules given now replace the run's, except that a generation limit not yet reached stays.
    /// The time counts from the run's start.
    /// </summary>
    public static SearchOptions For(Run run, SearchOptions given, bool isResume)
    {
        SearchOptions kept = run.Json(Fact, ConfigJson.Read, ifAbsent: run.Options);
        if (!isResume || !given.HasStoppingRule)
            return WithRulesOf(kept, given);

        GenerationRecord? last = run.Store.Last();
        int reached = last?.Number ?? -1;
        if (given.Generations < reached)
            throw new InputException($"--generations is the total to reach, and {run.Folder} is already at {reached}.");

        if (given.MaxEnvironmentSteps is not null && !run.Options.GrowsLines)
        {
            throw new InputException(
                $"--max-environment-steps: {run.Folder} does not grow one policy, and cannot keep to a limit of steps. Start a new search with it."
            );
        }

        if (given.MaxEnvironmentSteps < run.Store.LoadPopulation()?.Played.Steps)
            throw new InputException(
                $"--max-environment-steps is the total, and {run.Folder} has already taken {Words.Number(run.Played.Steps)}."
            );

        int? limitAhead = kept.Generations > reached ? kept.Generations : null;
        SearchOptions rules = given with
        {
            Time = given.Time + TimeSpan.FromSeconds(last?.Seconds ?? 0),
            Generations = given.Generations ?? limitAhead,
        };
        Store(run, rules);
        return rules;
    }

    /// <summary>The rule other than time that applies now.</summary>
    public static StopReason? Reached(SearchOptions rules, SearchProgress progress)
    {
        if (progress.Generation >= rules.Generations)
            return StopReason.Generations;
        if (progress.BestFitness <= rules.TargetFitness)
            return StopReason.TargetFitness;
        if (progress.Population.StagnantFor >= rules.Patience)
            return StopReason.Patience;
        if (rules.MaxEnvironmentSteps is { } limit && LineSearch.HasUsedUp(limit, progress.Population))
            return StopReason.EnvironmentSteps;
        if (rules.Termination?.ShouldStop(progress) == true)
            return StopReason.Termination;
        return null;
    }

    private static SearchOptions WithRulesOf(SearchOptions rules, SearchOptions rest) =>
        rest with
        {
            Time = rules.Time,
            Generations = rules.Generations,
            TargetFitness = rules.TargetFitness,
            Patience = rules.Patience,
            MaxEnvironmentSteps = rules.MaxEnvironmentSteps,
        };

    private static void Store(Run run, SearchOptions rules)
    {
        SearchOptions stored = WithRulesOf(rules, new SearchOptions());

        // A longer time would be refused when it is read back.
        if (stored.Time > Setting.LongestTime)
            stored = stored with { Time = Setting.LongestTime };
        run.Store.SetFact(Fact, ConfigJson.Write(stored));
    }
}
