using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>Counts the columns that a genome reads otherwise than it reads most columns of their kind.</summary>
internal sealed class InputChoices(Problem problem)
{
    // Columns are of a kind if they offer the same families.
    private readonly InputSet[][][] kinds =
    [
        .. problem
            .InputSets.GroupBy(set => set.Column, (_, sets) => sets.ToArray())
            .GroupBy(FamiliesOf, (_, columns) => columns.ToArray()),
    ];

    public int Count(Genome genome)
    {
        bool[] isRead = new bool[problem.InputCount];
        foreach (Link link in genome.Links)
        {
            if (link.From < isRead.Length)
                isRead[link.From] = true;
        }

        int FamiliesRead(InputSet[] column) => FamiliesOf(column.Where(set => set.Ids.Any(id => isRead[id])));
        return kinds.Sum(columns => columns.Length - columns.CountBy(FamiliesRead).Max(way => way.Value));
    }

    /// <summary>A bit for each family.</summary>
    private static int FamiliesOf(IEnumerable<InputSet> sets) =>
        sets.Aggregate(0, (bits, set) => bits | (1 << (int)set.Family));
}
