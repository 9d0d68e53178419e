using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>The group members of one trained network that never lead, and its gates that hardly move.</summary>
internal sealed class DeadParts
{
    private const int MostRows = 8000;

    // A gate that stays within this range, or this share of its size, is always open or always shut.
    private const double Still = 0.1;

    private readonly Genome genome;
    private readonly Topology topology;

    // By neuron: the value that it would keep, if it is dead.
    private readonly SortedDictionary<int, double> stuckAt = [];

    /// <param name="problem">Gives the rows.</param>
    /// <param name="trained">On the problem's terminals, with its weights in the graph.</param>
    public DeadParts(Problem problem, Genome trained)
    {
        genome = trained;
        topology = trained.Topology;
        Dictionary<int, float[]> states = Watch(problem);
        foreach (Group group in topology.Groups)
            FindIdleMembers(group, states);
        foreach ((int gate, float[] values) in states.Where(neuron => topology.GroupOf[neuron.Key] is null))
        {
            double mean = values.Average();
            if (values.Max() - values.Min() <= Still * Math.Max(1, Math.Abs(mean)))
                stuckAt[gate] = mean;
        }
    }

    public int Count => stuckAt.Count;

    /// <summary>The network without them, and as near to what it computed as its other weights allow.</summary>
    public Genome Removed()
    {
        HashSet<long> gone = [.. topology.Order.Where(IsGone).Select(IdOf)];
        List<Link> links = [.. genome.Links.Where(link => IsKept(link, gone)).Select(Rescaled)];
        foreach (Group group in topology.Groups)
        {
            long[] members = [.. group.Members.Select(IdOf).Except(gone)];
            links.AddRange(members.Skip(1).Select(member => new Link(members[0], member, LinkLabel.Competitive)));
        }

        var neurons = genome.Neurons.Where(neuron => !gone.Contains(neuron.Id));
        return new Genome(neurons, links, genome.Learning).WithoutUnreadNeurons();
    }

    private long IdOf(int neuron) => genome.Neurons[neuron].Id;

    private Dictionary<int, float[]> Watch(Problem problem)
    {
        ScoredRows scored = problem.Scored;
        int[] rows = ScoredRows.Spread(0, scored.Rows.Length, MostRows);
        IEnumerable<int> members = topology.Groups.SelectMany(group => group.Members);
        IEnumerable<int> watched = members.Union(topology.Gates.SelectMany(gates => gates));
        var states = watched.ToDictionary(neuron => neuron, _ => new float[rows.Length]);

        using var network = new LaneNetwork(genome, problem.Loss, seed: 0, trials: 1);
        for (int at = 0; at < rows.Length && states.Count > 0; at++)
        {
            network.Predict(Batch.OfRows(scored.Samples, scored.Rows.AsSpan(rows[at], 1)));
            foreach ((int neuron, float[] values) in states)
                values[at] = network.State(neuron, lane: 0);
        }

        return states;
    }

    private void FindIdleMembers(Group group, Dictionary<int, float[]> states)
    {
        // Competing outputs are the answer itself.
        if (group.Members.Any(member => genome.Neurons[member].Role == NeuronRole.Output))
            return;

        int rows = states[group.Members[0]].Length;
        int LeaderAt(int row) => group.Members.MaxBy(member => states[member][row]);
        HashSet<int> leaders = [.. Enumerable.Range(0, rows).Select(LeaderAt)];
        foreach (int idle in group.Members.Except(leaders))
            stuckAt[idle] = 0;

        // With no rival left, the last member would always be open.
        if (leaders.Count == 1)
            stuckAt[leaders.Single()] = 1;
    }

    /// <summary>A neuron's gate, if none of its gating sources moves.</summary>
    private double? StuckGateOf(int neuron)
    {
        int[] gates = topology.Gates[neuron];
        return gates.Length > 0 && gates.All(stuckAt.ContainsKey) ? gates.Average(gate => stuckAt[gate]) : null;
    }

    private bool IsGone(int neuron)
    {
        if (genome.Neurons[neuron].Role != NeuronRole.Hidden)
            return false;
        if (topology.GroupOf[neuron] is not null)
            return stuckAt.ContainsKey(neuron);
        return StuckGateOf(neuron) == 0;
    }

    private bool IsKept(Link link, HashSet<long> gone)
    {
        if (link.Label == LinkLabel.Competitive || link.Touches(gone))
            return false;
        return link.Label == LinkLabel.Ordinary || !stuckAt.ContainsKey(topology.IndexOf(link.From));
    }

    // What a gate did to its neuron, that neuron's readers now do.
    private Link Rescaled(Link link) =>
        link with
        {
            Weight = (float?)(link.Weight * (StuckGateOf(topology.IndexOf(link.From)) ?? 1)),
        };
}
