using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Readable;
using EvoExperts.Tasks;

namespace EvoExperts.Runs;

/// <summary>
/// The search for the most accurate model. On a table it has two sets of operators, one for networks and one for rules.
/// Each takes gates from the other, both feed the history and the archive, and both are finalists.
/// </summary>
internal sealed class NetworkSearch : IEvolution
{
    private const string StayAsTheyWere = "They stay as they were; the full model is not affected.";

    private readonly Problem problem;
    private readonly Lazy<ReadableProblem> readable;
    private readonly RuleBreeding breeding;

    public NetworkSearch(
        Problem problem,
        EvolutionSettings settings,
        Hardware hardware,
        Lazy<ReadableProblem> readable,
        Model? earlierRules = null
    )
    {
        this.problem = problem;
        this.readable = readable;
        var space = new NetworkSpace(problem, settings)
        {
            Emitter = (context, last) => GateGraft.Of(readable, context, last),
        };
        Evolver = new Evolver(problem, settings, hardware) { Space = space };
        breeding = new RuleBreeding(problem, Evolver, readable, earlierRules);
    }

    public Evolver Evolver { get; }

    /// <summary>Null where rules do not compete with the networks.</summary>
    public RuleRivals? Rivals =>
        field ??= BreedsRules && readable.Value is BentRuleProblem rules ? new RuleRivals(rules, Evolver) : null;

    private bool BreedsRules => problem.Strategy.ReadableShare > 0;

    public Population Next(Population last, CancellationToken stop)
    {
        if (last.IsEmpty || !BreedsRules)
            return Evolver.Next(last, stop);

        // The networks must not wait for rules that a fault holds up.
        Population? alone = IsCatchingUp(last) ? WithNextRules(last, stop) : null;
        bool haveMovedOn = alone?.Readable?.Generation > last.Readable?.Generation;
        Population[] both = haveMovedOn ? [Waiting(last), alone!] : Together(last, stop);
        Population next = both[0] with { Readable = both[1].Readable, Births = [.. both[0].Births, .. both[1].Births] };
        return next.Readable is { } rules ? Guarded(() => Rivals?.Enter(next, rules), StayAsTheyWere) ?? next : next;
    }

    public Explanation? FinalRules(Population population, CancellationToken stop)
    {
        try
        {
            return problem.HasRows ? WithoutFault(() => breeding.Conclude(population, stop)) : null;
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return null;
        }
    }

    public long WorkOfFinalRules(Population population) => breeding.WorkToConclude(population);

    public bool IsCatchingUp(Population population) => breeding.SetThePace(population);

    public Conclusion Conclude(
        Population population,
        Explanation? rules,
        ITrainingBudget budget,
        CancellationToken stop
    )
    {
        if (BreedsRules)
            rules ??= WithoutFault(() => breeding.Explain(population));

        // A design can win by its other parts. Where its turns have proved needless, the model is not to depend on targets.
        bool areTurnsNeedless = population.IsSwitching && rules is { Chosen: not SwitchingCandidate };
        bool areTurnsAskedFor = Evolver.Settings is { LeastExperts: > 0 } or { Rule: LearningRule.Markov };
        if (areTurnsNeedless && !areTurnsAskedFor)
            population = WithoutTurns(population);

        var finals = new Finals(problem, Evolver.PlanFor(population), budget, Evolver.Hardware, stop)
        {
            LeastExperts = Evolver.Settings.LeastExperts,
            Parts = Evolver.Settings.Parts,
        };
        FinalModel networks = population.IsEmpty
            ? finals.Build([problem.Linear(new LearningGenes { FanInScaled = true })])
            : finals.Build(population);
        return rules is null ? new Conclusion(networks) : WithRules(networks, rules);
    }

    /// <summary>The networks as they were. The generation does not count as one without a gain.</summary>
    private static Population Waiting(Population last) =>
        last with
        {
            Generation = last.Generation + 1,
            LastImprovement = last.LastImprovement with { Generation = last.LastImprovement.Generation + 1 },
            Births = [],
        };

    // Each reads only the last generation, so each fills the other's pauses. A thread that waits for workers needs no core.
    private Population[] Together(Population last, CancellationToken stop)
    {
        Func<Population>[] searches = [() => Evolver.Next(last, stop), () => WithNextRules(last, stop)];
        return Evolver.Hardware.Cluster is not null
            ? Cores.Map(searches.Length, searches.Length, at => searches[at]())
            : Cores.Together(Evolver.Hardware.Threads, searches);
    }

    private static Population WithoutTurns(Population population)
    {
        static Individual Plain(Individual member) =>
            member with
            {
                Genome = SwitchingMutations.WithoutTurns(member.Genome),
            };
        return population with
        {
            Members = [.. population.Members.Select(Plain)],
            ConfirmedChampion = Plain(population.Champion),
        };
    }

    private Conclusion WithRules(FinalModel networks, Explanation rules)
    {
        Model own = rules.Chosen.Model.Build();
        if (!Evolver.Settings.AdmitsRules(own.Champion, rules.Chosen.Experts, problem.Loss))
            return new Conclusion(networks, rules);

        // A stream's networks follow its shifts in units of their own, so rules cannot be averaged with them.
        if (rules.Chosen is SwitchingCandidate turns && turns.IsAsGoodAs(networks.HeldOut))
        {
            float[] heldOut = turns.HeldOutAfter(networks.HeldOut);
            FinalModel served = networks with { Model = own, HeldOut = heldOut, SingleHeldOut = heldOut, Notices = [] };
            return new Conclusion(served, rules with { ShareOfVote = 1 });
        }

        if (Rivals is null)
            return new Conclusion(networks, rules);

        var finalist = new RulesFinalist(problem, rules, networks);
        return new Conclusion(finalist.Model(own), rules with { ShareOfVote = finalist.ShareOfVote });
    }

    private Population WithNextRules(Population last, CancellationToken stop)
    {
        Population unchanged = last with { Births = [] };
        Population Breed()
        {
            Population next = unchanged;
            foreach (Population rules in breeding.Generations(last, stop))
                next = next with
                {
                    Readable = rules,
                    Births = [.. next.Births, .. BirthsIn(rules, last.Generation + 1)],
                };
            return next;
        }

        return Guarded(Breed, StayAsTheyWere) ?? unchanged;
    }

    private IEnumerable<Birth> BirthsIn(Population rules, int generation) =>
        Rivals is { } rivals ? rules.Births.Select(birth => rivals.InHistory(birth, generation)) : [];

    private Explanation? WithoutFault(Func<Explanation?> explain) =>
        Guarded(explain, "The model is made without them.");

    // No fault among the rules may cost the night's search.
    private T? Guarded<T>(Func<T?> make, string consequence)
        where T : class
    {
        try
        {
            return make();
        }
        catch (Exception error) when (error is not (OperationCanceledException or OutOfMemoryException))
        {
            Evolver.Settings.Faults.Report("The search for readable models", error, consequence);
            return null;
        }
    }
}
