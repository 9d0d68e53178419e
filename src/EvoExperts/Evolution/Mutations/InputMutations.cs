using EvoExperts.Data;
using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>Which columns a network reads, and in which encodings.</summary>
internal static class InputMutations
{
    private const double WholeFamilyChance = 0.4;

    /// <summary>Whoever reads a column also gets another of its encodings: for one column, or for all.</summary>
    public static void Add(Draft draft)
    {
        HashSet<long> read = [.. draft.InputsInUse()];
        InputSet[] missing = [.. draft.Problem.InputSets.Where(set => !set.Ids.All(read.Contains))];

        foreach (InputSet set in Choose(draft, missing))
        {
            long[] like = InputsLike(draft, set, read);
            long[] readers = draft.ReadersOf(like.Select(draft.Topology.IndexOf));
            draft.Connect(set.Ids, readers);
        }
    }

    public static void Drop(Draft draft)
    {
        HashSet<long> read = [.. draft.InputsInUse()];
        InputSet[] inUse = [.. draft.Problem.InputSets.Where(set => set.Ids.Any(read.Contains))];
        InputSet[] chosen = Choose(draft, inUse);

        // A whole family goes only where the column stays in another form.
        bool HasAnotherForm(InputSet set) => inUse.Count(other => other.Column == set.Column) > 1;
        IEnumerable<InputSet> dropped = chosen.Length == 1 ? chosen : chosen.Where(HasAnotherForm);

        draft.Disconnect(dropped.SelectMany(set => set.Ids), draft.Ids(draft.Topology.Order));
    }

    /// <summary>Every column that is read as a single number is read on one other scale.</summary>
    public static void Rescale(Draft draft)
    {
        Family scale = draft.Random.Pick(InputSet.Scales);
        foreach (IGrouping<int, InputSet> column in draft.Problem.InputSets.GroupBy(set => set.Column))
        {
            long[] wanted = InputSet.OnScale(column, scale);
            long[] others = [.. column.Where(set => set.IsScale).SelectMany(set => set.Ids).Except(wanted)];
            long[] readers = draft.ReadersOf(others.Select(draft.Topology.IndexOf));
            if (readers.Length == 0)
                continue;

            draft.Disconnect(others, readers);
            draft.Connect(wanted, readers);
        }
    }

    /// <summary>The inputs in use that encode the same column, or any one in use if there are none.</summary>
    private static long[] InputsLike(Draft draft, InputSet set, HashSet<long> read)
    {
        IEnumerable<InputSet> encodings = draft.Problem.InputSets.Where(other => other.Column == set.Column);
        long[] sameColumn = [.. encodings.SelectMany(other => other.Ids).Where(read.Contains)];
        if (sameColumn.Length > 0)
            return sameColumn;

        long[] candidates = [.. read.Order()];
        return [draft.Random.Pick(candidates)];
    }

    private static InputSet[] Choose(Draft draft, InputSet[] sets)
    {
        if (sets.Length == 0)
            return [];

        InputSet one = draft.Random.Pick(sets);
        if (draft.Random.Chance(WholeFamilyChance))
            return [.. sets.Where(set => set.Family == one.Family)];

        return [one];
    }
}
