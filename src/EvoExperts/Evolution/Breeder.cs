using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Evolution;

internal sealed record Child(Genome Genome, Individual? Parent, string Origin);

/// <summary>Makes one child. An attempt that breaks a rule is simply thrown away.</summary>
internal sealed class Breeder(Problem problem, EvolutionSettings settings)
{
    private const int Attempts = 40;
    private const int StagnationLimit = 8;

    public Child Breed(Population last, int position, MutationContext context, IReadOnlySet<string> known)
    {
        var workshop = new Workshop(problem, settings, context);
        for (int attempt = 0, throws = 0; attempt < Attempts; attempt++)
        {
            try
            {
                Child? child = last.Generation < 0 ? Found(workshop, position, attempt)
                    : WantsFreshMaterial(last, context.Random) ? Design(workshop) : Vary(workshop, last);
                if (child is not null && Obeys(child.Genome) && WithWeights(child, context.Random) is { } ready && !known.Contains(ready.Genome.Hash))
                    return ready;
            }
            catch (Exception) when (++throws < Attempts / 2 && (settings.Mutations.Count > 0 || settings.Selection is not null))
            {
                // A user's operator that throws now and then loses its turn; one that keeps throwing ends the search.
            }
        }

        return new Child(Founders.Smallest(workshop), null, "founder");
    }

    private static Child? Design(Workshop workshop) => Founders.RandomDesign(workshop) is { } genome ? new Child(genome, null, "random design") : null;

    private Child? Found(Workshop workshop, int position, int attempt)
    {
        if (settings.From is { } from)
            return position == 0 ? new Child(from, null, "given") : Mutate(workshop, new Child(from, null, "given"));

        // A generated task starts from no hidden structure; a table has too few generations for that.
        return settings.Without != Ablation.Heredity && (problem is GeneratedProblem || (position == 0 && attempt == 0))
            ? new Child(problem.Linear(LearningMutations.RandomGenes(workshop)), null, "founder")
            : Design(workshop);
    }

    private bool WantsFreshMaterial(Population last, SeededRandom random) =>
        settings.Without == Ablation.Heredity || random.Chance(last.StagnantFor >= StagnationLimit ? 0.2 : problem is GeneratedProblem ? Math.Min(0.08, 0.02 * last.Generation) : 0.3 / (1 + last.Generation));

    private Child? Vary(Workshop workshop, Population last)
    {
        Individual parent = Select(last, workshop.Random);
        if (settings.Without == Ablation.Crossover || !workshop.Random.Chance(0.15))
            return Mutate(workshop, new Child(parent.Genome.WithTrialWeights(null), parent, ""));
        Individual other = Select(last, workshop.Random);
        (parent, other) = other.Fitness < parent.Fitness ? (other, parent) : (parent, other);
        return other != parent && Crossover.Cross(workshop, parent.Genome, other.Genome) is { } mixed ? new Child(mixed, parent, "crossover") : null;
    }

    private Individual Select(Population last, SeededRandom random)
    {
        IReadOnlyList<Individual> members = last.Members;
        if (settings.Selection is { } custom)
            return members[custom.SelectParent([.. members.Select(member => member.Fitness)], random)];

        // While the best are still gaining, children of weaker species would only slow them down.
        if (settings.Without != Ablation.Species && last.StagnantFor >= 2 && random.Chance(0.25))
            return random.Pick([.. members.DistinctBy(member => member.Species)]);
        return members[Enumerable.Range(0, 4).Min(_ => random.Next(members.Count))];
    }

    private static Child? Mutate(Workshop workshop, Child child)
    {
        do
        {
            Mutation mutation = MutationTable.Pick(workshop, child.Genome);
            if (mutation.Apply(workshop, child.Genome) is not { } changed)
                return null;
            child = child with { Genome = changed, Origin = child.Origin.Length == 0 ? mutation.Name : $"{child.Origin}, {mutation.Name}" };
        }
        while (workshop.Random.Chance(0.4));
        return child;
    }

    private bool Obeys(Genome genome) =>
        genome.ParameterCount <= settings.MaxParameters
        && genome.Topology.Inputs.Length == problem.InputCount && genome.Topology.Outputs.Length == problem.OutputCount
        && (settings.AllowsGates || genome.Links.All(link => link.Label == LinkLabel.Ordinary));

    private Child WithWeights(Child child, SeededRandom random)
    {
        Genome genome = child.Genome;
        if (settings.Weights == WeightSource.Evolved)
        {
            Link[] parameters = [.. genome.Parameters()];
            return child with { Genome = genome.WithParameters(at => parameters[at].Weight ?? (float)(StartingWeights.Spread(genome, parameters[at]) * random.NextNormal())) };
        }

        if (child.Parent is not { Heritage: { } heritage } parent)
            return child;
        Dictionary<(long, long, LinkLabel), int> places = parent.Genome.Parameters().Index().ToDictionary(link => link.Item.Key, link => link.Index);
        float[] weights = new float[genome.ParameterCount * Genome.Trials];
        Array.Fill(weights, float.NaN);
        foreach ((int at, Link link) in genome.Parameters().Index())
        {
            if (places.TryGetValue(link.Key, out int place))
                Array.Copy(heritage, place * Genome.Trials, weights, at * Genome.Trials, Genome.Trials);
        }

        return child with { Genome = genome.WithTrialWeights(weights) };
    }
}
