using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>How often a mutation is tried on a genome, beside the others; 0 if it does not apply.</summary>
internal delegate double MutationWeight(BreedingContext breeding, Genome genome);

internal sealed record Mutation(string Name, MutationWeight Weight, Func<BreedingContext, Genome, Genome?> Apply)
{
    /// <summary>A mutation that edits a draft of the parent.</summary>
    public static Mutation Edit(string name, Action<Draft> edit, MutationWeight weight)
    {
        Genome? Apply(BreedingContext breeding, Genome genome)
        {
            var draft = new Draft(breeding, genome);
            edit(draft);
            return draft.Build();
        }

        return new Mutation(name, weight, Apply);
    }
}

/// <summary>Every mutation, and how often it is tried.</summary>
internal static class MutationTable
{
    // One link more or less is lost in the noise of a network with more links than this.
    private const double LinksOfASmallNetwork = 150;
    private const double LeastSmallShare = 0.05;

    /// <summary>Those that add a whole piece of memory.</summary>
    public static readonly Mutation[] Memories =
    [
        Mutation.Edit("add delay line", MemoryMutations.AddDelayLine, WithMemory(6)),
        Mutation.Edit("add integrators", MemoryMutations.AddIntegrators, WithMemory(4)),
        Mutation.Edit("add gated cells", MemoryMutations.AddGatedCells, Gating(WithMemory(2))),
        Mutation.Edit("add latch", MemoryMutations.AddLatch, Gating(WithMemory(3))),
    ];

    public static readonly Mutation[] All =
    [
        new("change learning", Always(30), ChangeLearning),
        Mutation.Edit("perturb weights", LearningMutations.PerturbWeights, WithEvolvedWeights(25)),
        Mutation.Edit("add neuron", SmallMutations.AddNeuron, Small(3)),
        Mutation.Edit("remove neuron", SmallMutations.RemoveNeuron, Small(3)),
        Mutation.Edit("add link", SmallMutations.AddLink, Small(4)),
        Mutation.Edit("remove link", SmallMutations.RemoveLink, Small(4)),
        Mutation.Edit("split link", SmallMutations.SplitLink, Small(2)),
        Mutation.Edit("relabel link", SmallMutations.RelabelLink, Gating(Small(2))),
        Mutation.Edit("change activation", LayerMutations.ChangeActivation, Always(6)),
        Mutation.Edit("widen layer", LayerMutations.Widen, WithHidden(8)),
        Mutation.Edit("narrow layer", LayerMutations.Narrow, WithHidden(5)),
        Mutation.Edit("add branch", LayerMutations.AddBranch, WithHidden(5, otherwise: 30)),
        Mutation.Edit("insert layer", LayerMutations.Insert, WithHidden(4)),
        Mutation.Edit("remove layer", LayerMutations.Remove, WithHidden(3)),
        Mutation.Edit("toggle shortcut", LayerMutations.ToggleShortcut, WithHidden(4)),
        Mutation.Edit("gate layer", LayerMutations.Gate, Gating(WithHidden(3))),
        Mutation.Edit("add switched branch", LayerMutations.AddSwitchedBranch, Gating(SwitchedBranch(Small(5)))),
        Mutation.Edit("add inputs", InputMutations.Add, (breeding, _) => SettingsOf(breeding).AddInputs),
        Mutation.Edit("drop inputs", InputMutations.Drop, (breeding, _) => SettingsOf(breeding).DropInputs),
        Mutation.Edit("rescale inputs", InputMutations.Rescale, (breeding, _) => SettingsOf(breeding).RescaleInputs),
        Mutation.Edit("create group", GroupMutations.Create, Gating(Always(3))),
        Mutation.Edit("grow group", GroupMutations.Grow, WithGroups(1)),
        Mutation.Edit("merge groups", GroupMutations.Merge, WithGroups(1, least: 2)),
        Mutation.Edit("dissolve group", GroupMutations.Dissolve, WithGroups(1)),
        Mutation.Edit("change rule", GroupMutations.ChangeRule, WithEvolvedRules(WithGroups(8))),
        Mutation.Edit("add expert", GroupMutations.AddExpert, WithGroups(2)),
        Mutation.Edit("copy expert", GroupMutations.CopyExpert, WithGroups(5)),
        Mutation.Edit("remove expert", GroupMutations.RemoveExpert, WithGroups(3)),
        Mutation.Edit("nest under competition", GroupMutations.Nest, Gating(WithHidden(2))),
        Mutation.Edit("add delay", MemoryMutations.AddDelay, WithMemory(5)),
        Mutation.Edit("lengthen delay", MemoryMutations.LengthenDelay, WithDelays(5)),
        Mutation.Edit("remove delay", MemoryMutations.RemoveDelay, WithDelays(6)),
        .. Memories,
        new(
            "swap control rule",
            (breeding, _) => breeding.Settings.EvolvesControlRule ? 6 : 0,
            LearningMutations.SwapControlRule
        ),
        new("custom", ForEachCustom(10), ApplyCustom),
    ];

