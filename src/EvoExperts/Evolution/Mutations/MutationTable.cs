using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

internal sealed record Mutation(string Name, Func<Workshop, Genome, double> Weight, Func<Workshop, Genome, Genome?> Apply);

/// <summary>Every mutation, and how often it is tried.</summary>
internal static class MutationTable
{
    public static readonly Mutation[] All =
    [
        new("change learning", (_, _) => 30, (workshop, genome) => genome.With(LearningMutations.Perturb(workshop, genome))),
        Edit("perturb weights", LearningMutations.PerturbWeights, (workshop, _) => workshop.Settings.Weights == WeightSource.Evolved ? 25 : 0),
        Edit("add neuron", SmallMutations.AddNeuron, Small(3)),
        Edit("remove neuron", SmallMutations.RemoveNeuron, Small(3)),
        Edit("add link", SmallMutations.AddLink, Small(4)),
        Edit("remove link", SmallMutations.RemoveLink, Small(4)),
        Edit("split link", SmallMutations.SplitLink, Small(2)),
        Edit("relabel link", SmallMutations.RelabelLink, Gating(Small(2))),
        Edit("change activation", LayerMutations.ChangeActivation, (_, _) => 6),
        Edit("widen layer", LayerMutations.Widen, WithHidden(8)),
        Edit("narrow layer", LayerMutations.Narrow, WithHidden(5)),
        Edit("add branch", LayerMutations.AddBranch, (_, genome) => HasHidden(genome) ? 5 : 30),
        Edit("insert layer", LayerMutations.Insert, WithHidden(4)),
        Edit("remove layer", LayerMutations.Remove, WithHidden(3)),
        Edit("toggle shortcut", LayerMutations.ToggleShortcut, WithHidden(4)),
        Edit("gate layer", LayerMutations.Gate, Gating(WithHidden(3))),
        Edit("add switched branch", LayerMutations.AddSwitchedBranch, Gating((workshop, genome) => workshop.Problem is Tasks.GeneratedProblem ? 6 : Small(5)(workshop, genome))),
        Edit("add inputs", InputMutations.Add, (workshop, _) => HasFamilies(workshop) ? 6 : 0.5),
        Edit("drop inputs", InputMutations.Drop, (workshop, _) => HasFamilies(workshop) ? 7 : 1),
        Edit("create group", GroupMutations.Create, Gating((_, _) => 3)),
        Edit("grow group", GroupMutations.Grow, WithGroups(1, 1)),
        Edit("merge groups", GroupMutations.Merge, WithGroups(2, 1)),
        Edit("dissolve group", GroupMutations.Dissolve, WithGroups(1, 1)),
        Edit("change rule", GroupMutations.ChangeRule, (workshop, genome) => workshop.Settings.EvolvesRules ? WithGroups(1, 8)(workshop, genome) : 0),
        Edit("add expert", GroupMutations.AddExpert, WithGroups(1, 2)),
        Edit("copy expert", GroupMutations.CopyExpert, WithGroups(1, 5)),
        Edit("remove expert", GroupMutations.RemoveExpert, WithGroups(1, 3)),
        Edit("nest under competition", GroupMutations.Nest, Gating(WithHidden(2))),
        new("custom", (workshop, _) => 10 * workshop.Settings.Mutations.Count, ApplyCustom),
    ];

    public static Mutation Pick(Workshop workshop, Genome genome)
    {
        double[] weights = [.. All.Select(mutation => mutation.Weight(workshop, genome))];
        double draw = workshop.Random.NextDouble() * weights.Sum();
        return All[Math.Max(0, Array.FindIndex(weights, weight => (draw -= weight) < 0))];
    }

    private static Genome? ApplyCustom(Workshop workshop, Genome genome) =>
        workshop.Random.Pick(workshop.Settings.Mutations).Mutate(genome, workshop.Context) is { } changed ? new Draft(workshop, changed).Build() : null;

    private static Mutation Edit(string name, Action<Draft> edit, Func<Workshop, Genome, double> weight) => new(name, weight, (workshop, genome) =>
    {
        var draft = new Draft(workshop, genome);
        edit(draft);
        return draft.Build();
    });

    // One link more or less is lost in the noise of a large network.
    private static Func<Workshop, Genome, double> Small(double weight) => (_, genome) => weight * Math.Clamp(150.0 / (genome.Links.Length + 1), 0.05, 1);

    private static Func<Workshop, Genome, double> Gating(Func<Workshop, Genome, double> weight) => (workshop, genome) => workshop.Settings.AllowsGates ? weight(workshop, genome) : 0;

    private static Func<Workshop, Genome, double> WithHidden(double weight) => (_, genome) => HasHidden(genome) ? weight : 0;

    private static Func<Workshop, Genome, double> WithGroups(int least, double weight) => (_, genome) => genome.Topology.Groups.Count >= least ? weight : 0;

    private static bool HasHidden(Genome genome) => genome.Topology.Order.Exists(neuron => genome.Neurons[neuron].Role == NeuronRole.Hidden && genome.Topology.GroupOf[neuron] is null);

    private static bool HasFamilies(Workshop workshop) => workshop.Problem is not Tasks.GeneratedProblem;
}
