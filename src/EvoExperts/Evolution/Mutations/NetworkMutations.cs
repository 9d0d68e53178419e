using EvoExperts.Genomes;
using Weight = System.Func<EvoExperts.Evolution.Draft, double>;

namespace EvoExperts.Evolution;

/// <summary>
/// Every mutation of a network, and how often it is tried. A new one is a method that edits a <see cref="Draft"/>,
/// and a line in <see cref="Table"/>.
/// </summary>
internal static class NetworkMutations
{
    // One link more or less is lost in the noise of a network with more links than this.
    private const double LinksOfASmallNetwork = 150;
    private const double LeastSmallShare = 0.05;

    /// <summary>Those that add a whole piece of memory.</summary>
    public static readonly MutationTable<Draft, Genome> Memories = new(
        Edit("add delay line", MemoryMutations.AddDelayLine, WithMemory(6)),
        Edit("add integrators", MemoryMutations.AddIntegrators, WithMemory(4)),
        Edit("add gated cells", MemoryMutations.AddGatedCells, Gating(WithMemory(2))),
        Edit("add latch", MemoryMutations.AddLatch, Gating(WithMemory(3)))
    );

    public static readonly MutationTable<Draft, Genome> Table = new([
        new("change learning", LearningMutations.Perturb, 30),
        Edit("perturb weights", LearningMutations.PerturbWeights, WithEvolvedWeights(25)),
        Edit("add neuron", SmallMutations.AddNeuron, Small(3)),
        Edit("remove neuron", SmallMutations.RemoveNeuron, Small(3)),
        Edit("add link", SmallMutations.AddLink, Small(4)),
        Edit("remove link", SmallMutations.RemoveLink, Small(4)),
        Edit("split link", SmallMutations.SplitLink, Small(2)),
        Edit("relabel link", SmallMutations.RelabelLink, Gating(Small(2))),
        Edit("change activation", LayerMutations.ChangeActivation, Always(6)),
        Edit("widen layer", LayerMutations.Widen, WithHidden(8)),
        Edit("narrow layer", LayerMutations.Narrow, WithHidden(5)),
        Edit("add branch", LayerMutations.AddBranch, WithHidden(5, otherwise: 30)),
        Edit("insert layer", LayerMutations.Insert, WithHidden(4)),
        Edit("remove layer", LayerMutations.Remove, WithHidden(3)),
        Edit("toggle shortcut", LayerMutations.ToggleShortcut, WithHidden(4)),
        Edit("gate layer", LayerMutations.Gate, Gating(WithHidden(3))),
        Edit("add switched branch", LayerMutations.AddSwitchedBranch, Gating(SwitchedBranch(Small(5)))),
        Edit("add inputs", InputMutations.Add, draft => SettingsOf(draft).AddInputs),
        Edit("drop inputs", InputMutations.Drop, draft => SettingsOf(draft).DropInputs),
        Edit("rescale inputs", InputMutations.Rescale, draft => SettingsOf(draft).RescaleInputs),
        Edit("create group", GroupMutations.Create, Gating(Always(3))),
        Edit("grow group", GroupMutations.Grow, WithGroups(1)),
        Edit("merge groups", GroupMutations.Merge, WithGroups(1, least: 2)),
        Edit("dissolve group", GroupMutations.Dissolve, WithGroups(1)),
        Edit("change rule", GroupMutations.ChangeRule, WithEvolvedRules(WithGroups(8))),
        Edit("add expert", GroupMutations.AddExpert, WithGroups(2)),
        Edit("copy expert", GroupMutations.CopyExpert, WithGroups(5)),
        Edit("remove expert", GroupMutations.RemoveExpert, WithGroups(3)),
        Edit("nest under competition", GroupMutations.Nest, Gating(WithHidden(2))),
        Edit("add delay", MemoryMutations.AddDelay, WithMemory(5)),
        Edit("lengthen delay", MemoryMutations.LengthenDelay, WithDelays(5)),
        Edit("remove delay", MemoryMutations.RemoveDelay, WithDelays(6)),
        .. Memories.All,
        Edit("add switching experts", SwitchingMutations.Create, draft => SwitchingMutations.CanCreate(draft) ? 3 : 0),
        Edit("grow switching experts", SwitchingMutations.Grow, WithSwitching(12)),
        Edit("merge switching experts", SwitchingMutations.Merge, WithSwitching(12)),
        new("swap control rule", LearningMutations.SwapControlRule, draft => draft.Settings.EvolvesControlRule ? 6 : 0),
        new("custom", ApplyOwn, draft => 10 * draft.Settings.Mutations.Count),
    ]);

    private static Mutation<Draft, Genome> Edit(string name, Action<Draft> edit, Weight weight)
    {
        Genome? Apply(Draft draft)
        {
            edit(draft);
            return draft.Build();
        }

        return new Mutation<Draft, Genome>(name, Apply, weight);
    }

    private static Genome? ApplyOwn(Draft draft)
    {
        IMutation own = draft.Breeding.Calling(draft.Random.Pick(draft.Settings.Mutations));
        Genome? changed = own.Mutate(draft.Parent, draft.Breeding.Context);
        return changed is null ? null : new Draft(draft.Breeding, changed).Build();
    }

    private static Tasks.MutationSettings SettingsOf(Draft draft) => draft.Problem.Strategy.Mutations;

    private static Weight Always(double weight) => _ => weight;

    private static Weight Small(double weight) =>
        draft => weight * Math.Clamp(LinksOfASmallNetwork / (draft.Parent.Links.Length + 1), LeastSmallShare, 1);

    private static Weight SwitchedBranch(Weight usual) => draft => SettingsOf(draft).SwitchedBranch ?? usual(draft);

    private static Weight Gating(Weight weight) => draft => draft.Settings.AllowsGates ? weight(draft) : 0;

    private static Weight WithMemory(double weight) =>
        draft => draft.Settings.AllowsMemory && !draft.Parent.IsSwitching ? weight : 0;

    private static Weight WithSwitching(double weight) => draft => draft.Parent.IsSwitching ? weight : 0;

    private static Weight WithDelays(double weight) => draft => draft.Parent.HasDelays ? weight : 0;

    private static Weight WithEvolvedRules(Weight weight) => draft => draft.Settings.EvolvesRules ? weight(draft) : 0;

    private static Weight WithEvolvedWeights(double weight) =>
        draft => draft.Settings.Weights == WeightSource.Evolved ? weight : 0;

    private static Weight WithHidden(double weight, double otherwise = 0) =>
        draft => draft.UngroupedHidden.Length > 0 ? weight : otherwise;

    private static Weight WithGroups(double weight, int least = 1) =>
        draft => draft.Topology.Groups.Count >= least ? weight : 0;
}
