using EvoExperts.Genomes;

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
internal sealed record EvolutionSettings(long Seed, long Steps)
{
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

    public Ablation Without { get; init; }

    /// <summary>The price is a share of the error, so it means the same on any scale; the constant keeps it alive at zero error.</summary>
    public double Fitness(double error, Genome genome) => double.IsFinite(error) ? error + (SizePrice * genome.Size * (Math.Abs(error) + 0.01)) : double.MaxValue;
}

/// <summary>Parts of the search that its benchmark switches off.</summary>
internal enum Ablation
{
    Nothing,
    Crossover,
    Species,
    EarlyDropping,

    /// <summary>Random search: every child is a new random design.</summary>
    Heredity,
}
