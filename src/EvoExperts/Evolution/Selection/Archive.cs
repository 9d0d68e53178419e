namespace EvoExperts.Evolution;

/// <summary>A cell of an <see cref="Archive"/>, and an individual's size in it.</summary>
/// <param name="Experts">The individual's number of experts.</param>
/// <param name="Kind">Tells the cells with as many experts apart.</param>
/// <param name="Size">Where all have the same, the cell keeps only its fittest.</param>
internal readonly record struct Niche(int Experts, int Kind, int Size);

/// <summary>
/// Survival as in MAP-Elites: individuals compete only within a cell, so that small models are bred and not merely
/// outscored. Each cell keeps its Pareto front of fitness against size.
/// </summary>
/// <param name="nichesOf">The cells for which an individual competes. It survives if it wins in any.</param>
internal sealed class Archive(Func<Individual, Niche[]> nichesOf)
{
    /// <summary>Of two that are equally fit, the one for which this is lower comes first.</summary>
    public Func<Individual, int> TieBreak { get; init; } = _ => 0;

    /// <summary>Best first. Their species is their number of experts.</summary>
    public List<Individual> Elites(IEnumerable<Individual> ranked)
    {
        List<Individual> elites = [];
        Dictionary<(int Experts, int Kind), int> smallest = [];
        foreach (Individual member in ranked.Where(one => one.HasScore).OrderBy(one => (one.Fitness, TieBreak(one))))
        {
            bool IsWon(Niche niche) =>
                niche.Size < smallest.GetValueOrDefault((niche.Experts, niche.Kind), int.MaxValue);
            Niche[] won = [.. nichesOf(member).Where(IsWon)];
            foreach (Niche niche in won)
                smallest[(niche.Experts, niche.Kind)] = niche.Size;
            if (won.Length > 0)
                elites.Add(member with { Species = (won[0].Experts, 0) });
        }

        return elites;
    }
}
