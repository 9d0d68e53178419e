using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <param name="Genome">Not yet trained.</param>
/// <param name="Parent">The fitter one, if it has two; null for a founder or an immigrant.</param>
/// <param name="Origin">The operators that made it.</param>
internal sealed record Child(Genome Genome, Individual? Parent, string Origin)
{
    /// <summary>The other parent, if it has two.</summary>
    public Individual? Mate { get; init; }

    /// <summary>What making it cost, where that counts beside its training.</summary>
    public long Work { get; init; }
}

/// <summary>The genomes among which an <see cref="Evolver"/> searches: how they are bred, and what their size costs.</summary>
internal interface ISearchSpace
{
    SizePenalty Penalty { get; }

    /// <summary>Null where a population of a fixed size survives.</summary>
    Archive? Archive { get; }

    /// <summary>The evaluator, with what only a training can show of a child's feasibility.</summary>
    IEvaluator Checking(IEvaluator evaluator) => evaluator;

    /// <summary>A founder if the population is empty. Its hash should not be among the <paramref name="known"/>.</summary>
    Child Breed(Population last, int position, MutationContext context, IReadOnlySet<string> known);
}
