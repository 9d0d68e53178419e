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

    // Errors within this share of each other are called about the same.
    private const double AboutTheSame = 0.03;

    // With fewer rows for each number, the held-out error flatters noticeably.
    private const int RowsPerNumberThatSuffice = 40;

    private readonly Run run;
    private readonly Explanation all;
    private readonly bool isStored;
    private readonly bool hasGoneOn;

    public Explainer(Run run, Population population)
    {
        this.run = run;
        Explanation? stored = Stored(population);
        isStored = stored is not null;
        hasGoneOn = run.Outcome?.Generation < population.Generation;
        all = stored ?? (run.Options.Readable ? OfTheSearch(population) : BesideTheSearch(population.Readable));
    }

    /// <summary>Null for a policy.</summary>
    private RuleProblem? Rows => run.Readable as RuleProblem;

    public static Explainer Of(Run run)
    {
        if (!run.HasRules)
            throw new InputException($"{run.Folder}: a fitness function has no rows to find rules in. Use inspect.");

        // This refuses a run without a finished generation, so there is a population to load.
        run.Generation(null);
        return new Explainer(run, run.Store.LoadPopulation()!);
    }

    /// <summary>Of the model with so many experts, or else of the fewest that are about as good as any.</summary>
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
            Test = run.Options.Test is null ? null : shown.Model.Build().ScoreOn(run.TestRows(), Feedback.Lags),
            FullEstimate = run.Options.Readable ? null : run.Outcome?.Estimate,
            Memories = MemoryWords.Of(run.NamedGenome(run.Generation(null).Hash)),
        };
        return report with { Verdict = [.. Verdict(report)] };
    }

    private static string Distance(double own, double other)
    {
        if (Math.Abs(own - other) <= AboutTheSame * other)
            return "the rules are about as accurate";
        if (own < other)
            return $"the rules' error is {Words.Percent(Math.Round(1 - (own / other), 2))} lower";
        if (own < 2 * other)
            return $"the rules' error is {Words.Percent(Math.Round((own / other) - 1, 2))} higher";
        return other > 0 ? $"the rules' error is {Words.Number(own / other, 2)} times as high" : "the rules are worse";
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
        return run.Readable.Explain(population, run.SearchOn(Hardware.AllCores).Evolver) with
        {
            ShareOfVote = isModel ? 1 : 0,
        };
    }

    /// <summary>Only where a run breeds no rules of its own, or stores none, are they searched for here.</summary>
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
        if (shown.Experts > 1)
            return $"{shown.Experts} experts, in {size}.";
        return shown == all.Chosen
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

    private IEnumerable<string> Verdict(RulesReport report)
    {
        yield return $"On {report.EstimatedOn} it has {report.Shown.Estimate}.";
        if (
            Rows is { Scored.Holdout: [] }
            && Rows.Scored.Rows.Length < RowsPerNumberThatSuffice * report.Shown.Model.Numbers
        )
            yield return "Its gates and columns were chosen on the same few rows, so new ones may go worse.";
        if (report.Test is { } test)
            yield return $"On the test rows it has {test}.";

        if (report.Stability is { } stability && report.Shown.Experts > 1)
            yield return StabilityWords.Of(stability);

        if (all.IsDistilled)
            yield return "The rows were too few for so many numbers, so the rules also learned an ensemble's predictions for made-up rows.";

        if (isStored && hasGoneOn)
            yield return $"These rules date from generation {run.Rules!.Generation}. The search has gone on, and makes new ones when it ends.";

        yield return report.FullEstimate switch
        {
            not null when report.IsServed && run.Outcome?.IsComplete != true =>
                "These rules are the model that predict uses, until an ensemble is trained in full.",
            not null when report.IsServed =>
                "These rules are the model that predict uses: no ensemble was clearly better.",
            { } chosen when all.IsServed =>
                $"The model is the rules with {Words.Count(all.Chosen.Experts, "expert")}, which have {chosen}.",
            { } full when run.Readable.SharesRows && !isStored =>
                $"The model that predict uses is an earlier one, with {full}.",
            { } full when run.Readable.SharesRows =>
                $"The model that predict uses has {full} on the same rows, so {Distance(report.Shown.Estimate.Value, full.Value)}.",
            { Measure: Measure.MeanReturn } full => $"The run's own policy, another network, has {full}.",
            { } full => $"The full model has {full} held out, so {Distance(report.Shown.Estimate.Value, full.Value)}.",
            null when run.Options.Readable =>
                "This search made no full model to compare it with; one without --readable does.",
            null => "The search has no full model yet to compare it with.",
        };
        if (run.Encoder.IsStream)
            yield return "The stream was taken as a table: the rules do not drift, so later rows may go worse.";
        if (report.Memories is [_, ..] memories)
            yield return $"The champion has memory, which cannot be put into rules, so these are without it. It remembers {string.Join("; ", memories)}.";
    }

    private string Advice()
    {
        string resuming = run.Problem.Strategy.ReadableShare > 0 ? "resume the run with --time, or " : "";
        return $"These rules come from only a brief search. For better ones, {resuming}evolve again with --readable.";
    }
}
