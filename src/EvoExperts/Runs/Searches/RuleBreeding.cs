using EvoExperts.Evolution;
using EvoExperts.Models;
using EvoExperts.Readable;
using EvoExperts.Tasks;

namespace EvoExperts.Runs;

/// <summary>Gives the rules their share of the work in a search that breeds networks too.</summary>
internal sealed class RuleBreeding(
    Problem problem,
    Evolver networks,
    Lazy<ReadableProblem> readable,
    Model? earlierRules
)
{
    // Rules whose fitness is within this factor of the networks' may become the model, and get as much work as those.
    private const double CloseBehind = 1.15;

    // Rules are found early. Once they have stopped gaining for so many generations they get little.
    private const int Patience = 100;
    private const double ShareOnceStagnant = 0.05;

    // Rules need a few seconds of one core to find their regimes, and get as much work as the networks until then. After a
    // shorter search they catch up, but to no more than a multiple of its work, which is larger if they lead.
    private const long LeastWork = 4_000_000_000;
    private const double MostCatchingUp = 2;
    private const double MostCatchingUpInTheLead = 4;
    private const int PatienceAtFirst = 32;

    // By this much work, regimes that are plainly there have brought them within this factor of the networks' fitness.
    private const long WorkThatShowsPromise = 1_200_000_000;
    private const double Promising = 1.5;

    // A unit of their work takes about this many times as long as one of the networks'.
    private const long Slowness = 2;

    // Rules that cannot become the model take their time from it, so only a search of this much work ends with them.
    private const long WorkThatAffordsRules = 10 * LeastWork;

    // Experts that take turns get a share of the search's work, up to that of a few minutes.
    private const double LeastWorkOfTurns = 1e9;
    private const double ShareOfTurns = 0.1;
    private const long MostWorkThatCounts = 300_000_000_000;

    private ReadableProblem Rules => readable.Value;

    private Evolver Evolver => field ??= WithEarlierRules(Rules.EvolverBeside(networks.Settings, networks.Hardware));

    /// <summary>Those that are bred within the next generation of the networks. A child costs far less, so there may be several.</summary>
    public IEnumerable<Population> Generations(Population last, CancellationToken stop)
    {
        if (SetThePace(last))
        {
            yield return Evolver.Next(last.Readable!, stop);
            yield break;
        }

        long work = WorkDue(last);
        Evolver evolver = last.Readable?.Work < work ? WithNetworksGates(last, last.Readable, stop) : Evolver;
        foreach (Population rules in evolver.GenerationsUntil(work, last.Readable, stop))
        {
            yield return rules;

            bool takeTheLead = !last.Best.IsRules && rules.Champion.Fitness < last.SmoothedFitness;
            if (takeTheLead && IsCatchingUp(rules, last))
                yield break;
        }
    }

    /// <summary>About what <see cref="Conclude"/> will take on a table, in the work of networks that takes as long.</summary>
    public long WorkToConclude(Population population)
    {
        if (population.Readable is not { } rules || !Rules.StoresRules)
            return 0;

        long work = IsCatchingUp(rules, population) ? Math.Max(rules.Work, WorkToCatchUp(population)) : rules.Work;
        return Slowness * (work - rules.Work + Stability.WorkAfter(work));
    }

    /// <summary>
    /// Whether they lead while they are still finding their regimes. Each of their generations is then one of the search's, and the
    /// networks wait until the rules have caught up.
    /// </summary>
    public bool SetThePace(Population last) =>
        last is { Readable: { } rules, Best.IsRules: true }
        && IsCatchingUp(rules, last)
        && rules.Work < WorkToCatchUp(last);

    /// <summary>The rules as they are; null where a run stores none.</summary>
    public Explanation? Explain(Population population) =>
        Rules.StoresRules
            ? Rules.Explain(Evolver.Until(work: 0, population.Readable, CancellationToken.None), Evolver)
            : null;

    /// <summary>The same once they have caught up, and with their stability.</summary>
    public Explanation? Conclude(Population population, CancellationToken stop)
    {
        if (TakingTurns(population, stop) is { } turns)
            return new Explanation([turns], turns);

        bool isAfforded =
            problem.Strategy.ReadableShare > 0 || population.IsSwitching || population.Work >= WorkThatAffordsRules;
        if (!isAfforded || !Rules.StoresRules)
            return null;

        long work = WorkToCatchUp(population);
        Population rules = Evolver.Until(work: 0, population.Readable, CancellationToken.None);
        rules = Evolver.Until(Math.Min(work, WorkThatShowsPromise), rules, stop, PatienceAtFirst);
        if (IsCatchingUp(rules, population))
            rules = Evolver.Until(work, rules, stop, PatienceAtFirst);
        return Rules.Conclude(rules, Evolver, stop);
    }

    private SwitchingCandidate? TakingTurns(Population population, CancellationToken stop)
    {
        bool isWorthATry = networks.Settings.AllowsSwitching && population.Work >= LeastWorkOfTurns;
        if (!(population.IsSwitching || isWorthATry) || Rules is not BentRuleProblem bent)
            return null;

        long work = (long)Math.Max(LeastWorkOfTurns, ShareOfTurns * Math.Min(population.Work, MostWorkThatCounts));
        return SwitchingCandidate.Of(bent, population, networks.PlanFor(population), work, stop);
    }

    private bool IsCatchingUp(Population rules, Population ofNetworks)
    {
        bool canBeJudged =
            problem.Strategy.ReadableShare > 0 && !ofNetworks.IsEmpty && rules.Work >= WorkThatShowsPromise;
        bool isHopeless = canBeJudged && rules.Champion.Fitness > Promising * ofNetworks.Champion.Fitness;
        return rules.Work < LeastWork && rules.StagnantFor < PatienceAtFirst && !isHopeless;
    }

    private long WorkToCatchUp(Population population)
    {
        double multiple = population is { IsEmpty: false, Best.IsRules: true }
            ? MostCatchingUpInTheLead
            : MostCatchingUp;

        // Training an earlier model's parts again takes the search's place. Rules get only their usual share of that, since
        // they too start from the earlier ones, and no time is set aside for more.
        double besideParts =
            problem.Strategy.ReadableShare * Retraining.WorkOf(problem, networks.Settings.Parts) / Slowness;
        return (long)Math.Min(LeastWork, (multiple * population.Work) + besideParts);
    }

    private Evolver WithEarlierRules(Evolver usual)
    {
        if (earlierRules is null || Rules is not BentRuleProblem bent)
            return usual;

        var space = new BentRuleSpace(bent, usual.Settings) { Given = RuleTransfer.Onto(bent, earlierRules) };
        return new Evolver(bent, usual.Settings, usual.Hardware) { Space = space };
    }

    private Evolver WithNetworksGates(Population last, Population rules, CancellationToken stop)
    {
        TrainingPlan plan = networks.PlanFor(last) with { Stop = stop };
        if (Rules is not BentRuleProblem bent || NetworkRegimes.Of(problem, last, plan) is not { } regimes)
            return Evolver;

        var space = new BentRuleSpace(bent, Evolver.Settings) { Offered = (regimes, rules.Generation) };
        return new Evolver(bent, Evolver.Settings, Evolver.Hardware) { Space = space };
    }

    /// <summary>The work that the rules should have had when the next generation ends.</summary>
    private long WorkDue(Population last)
    {
        double share = problem.Strategy.ReadableShare;
        double perGeneration = (double)last.Work / (networks.Settings.AgeOf(last) + 1);
        if (last.Readable is not { } rules)
            return Math.Min(WorkThatShowsPromise, WorkToCatchUp(last));

        bool isCloseBehind = rules.Champion.Fitness < CloseBehind * last.Champion.Fitness;
        if (rules.StagnantFor >= Patience)
            share *= ShareOnceStagnant;
        else if (Rules.StoresRules && (IsCatchingUp(rules, last) || isCloseBehind))
            share = 1;

        // A generation of its own may overshoot; it then waits until the other search has caught up.
        double owed = share * (last.Work + perGeneration);
        return (long)Math.Min(owed, rules.Work + (2 * share * perGeneration));
    }
}
