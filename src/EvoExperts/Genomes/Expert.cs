namespace EvoExperts.Genomes;

/// <summary>
/// What one member of a group switches on: the neurons it gates, and the hidden neurons that serve only those.
/// All are neuron indices. A nested group and its experts are part of the body.
/// </summary>
internal sealed record Expert(Group Group, int Member, int[] Gated, int[] Body)
{
    public static List<Expert> FindAll(Topology topology) =>
        [.. topology.Groups.SelectMany(group => group.Members).Select(member => Of(topology, member))];

    public static Expert Of(Topology topology, int member)
    {
        Group group = topology.GroupOf[member]!;
        int[] gated = [.. topology.Order.Where(neuron => topology.Gates[neuron].Contains(member))];
        return new Expert(group, member, gated, WithPrivateSources(topology, gated, group));
    }

    /// <summary>
    /// <paramref name="tips"/>, and every hidden neuron outside <paramref name="except"/> whose state reaches nothing
    /// else.
    /// </summary>
    public static int[] WithPrivateSources(Topology topology, IEnumerable<int> tips, Group? except = null)
    {
        HashSet<int> body = [.. tips];
        bool[] readInside = new bool[topology.Neurons.Length];
        bool[] readOutside = new bool[topology.Neurons.Length];
        for (int position = topology.Order.Count - 1; position >= 0; position--)
        {
            int neuron = topology.Order[position];
            Group? group = topology.GroupOf[neuron];

            // A group joins whole or not at all, which is settled at the first member that this walk meets.
            int[] node = group?.Members ?? [neuron];
            bool isExcepted = group is not null && group == except;
            if (neuron == node[^1] && !isExcepted && ServesOnlyBody(node))
                body.UnionWith(node);

            bool[] read = body.Contains(neuron) ? readInside : readOutside;
            foreach (int source in topology.Sources(neuron))
                read[source] = true;
        }

        return [.. body.Order()];

        bool ServesOnlyBody(int[] node) => node.Any(part => readInside[part]) && node.All(IsPrivate);

        bool IsPrivate(int neuron) => !readOutside[neuron] && topology.Neurons[neuron].Role == NeuronRole.Hidden;
    }
}
