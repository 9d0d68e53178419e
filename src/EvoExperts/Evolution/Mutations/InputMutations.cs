using EvoExperts.Data;
using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>Which columns a network reads, and in which encodings.</summary>
internal static class InputMutations
{
    /// <summary>Whoever reads a column also gets another of its encodings: for one column, or for all.</summary>
    public static void Add(Draft draft)
    {
        HashSet<long> read = [.. draft.InputsInUse()];
        InputSet[] all = draft.Workshop.Problem.InputSets;
        foreach (InputSet set in Choose(draft, [.. all.Where(set => !set.Ids.All(read.Contains))]))
        {
            long[] column = [.. all.Where(other => other.Column == set.Column).SelectMany(other => other.Ids).Where(read.Contains)];
            long[] like = column.Length > 0 ? column : [draft.Random.Pick([.. read.Order()])];
            draft.Connect(set.Ids, draft.ReadersOf(like.Select(draft.Topology.IndexOf)));
        }
    }

    public static void Drop(Draft draft)
    {
        HashSet<long> read = [.. draft.InputsInUse()];
        InputSet[] inUse = [.. draft.Workshop.Problem.InputSets.Where(set => set.Ids.Any(read.Contains))];
        InputSet[] chosen = Choose(draft, inUse);

        // A whole family goes only where the column stays in another form.
        IEnumerable<InputSet> dropped = chosen.Length == 1 ? chosen : chosen.Where(set => inUse.Count(other => other.Column == set.Column) > 1);
        draft.Disconnect(dropped.SelectMany(set => set.Ids), draft.Ids(draft.Topology.Order));
    }

    private static InputSet[] Choose(Draft draft, InputSet[] sets)
    {
        if (sets.Length == 0)
            return [];
        InputSet one = draft.Random.Pick(sets);
        Family family = one.Family;
        return draft.Random.Chance(0.25) ? [.. sets.Where(set => set.Family == family)] : [one];
    }
}
