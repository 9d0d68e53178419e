using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>The small designs that control engineers try after a linear one.</summary>
internal static class Controllers
{
    private const int MostExperts = 3;

    /// <summary>The simplest first; null beyond the last that the settings allow.</summary>
    public static Genome? At(BreedingContext breeding, int place)
    {
        List<Action<Draft>> designs = [];
        if (breeding.Settings.AllowsMemory)
            designs.Add(AddSpeeds);
        if (breeding.Settings.AllowsGates)
            designs.AddRange(
                Enumerable.Range(2, MostExperts - 1).Select(count => (Action<Draft>)(draft => AddExperts(draft, count)))
            );
        if (place >= designs.Count)
            return null;

        var empty = new Genome(breeding.Problem.Terminals(), [], LearningMutations.RandomGenes(breeding));
        var design = new Draft(breeding, empty);
        designs[place](design);
        return design.Build();
    }

    /// <summary>Linear in the inputs and in those of the step before, whose differences are speeds.</summary>
    private static void AddSpeeds(Draft draft)
    {
        draft.Connect(draft.InputsInUse(), draft.Outputs);
        draft.Connect(draft.InputsInUse(), draft.Outputs, delay: 1);
    }

    /// <summary>Linear experts under a hard gate.</summary>
    private static void AddExperts(Draft draft, int count)
    {
        long[] inputs = draft.InputsInUse();
        long[] members = Blocks.Group(draft, inputs, count);
        draft.Change(members, member => member with { Rule = LearningRule.Gradient, Selection = WinnerSelection.Max });
        foreach (long member in members)
        {
            foreach (long output in draft.Outputs)
                draft.Connect(Blocks.Expert(draft, member, inputs, width: 1, Activation.Linear), [output]);
        }
    }
}
