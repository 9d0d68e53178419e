using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Readable;
using EvoExperts.Tasks;

namespace EvoExperts.Runs;

/// <summary>
/// The search for the most accurate model. On a table it has two sets of operators, one for networks and one for rules.
/// Networks take gates from the rules, and the rules are finalists beside the networks.
/// </summary>
internal sealed class NetworkSearch(
    Problem problem,
    EvolutionSettings settings,
    Hardware hardware,
    Lazy<ReadableProblem> readable
) : ISearch
{
    // Rules whose fitness is within this factor of the networks' may become the model, and get as much work as those.
    private const double CloseBehind = 1.15;

    // Rules are found early. Once they have stopped gaining for so many generations they get little.
    private const int ReadablePatience = 100;
    private const double ShareOnceStagnant = 0.05;

    // A short search ends before its rules have found their regimes. They then catch up to a few seconds of one core,
    // but to no more than a multiple of the networks' work.
    private const long LeastReadableWork = 4_000_000_000;
    private const int MostCatchingUp = 2;
    private const int PatienceAtTheEnd = 24;

    private (Population Of, Explanation? Rules)? prepared;

    public Evolver Evolver { get; } =
        new(problem, settings, hardware)
        {
            Space = new NetworkSpace(problem, settings)
            {
                Emitter = (breeding, last) => GateGraft.Of(readable, breeding, last),
            },
        };

    private Evolver OfRules => field ??= readable.Value.EvolverBeside(settings, hardware);

    private bool BreedsRules => problem.Strategy.ReadableShare > 0;

    public Population Next(Population last, CancellationToken stop)
    {
        if (last.IsEmpty || !BreedsRules)
            return Evolver.Next(last, stop);

        // Each reads only the last generation, so each fills the other's pauses. A thread that waits for workers needs no core.
        Func<Population?>[] searches = [() => Evolver.Next(last, stop), () => NextReadable(last, stop)];
        Population?[] next = hardware.Cluster is not null
            ? Cores.Map(searches.Length, searches.Length, at => searches[at]())
            : Cores.Together(hardware.Threads, searches);
        return next[0]! with { Readable = next[1] };
    }

    public void PrepareConclusion(Population population, CancellationToken stop)
    {
        long work = Math.Min(LeastReadableWork, MostCatchingUp * population.Work);
        Explanation Conclude(Population bred) =>
            readable.Value.Conclude(OfRules.Until(work, bred, stop, PatienceAtTheEnd), OfRules, stop);

        try
        {
            prepared = (population, RulesOf(population, Conclude));
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // The rules are then taken as they are.
        }
    }

    public Conclusion Conclude(Population population, ITrainingBudget budget, CancellationToken stop)
    {
        Explanation? rules =
            prepared is { } known && known.Of == population
                ? known.Rules
                : RulesOf(population, bred => readable.Value.Explain(bred, OfRules));

        var finals = new Finals(problem, Evolver.PlanFor(population), budget, hardware, stop)
        {
            LeastExperts = settings.LeastExperts,
        };
        FinalModel networks = population.IsEmpty
            ? finals.Build([problem.Linear(new LearningGenes { FanInScaled = true })])
            : finals.Build(population);

        if (rules is null || !MayServe(rules.Chosen))
            return new Conclusion(networks, rules);

        var finalist = new RulesFinalist(problem, rules, networks);
        return new Conclusion(finalist.Model(), rules with { ShareOfVote = finalist.ShareOfVote });
    }

    /// <summary>Rules keep to what the user has asked of any model.</summary>
    private bool MayServe(Candidate rules)
    {
        Genome genome = rules.Model.Build().Champion;
        return problem.Loss.Custom is null
            && rules.Experts >= settings.LeastExperts
            && genome.ParameterCount <= settings.MaxParameters
            && (settings.AllowsGates || !genome.HasGates);
    }

    private Explanation? RulesOf(Population population, Func<Population, Explanation> explain)
    {
        if (!BreedsRules)
            return null;

        Explanation? Explain() =>
            readable.Value.StoresRules
                ? explain(OfRules.Until(work: 0, population.Readable, CancellationToken.None))
                : null;

        return Guarded(Explain, "The model is made without them.");
    }

    private Population? NextReadable(Population last, CancellationToken stop) =>
        Guarded(
            () => OfRules.Until(ReadableWork(last), last.Readable, stop),
            "They stay as they were; the full model is not affected."
        ) ?? last.Readable;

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
            settings.Faults.Report("The search for readable models", error, consequence);
            return null;
        }
    }

    /// <summary>The work that the rules should have had when the next generation ends.</summary>
    private long ReadableWork(Population last)
    {
        double share = problem.Strategy.ReadableShare;
        double perGeneration = (double)last.Work / (last.Generation + 1);
        if (last.Readable is not { } rules)
            return (long)(2 * share * perGeneration);

        if (rules.StagnantFor >= ReadablePatience)
            share *= ShareOnceStagnant;
        else if (readable.Value.StoresRules && rules.Champion.Fitness < CloseBehind * last.Champion.Fitness)
            share = 1;

        // A generation of its own may overshoot; it then waits until the other search has caught up.
        double owed = share * (last.Work + perGeneration);
        return (long)Math.Min(owed, rules.Work + (2 * share * perGeneration));
    }
}
