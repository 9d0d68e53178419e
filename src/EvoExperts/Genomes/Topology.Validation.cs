namespace EvoExperts.Genomes;

// Each step returns what is wrong with the graph, or null.
internal sealed partial class Topology
{
    private static bool Fits(double? value) => value is null || Math.Abs(value.Value) <= float.MaxValue;

    private string? IndexNeurons()
    {
        if (Neurons.Length > Limits.Neurons || Links.Length > Limits.Links)
            return $"a genome may have {Words.Count(Limits.Neurons, "neuron")} and {Words.Count(Limits.Links, "link")} at most.";
        if (Inputs.Length == 0 || Outputs.Length == 0)
            return "a genome needs at least one input and one output neuron.";
        for (int index = 0; index < Neurons.Length; index++)
        {
            Neuron neuron = Neurons[index];
            if (neuron.Id < 0 || !indices.TryAdd(neuron.Id, index))
                return $"the neuron id {neuron.Id} is {(neuron.Id < 0 ? "negative" : "used twice")}.";
            if (!Fits(neuron.Bias) || !Fits(neuron.Slope))
                return $"neuron {neuron.Id} has a bias or slope that is not a finite single-precision number.";
            if (neuron.Role == NeuronRole.Input && neuron.Bias is not (null or 0))
                return $"neuron {neuron.Id} is an input, so it cannot have a bias.";
            BiasParameter[index] = neuron.Role == NeuronRole.Input ? -1 : ParameterCount++;
        }

        return null;
    }

    private string? IndexLinks()
    {
        List<Feed> feeds = [];
        List<int> gates = [];
        for (int position = 0; position < Links.Length; position++)
        {
            Link link = Links[position];
            if (!indices.TryGetValue(link.From, out int from) || !indices.TryGetValue(link.To, out int to))
                return $"{link.Describe()} names neuron {(Contains(link.From) ? link.To : link.From)}, which does not exist.";
            if (LinkProblem(position, from, to) is { } problem)
                return $"{link.Describe()} {problem}";
            if (link.Label == LinkLabel.Ordinary)
                feeds.Add(new Feed(from, ParameterCount++));
            else if (link.Label == LinkLabel.Gating)
                gates.Add(from);
            if (position + 1 < Links.Length && Links[position + 1].To == link.To)
                continue;
            (Feeds[to], Gates[to]) = ([.. feeds], [.. gates]);
            feeds.Clear();
            gates.Clear();
        }

        return null;
    }

    private string? LinkProblem(int position, int from, int to)
    {
        Link link = Links[position];
        if (from == to)
            return "joins a neuron to itself, which makes a cycle.";
        if (position > 0 && Link.Compare(Links[position - 1], link) == 0)
            return "appears twice.";
        if (Neurons[to].Role == NeuronRole.Input || (link.Label == LinkLabel.Competitive && Neurons[from].Role == NeuronRole.Input))
            return "enters an input neuron.";
        if (link.Label != LinkLabel.Ordinary && link.Weight is not null)
            return "has a weight, which only ordinary links have.";
        return Fits(link.Weight) ? null : "has a weight that is not a finite single-precision number.";
    }

    private string? FindGroups(LearningGenes learning)
    {
        if (learning.Selection == WinnerSelection.Soft && learning.Rule != LearningRule.Gradient)
            return $"soft selection needs the gradient rule, not {Words.Of(learning.Rule)}.";
        ILookup<int, int> rivals = Links.Where(link => link.Label == LinkLabel.Competitive)
            .SelectMany(link => new[] { (link.From, link.To), (From: link.To, To: link.From) })
            .ToLookup(pair => indices[pair.From], pair => indices[pair.To]);
        foreach (int first in rivals.Select(entry => entry.Key).Order().Where(neuron => GroupOf[neuron] is null))
        {
            HashSet<int> found = [first];
            for (Stack<int> open = new(found); open.TryPop(out int member);)
            {
                foreach (int rival in rivals[member].Where(found.Add))
                    open.Push(rival);
            }

            if (AddGroup([.. found.OrderBy(member => Neurons[member].Id)], learning) is { } problem)
                return $"the group of neurons {Words.List(found.Select(member => $"{Neurons[member].Id}"))} {problem}";
        }

        return null;
    }

    private string? AddGroup(int[] members, LearningGenes learning)
    {
        LearningRule[] rules = [.. members.Select(member => Neurons[member].Rule).OfType<LearningRule>().Distinct()];
        WinnerSelection[] selections = [.. members.Select(member => Neurons[member].Selection).OfType<WinnerSelection>().Distinct()];
        if (rules.Length > 1 || selections.Length > 1)
            return "names more than one rule or selection.";
        LearningRule rule = rules.FirstOrDefault(learning.Rule);
        WinnerSelection selection = selections.FirstOrDefault((rule == learning.Rule ? learning.Selection : null) ?? LearningGenes.PaperSelection(rule));
        if (selection == WinnerSelection.Soft && rule != LearningRule.Gradient)
            return $"has soft selection, which needs the gradient rule, not {Words.Of(rule)}.";
        if (members.Any(member => Gates[member].Length > 0))
            return $"has a gating link into member {Neurons[members.First(member => Gates[member].Length > 0)].Id}; group members cannot be gated.";
        var group = new Group(members, rule, selection);
        Groups.Add(group);
        Array.ForEach(members, member => GroupOf[member] = group);
        return null;
    }

    // Depth first with its own stack, since a chain of neurons may be longer than the call stack.
    private string? FindLevels()
    {
        const int Open = -1;
        Stack<(int Node, int[] Sources, int Next)> path = [];
        for (int start = 0; start < Neurons.Length; start++)
        {
            if (IsUnvisited(Node(start)))
                Enter(Node(start));
            while (path.TryPop(out (int Node, int[] Sources, int Next) step))
            {
                while (step.Next < step.Sources.Length && !IsUnvisited(step.Sources[step.Next]) && Level[step.Sources[step.Next]] != Open)
                    step.Next++;
                if (step.Next == step.Sources.Length)
                {
                    Leave(step.Node, step.Sources);
                    continue;
                }

                int source = step.Sources[step.Next];
                path.Push(step);
                if (Level[source] == Open)
                {
                    IEnumerable<int> cycle = path.Select(entry => entry.Node).TakeWhile(node => node != source).Prepend(source);
                    return $"the links make a cycle through neurons {Words.List(cycle.Select(node => $"{Neurons[node].Id}"))} (a group counts as one neuron).";
                }

                Enter(source);
            }
        }

        return null;

        int Node(int neuron) => GroupOf[neuron]?.Members[0] ?? neuron;

        bool IsUnvisited(int node) => Level[node] == 0 && Neurons[node].Role != NeuronRole.Input;

        void Enter(int node)
        {
            Level[node] = Open;
            List<int> sources = [];
            foreach (int member in GroupOf[node]?.Members ?? [node])
            {
                foreach (Feed feed in Feeds[member])
                    sources.Add(Node(feed.Source));
                foreach (int gate in Gates[member])
                    sources.Add(Node(gate));
            }

            path.Push((node, [.. sources], 0));
        }

        void Leave(int node, int[] sources)
        {
            int deepest = 0;
            foreach (int source in sources)
                deepest = Math.Max(deepest, Level[source]);
            foreach (int member in GroupOf[node]?.Members ?? [node])
            {
                Level[member] = deepest + 1;
                Order.Add(member);
            }
        }
    }
}
