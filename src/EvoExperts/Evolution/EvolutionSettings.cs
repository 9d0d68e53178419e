using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Evolution;

/// <summary>Where a candidate's weights come from.</summary>
public enum WeightSource
{
    /// <summary>Drawn anew for every training, so that only the architecture evolves.</summary>
    Fresh,

    /// <summary>The starting weights are genes.</summary>
    Evolved,

    /// <summary>A child starts from its parent's trained weights, each trial from its own.</summary>
    Inherited,
}

/// <summary>All that decides the course of a search, besides its problem.</summary>
/// <param name="Seed">Decides every random choice.</param>
/// <param name="Steps">The length of the founders' trainings.</param>
/// <param name="Breeding">How it breeds.</param>
internal sealed record EvolutionSettings(long Seed, long Steps, BreedingSettings Breeding)
{
    // A long search breeds twice as many children once it has done so much work and so many generations.
    // They double again with four times the work and twice the generations.
    private const int GenerationsThatWiden = 64;
    private const int MostChildrenByWidening = 256;

    public int Population { get; init; } = 32;

    /// <summary>About half an hour of one core.</summary>
    public long WorkThatWidens { get; init; } = 2_000_000_000_000;

    public LearningRule Rule { get; init; }

    public bool EvolvesRules { get; init; }

    public ControlRule ControlRule { get; init; }

    public bool EvolvesControlRule { get; init; }

    public bool AllowsGates { get; init; } = true;

    public bool AllowsMemory { get; init; }

    /// <summary>Whether experts may take turns under the markov rule, as far as the problem and the rule go.</summary>
    public bool MaySwitch { get; init; }

    public bool AllowsSwitching => MaySwitch && AllowsMemory && AllowsGates && !InsistsOnARule;

    /// <summary>How many live experts every candidate must keep.</summary>
    public int LeastExperts { get; init; }

    public WeightSource Weights { get; init; }

    public int MaxParameters { get; init; } = 10_000;

    public double SizePrice { get; init; }

    public double PenaltyFloor { get; init; } = SearchStrategy.UsualPenaltyFloor;

    public double EncodingPenalty { get; init; }

    public bool Resamples { get; init; }

    /// <summary>With inherited weights no member is scored again, so there are no predictions to compare.</summary>
    public bool BreedsAnEnsemble => Resamples && Breeding.IsForAnEnsemble;

    /// <summary>The length to which trainings may grow.</summary>
    public long MostSteps { get; init; } = Steps;

    public Genome? From { get; init; }

    /// <summary>Of the model of the run that it starts from, the weightiest first.</summary>
    public IReadOnlyList<ProvenPart> Parts { get; init; } = [];

    public IEnumerable<Genome> Given =>
        From is null ? [] : Parts.Select(part => part.Design).Prepend(From).DistinctBy(genome => genome.Hash);

    public IReadOnlyList<IMutation> Mutations { get; init; } = [];

    public ISelection? Selection { get; init; }

    public ICrossover? Crossover { get; init; }

    public FaultLog Faults { get; } = new();

    /// <summary>Whether the user has named a rule that rules and experts that take turns do not learn by.</summary>
    private bool InsistsOnARule => !EvolvesRules && Rule is not (LearningRule.Gradient or LearningRule.Markov);

    /// <summary>What a problem's search is like when the user names nothing.</summary>
    public static EvolutionSettings Usual(Problem problem, long seed)
    {
        SearchStrategy strategy = problem.Strategy;
        return new EvolutionSettings(seed, problem.FirstSteps, strategy.Breeding)
        {
            SizePrice = strategy.UsualSizePenalty,
            PenaltyFloor = strategy.PenaltyFloor,
            EncodingPenalty = strategy.EncodingPenalty,
            Resamples = strategy.Resamples,
            MostSteps = problem.MostSteps,
            AllowsMemory = strategy.HasMemory,
            MaySwitch = strategy.MaySwitch,
        };
    }

    /// <summary>Whether rules keep to what the user has asked of any model.</summary>
    public bool AdmitsRules(Genome rules, int experts, Loss loss) =>
        loss.Custom is null
        && !InsistsOnARule
        && experts >= LeastExperts
        && rules.ParameterCount <= MaxParameters
        && (AllowsGates || !rules.HasGates);

    public EvaluationSetup SetupOf(Population population) => population.Setup ?? new EvaluationSetup(0, Steps);

    /// <summary>The number of the last generation, without those in which the networks waited for the rules.</summary>
    public int AgeOf(Population population) =>
        Resamples && population.Setup is { } setup ? setup.Number : population.Generation;

    /// <summary>Ever more, to keep many cores busy. It depends on the work done, and so not on how many there are.</summary>
    public int ChildrenAfter(Population last)
    {
        // Their mutants can wait, since a short search needs its time to train the parts again.
        if (last.IsEmpty && Parts.Count > 0)
            return Math.Min(Population, Given.Count());

        int factor = 1;
        bool IsDue() => AgeOf(last) >= GenerationsThatWiden * factor && last.Work >= WorkThatWidens * factor * factor;

        while (IsDue() && 2 * factor * Population <= MostChildrenByWidening)
            factor *= 2;
        return factor * Population;
    }

    /// <summary>Once no better network turns up, unlike good ones are what still helps the final ensemble.</summary>
    public bool SeeksDiversity(Population population) => Resamples && population.HasStalled;
}
