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
internal sealed record EvolutionSettings(long Seed, long Steps, Tuning Tuning)
{
    // Keeps the price of size alive at an error of 0.
    private const double LeastPricedError = 0.01;

    public int Population { get; init; } = 32;

    public LearningRule Rule { get; init; }

    public bool EvolvesRules { get; init; }

    public bool AllowsGates { get; init; } = true;

    public WeightSource Weights { get; init; }

    public int MaxParameters { get; init; } = 10_000;

    public double SizePrice { get; init; }

    public Genome? From { get; init; }

    public IReadOnlyList<IMutation> Mutations { get; init; } = [];

    public ISelection? Selection { get; init; }

    /// <summary>The price of size is a share of the error, so it means the same on any scale.</summary>
    public double Fitness(double error, Genome genome)
    {
        if (!double.IsFinite(error))
            return double.MaxValue;

        double price = SizePrice * genome.Size * (Math.Abs(error) + LeastPricedError);
        return error + price;
    }
}
