namespace EvoExperts.Evolution;

/// <summary>One line of a <see cref="MutationTable{TParent, TChild}"/>.</summary>
/// <param name="Name">As a lineage shows it.</param>
/// <param name="Apply">Gives null if it has nothing to change, or the result is not valid.</param>
/// <param name="Weight">How often it is tried on a parent, beside the others; 0 if it does not apply.</param>
internal sealed record Mutation<TParent, TChild>(
    string Name,
    Func<TParent, TChild?> Apply,
    Func<TParent, double> Weight
)
    where TChild : class
{
    public Mutation(string name, Func<TParent, TChild?> apply, double weight)
        : this(name, apply, _ => weight) { }
}

/// <summary>The mutations of a search space, of which a child draws one or more by weight.</summary>
internal sealed class MutationTable<TParent, TChild>(params Mutation<TParent, TChild>[] mutations)
    where TChild : class
{
    public IReadOnlyList<Mutation<TParent, TChild>> All => mutations;

    public (string Name, TChild? Child) Mutate(TParent parent, SeededRandom random)
    {
        double[] weights = [.. mutations.Select(mutation => mutation.Weight(parent))];
        Mutation<TParent, TChild> drawn = mutations[random.PickByWeight(weights)];
        return (drawn.Name, drawn.Apply(parent));
    }
}
