using EvoExperts.Genomes;
using EvoExperts.Tasks;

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
/// <param name="Tuning">How it breeds.</param>
internal sealed record EvolutionSettings(long Seed, long Steps, Tuning Tuning)
{
    // A long search breeds twice as many children once it has done this much work, about half an hour of one core, and
    // so many generations. They double again with four times the work and twice the generations.
    private const long WorkThatWidens = 2_000_000_000_000;
    private const int GenerationsThatWiden = 64;
    private const int MostChildrenByWidening = 256;

    public int Population { get; init; } = 32;

    public LearningRule Rule { get; init; }

    public bool EvolvesRules { get; init; }

    public ControlRule ControlRule { get; init; }

    public bool EvolvesControlRule { get; init; }

    public bool AllowsGates { get; init; } = true;

    public bool AllowsMemory { get; init; }

    public WeightSource Weights { get; init; }

    public int MaxParameters { get; init; } = 10_000;

    public double SizePrice { get; init; }

    public double LeastPricedError { get; init; } = Policy.UsualLeastPricedError;

    public double ChoicePrice { get; init; }

    public bool RenewsExams { get; init; }

    /// <summary>The length to which trainings may grow.</summary>
    public long MostSteps { get; init; } = Steps;

    public Genome? From { get; init; }

    public IReadOnlyList<IMutation> Mutations { get; init; } = [];

    public ISelection? Selection { get; init; }

    public ICrossover? Crossover { get; init; }

    /// <summary>What a problem's search is like when the user names nothing.</summary>
    public static EvolutionSettings Usual(Problem problem, long seed)
    {
        Policy policy = problem.Policy;
        return new EvolutionSettings(seed, problem.FirstSteps, policy.Tuning)
        {
            SizePrice = policy.UsualSizePrice,
            LeastPricedError = policy.LeastPricedError,
            ChoicePrice = policy.ChoicePrice,
            RenewsExams = policy.RenewsExams,
            MostSteps = problem.MostSteps,
            AllowsMemory = policy.HasMemory,
        };
    }

    public Exam ExamOf(Population population) => population.Exam ?? new Exam(0, Steps);

    /// <summary>Ever more, to keep many cores busy. It depends on the work done, and so not on how many there are.</summary>
    public int ChildrenAfter(Population last)
    {
        int factor = 1;
        bool IsDue() =>
            last.Generation >= GenerationsThatWiden * factor && last.Work >= WorkThatWidens * factor * factor;

        while (IsDue() && 2 * factor * Population <= MostChildrenByWidening)
            factor *= 2;
        return factor * Population;
    }

    /// <summary>Once no better network turns up, unlike good ones are what still helps the final blend.</summary>
    public bool SeeksBreadth(Population population) => RenewsExams && population.HasStalled;

    /// <summary>The price of size is a share of the error, so it means the same on any scale.</summary>
    public double Fitness(double error, Genome genome)
    {
        if (!double.IsFinite(error))
            return double.MaxValue;

        double price = SizePrice * genome.Size * (Math.Abs(error) + LeastPricedError);
        return error + price;
    }
}
