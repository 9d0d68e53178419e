using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Readable;

namespace EvoExperts.Runs;

/// <summary>Puts a run's readable models into the words that explain and the report share.</summary>
internal sealed class Explainer
{
    // A run that has done less than this for readable models gets the rest on the spot, while it still gains.
    private const long LeastWork = 3_000_000_000;

    private readonly Run run;
    private readonly Explanation all;
    private readonly bool isStored;
    private readonly bool hasGoneOn;

    public Explainer(Run run, Population population)
    {
        this.run = run;
        Explanation? stored = run.Options.GrowsLines ? LineRules.Of(run, population) : Stored(population);
        isStored = stored is not null;
        hasGoneOn = run.Outcome?.Generation < population.Generation;
        all = stored
            ?? (
                run.Options.Readable
                    ? OfTheSearch(population)
                    : TakingTurns(population) ?? BesideTheSearch(population.Readable)
            );
    }

    /// <summary>Null for a policy.</summary>
    private RuleProblem? Rows => run.IsControl ? null : run.Readable as RuleProblem;

    public static Explainer Of(Run run)
    {
        if (!run.HasRules)
            throw new InputException($"{run.Folder}: a fitness function has no rows to find rules in. Use inspect.");

        // This refuses a run without a finished generation, so there is a population to load.
        run.Generation(null);
        return new Explainer(run, run.Store.LoadPopulation()!);
    }

    /// <summary>Of the model with so many experts, or else of the simplest that is about as good as any.</summary>
    public RulesReport Describe(int? experts = null)
    {
        Candidate shown = experts is { } wanted ? WithExperts(wanted) : all.Chosen;
        Candidate? outline = Rows is null || all.IsDistilled ? null : all.Outline;
        var report = new RulesReport(shown, all, Headline(shown))
        {
            Problem = Rows,
            Outline = shown == all.Chosen && outline is not null ? [.. Describe(outline)] : [],
            MainRegimes = outline?.Experts,
            Advice = all.IsBrief && !run.Options.Readable ? Advice() : null,
            Test = run.Options.Test is null ? null : TestOf(shown.Model.Build()),
            FullEstimate = run.Options.Readable ? null : run.Outcome?.Estimate,
            Memories = MemoryWords.Of(run.NamedGenome(run.Generation(null))),
        };
        if (run.Options.GrowsLines)
            return report with { Verdict = [.. LineRules.Verdict(report)], EstimatedOn = "episodes" };

        return report with
        {
            Verdict = [.. new Verdict(run, report, isStored, hasGoneOn).Sentences()],
        };
    }

    // A search that has gone on has better rules than those stored, but what is served must be what is shown.
    private Explanation? Stored(Population population)
    {
        if (run.Rules is not { } stored)
            return null;

        bool areServed = stored.AreServedIn(run.Folder);
        long bred = (run.Options.Readable ? population : population.Readable)?.Work ?? 0;
        bool areLatest = stored.Generation == population.Generation || stored.Work >= bred;
        return areServed || areLatest ? stored.On((RuleProblem)run.Readable, areServed) : null;
    }

    private Explanation OfTheSearch(Population population)
    {
        bool isModel = (run.Rules is null && run.Outcome?.Generation == population.Generation) || !run.HasModel;
        return run.Readable.Explain(population, run.EvolutionOn(Hardware.AllCores).Evolver) with
        {
            ShareOfVote = isModel ? 1 : 0,
        };
    }

    // Only the targets tell experts that take turns whose it is.
    private Scores TestOf(Model rules) =>
        rules.ScoreOn(run.TestRows(), rules.TakesTurns ? Feedback.Learning : Feedback.Lags);

    /// <summary>For a search that has not ended, what its end would make of a champion whose experts take turns.</summary>
    private Explanation? TakingTurns(Population population) =>
        population.IsSwitching ? run.SearchOn(Hardware.AllCores).FinalRules(population, CancellationToken.None) : null;

    /// <summary>They are searched for here only where a run neither breeds rules nor has stored any.</summary>
    private Explanation BesideTheSearch(Population? kept)
    {
        Evolver evolver = run.Readable.EvolverBeside(run.Settings, Hardware.AllCores);
        Population bred = evolver.Until(
            run.Readable.SharesRows ? 0 : LeastWork,
            kept,
            CancellationToken.None,
            Explanation.Patience
        );
        return run.Readable.Explain(bred, evolver) with { IsBrief = kept is null || Explanation.IsBriefSearch(bred) };
    }

    private Candidate WithExperts(int experts)
    {
        string counts = string.Join(", ", all.Candidates.Select(one => one.Experts));
        return Array.Find(all.Candidates, one => one.Experts == experts)
            ?? throw new InputException(
                $"no model with {Words.Count(experts, "expert")} was found, only with {counts}."
            );
    }

    private string Headline(Candidate shown)
    {
        string size = Words.Count(shown.Model.Numbers, "number");
        if (shown.Model.Turns is not null)
            return $"{shown.Experts} experts that take turns, in {size}.";
        if (shown.Experts > 1)
            return $"{shown.Experts} experts, in {size}.";
        return shown == all.Chosen && !run.Options.GrowsLines
            ? $"One regime, in {size}. No split into experts was clearly better."
            : $"One expert, in {size}.";
    }

    private IEnumerable<string> Describe(Candidate outline)
    {
        string gain = Words.Percent(Math.Round(all.ShareOfGain(outline), 2));
        yield return $"{outline.Experts} main regimes give {gain} of their gain over one expert (explain --count {outline.Experts}):";
        foreach (Rule rule in outline.Model.Experts)
            yield return $"  {rule.When}";
    }

    private string Advice()
    {
        string resuming = run.Problem.Strategy.ReadableShare > 0 ? "resume the run with --time, or " : "";
        return $"These rules come from only a brief search. For better ones, {resuming}evolve again with --readable.";
    }
}
