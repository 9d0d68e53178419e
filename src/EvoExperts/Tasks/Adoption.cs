using EvoExperts.Genomes;

namespace EvoExperts.Tasks;

/// <summary>Puts a genome from elsewhere on a problem's terminals.</summary>
internal static class Adoption
{
    private const long Unmatched = -1;

    /// <summary>The same genome on this problem's terminals. Inputs are matched by name, or else by position.</summary>
    public static Genome Adopt(this Problem problem, Genome genome) => problem.AdoptWithIds(genome).Genome;

    /// <summary>Also gives each neuron's new id by its old one.</summary>
    public static (Genome Genome, Dictionary<long, long> Ids) AdoptWithIds(this Problem problem, Genome genome)
    {
        Dictionary<long, long> ids = NewIds(problem, genome);
        IEnumerable<Neuron> inputs = problem.Terminals().Take(problem.InputCount);
        IEnumerable<Neuron> others = genome
            .Neurons.Where(neuron => neuron.Role != NeuronRole.Input)
            .Select(neuron => neuron with { Id = ids[neuron.Id], Name = null })
            .OrderBy(neuron => neuron.Id);
        IEnumerable<Link> links = genome.Links.Select(link => link with { From = ids[link.From], To = ids[link.To] });
        return (new Genome([.. inputs, .. others], links, genome.Learning), ids);
    }

    /// <summary>Where samples come in no order, a delayed link would carry nothing but noise.</summary>
    public static void RefuseIdleMemory(this Problem problem, Genome genome)
    {
        if (genome.IsSwitching && !problem.Strategy.MaySwitch)
            throw new InputException(
                "the genome has a group under the markov rule, which needs --stream, or train --raw."
            );
        if (genome.HasDelays && !problem.Strategy.HasMemory)
        {
            throw new InputException(
                "the genome has delayed links, which need rows in order: --stream, or a task of sequences. "
                    + "evolve --no-memory starts from it without them, and train --raw takes a file in its order."
            );
        }
    }

    /// <summary>For each of the genome's inputs, the problem's.</summary>
    public static long[] MatchInputs(this Problem problem, Genome genome)
    {
        Dictionary<string, long> byName = [];
        foreach ((int id, Data.Feature feature) in problem.Encoder.Features.Index())
            byName.TryAdd(feature.Name, id);

        IEnumerable<string> names = genome.Topology.Inputs.Select(input => genome.Neurons[input].Name ?? "");
        long[] named = [.. names.Select(name => byName.GetValueOrDefault(name, Unmatched))];
        if (!named.Contains(Unmatched) && named.Distinct().Count() == named.Length)
            return named;

        long[] plain = problem.PlainInputs;
        if (named.Length == plain.Length)
            return plain;
        if (named.Length == problem.InputCount)
            return [.. Enumerable.Range(0, problem.InputCount).Select(id => (long)id)];

        string given = Words.Count(named.Length, "input");
        string needed = Words.List(plain.Select(id => Words.Quote(problem.Encoder.Features[id].Name)));
        throw new InputException($"the genome has {given}, but {plain.Length} are needed: {needed}.");
    }

    private static Dictionary<long, long> NewIds(Problem problem, Genome genome)
    {
        Topology topology = genome.Topology;
        long[] inputs = problem.MatchInputs(genome);
        if (topology.Outputs.Length != problem.OutputCount)
        {
            string given = Words.Count(topology.Outputs.Length, "output");
            throw new InputException($"the genome has {given}, but {problem.OutputCount} are needed.");
        }

        Dictionary<long, long> ids = [];
        foreach ((int input, long id) in topology.Inputs.Zip(inputs))
            ids[genome.Neurons[input].Id] = id;
        foreach ((int output, long id) in topology.Outputs.Zip(problem.OutputIds))
            ids[genome.Neurons[output].Id] = id;

        IEnumerable<Neuron> hidden = genome.Neurons.Where(neuron => neuron.Role == NeuronRole.Hidden);
        foreach ((int rank, Neuron neuron) in hidden.OrderBy(neuron => neuron.Id).Index())
            ids[neuron.Id] = problem.InputCount + problem.OutputCount + rank;
        return ids;
    }
}
