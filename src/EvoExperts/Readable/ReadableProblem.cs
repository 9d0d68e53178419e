using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>Another problem, to be solved by a few linear experts under hard gates.</summary>
internal abstract class ReadableProblem(RowEncoder encoder, Loss loss) : Problem(encoder, loss)
{
    /// <summary>How many times the population it breeds in a generation, where it has the whole search.</summary>
    public virtual int ChildrenPerMember => 1;

    /// <param name="source">Has rows or episodes.</param>
    /// <param name="stored">The inputs that its genomes read, if it has begun.</param>
    public static ReadableProblem Of(Problem source, RowEncoder? stored) =>
        source.Episodes is null
            ? new RuleProblem(source, stored ?? ReadableEncoding.For(source))
            : new PolicyProblem(source);

    public abstract ISearchSpace SpaceFor(EvolutionSettings settings);

    /// <summary>The best of each number of experts in a population that this evolver has bred.</summary>
    public abstract Explanation Explain(Population population, Evolver evolver);
}
