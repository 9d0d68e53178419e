using EvoExperts.Genomes;

namespace EvoExperts.Runs;

/// <summary>A generation's best and where it comes from, as inspect and the report both show it.</summary>
/// <param name="Genome">With the names of its inputs and outputs.</param>
/// <param name="Diff">Null if there is nothing to set it against.</param>
/// <param name="Descent">In sentences.</param>
internal sealed record BestGenome(Genome Genome, GenomeDiff? Diff, string Descent)
{
    public static BestGenome Of(Run run, GenerationRecord record)
    {
        Genome genome = run.NamedGenome(record);
        List<Ancestor> family = run.Store.Ancestry.WithItsParent(record.Individual);
        if (family is not [.., { Pedigree: { } pedigree } itself])
            return AgainstTheBestBefore(run, record, genome);
        if (pedigree.Parents is [])
            return new BestGenome(
                genome,
                Diff: null,
                $"Born in generation {itself.Born}, without a parent ({itself.Origin})."
            );

        string birth =
            $"Born in generation {itself.Born} of {string.Join(" and ", pedigree.Parents)} ({itself.Origin}).";
        if (family is not [var parent, _] || run.Store.Ancestry.GenomeOf(parent) is not { } parents)
            return new BestGenome(genome, Diff: null, $"{birth} The run does not hold its parent's genome.");

        var diff = new GenomeDiff(run.Named(parents, record.IsRules), genome);
        return new BestGenome(genome, diff, $"{birth} Changed from {pedigree.Parents[0]}: {ChangesIn(diff)}.");
    }

    private static BestGenome AgainstTheBestBefore(Run run, GenerationRecord record, Genome genome)
    {
        if (run.Store.Before(record) is not { } before)
            return new BestGenome(genome, Diff: null, "The best of the founders.");

        var diff = new GenomeDiff(run.NamedGenome(before), genome);
        return new BestGenome(
            genome,
            diff,
            "The release that bred it stored no parents. "
                + $"Against {before.Hash}, the best before it, which need not be a relative: {ChangesIn(diff)}."
        );
    }

    private static string ChangesIn(GenomeDiff diff) =>
        diff.Changes.Count == 0 ? "only in what it has learned" : string.Join("; ", diff.Changes);
}