    public static Mutation Pick(BreedingContext breeding, Genome genome) => Pick(All, breeding, genome);

    public static Mutation Pick(Mutation[] offered, BreedingContext breeding, Genome genome)
    {
        double[] weights = [.. offered.Select(mutation => mutation.Weight(breeding, genome))];
        return offered[breeding.Random.PickByWeight(weights)];
    }

    private static Genome ChangeLearning(BreedingContext breeding, Genome genome) =>
        genome.With(LearningMutations.Perturb(breeding, genome));

    private static Genome? ApplyCustom(BreedingContext breeding, Genome genome)
    {
        IMutation custom = breeding.Random.Pick(breeding.Settings.Mutations);
        Genome? changed = custom.Mutate(genome, breeding.Context);
        return changed is null ? null : new Draft(breeding, changed).Build();
    }

    private static Tasks.MutationSettings SettingsOf(BreedingContext breeding) => breeding.Problem.Strategy.Mutations;

    private static MutationWeight Always(double weight) => (_, _) => weight;

    private static MutationWeight Small(double weight) =>
        (_, genome) => weight * Math.Clamp(LinksOfASmallNetwork / (genome.Links.Length + 1), LeastSmallShare, 1);

    private static MutationWeight SwitchedBranch(MutationWeight usual) =>
        (breeding, genome) => SettingsOf(breeding).SwitchedBranch ?? usual(breeding, genome);

    private static MutationWeight Gating(MutationWeight weight) =>
        (breeding, genome) => breeding.Settings.AllowsGates ? weight(breeding, genome) : 0;

    private static MutationWeight WithMemory(double weight) =>
        (breeding, _) => breeding.Settings.AllowsMemory ? weight : 0;

    private static MutationWeight WithDelays(double weight) => (_, genome) => genome.HasMemory ? weight : 0;

    private static MutationWeight WithEvolvedRules(MutationWeight weight) =>
        (breeding, genome) => breeding.Settings.EvolvesRules ? weight(breeding, genome) : 0;

    private static MutationWeight WithEvolvedWeights(double weight) =>
        (breeding, _) => breeding.Settings.Weights == WeightSource.Evolved ? weight : 0;

    private static MutationWeight ForEachCustom(double weight) =>
        (breeding, _) => weight * breeding.Settings.Mutations.Count;

    private static MutationWeight WithHidden(double weight, double otherwise = 0) =>
        (_, genome) => HasHidden(genome.Topology) ? weight : otherwise;

    private static MutationWeight WithGroups(double weight, int least = 1) =>
        (_, genome) => genome.Topology.Groups.Count >= least ? weight : 0;

    private static bool HasHidden(Topology topology) =>
        topology.Order.Exists(at => topology.Neurons[at].Role == NeuronRole.Hidden && topology.GroupOf[at] is null);
}
