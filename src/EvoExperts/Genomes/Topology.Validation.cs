namespace EvoExperts.Genomes;

// Each step returns what is wrong with the graph, or null.
internal sealed partial class Topology
{
    private const int NoParameter = -1;

    // The level of a node whose sources are still being searched.
    private const int Open = -1;

    private static bool Fits(double? value) => value is null || Math.Abs(value.Value) <= float.MaxValue;

    private static string? NeuronProblem(Neuron neuron)
    {
        if (!Fits(neuron.Bias) || !Fits(neuron.Slope))
            return "has a bias or slope that is not a finite single-precision number.";
        if (neuron.Role == NeuronRole.Input && neuron.Bias is not (null or 0))
            return "is an input, so it cannot have a bias.";
        return null;
    }

    private string? Build(LearningGenes learning) =>
        CheckCounts() ?? IndexNeurons() ?? IndexLinks() ?? FindGroups(learning) ?? FindLevels();

    private string? CheckCounts()
    {
        if (Neurons.Length > Limits.Neurons || Links.Length > Limits.Links)
        {
            string neurons = Words.Count(Limits.Neurons, "neuron");
            string links = Words.Count(Limits.Links, "link");
            return $"a genome may have {neurons} and {links} at most.";
        }

        if (Inputs.Length == 0 || Outputs.Length == 0)
            return "a genome needs at least one input and one output neuron.";
        return null;
    }

    private string? IndexNeurons()
    {
        for (int index = 0; index < Neurons.Length; index++)
        {
            Neuron neuron = Neurons[index];
            if (neuron.Id < 0)
                return $"the neuron id {neuron.Id} is negative.";
            if (!indices.TryAdd(neuron.Id, index))
                return $"the neuron id {neuron.Id} is used twice.";
            if (NeuronProblem(neuron) is { } problem)
                return $"neuron {neuron.Id} {problem}";

            BiasParameter[index] = neuron.Role == NeuronRole.Input ? NoParameter : AddParameter();
        }

        return null;
    }

    private string? IndexLinks()
    {
        List<Feed> feeds = [];
        List<int> gates = [];
        Dictionary<Tap, int> tapSources = [];
        for (int position = 0; position < Links.Length; position++)
        {
            Link link = Links[position];
            if (!indices.TryGetValue(link.From, out int from))
                return $"{link.Describe()} names neuron {link.From}, which does not exist.";
            if (!indices.TryGetValue(link.To, out int to))
                return $"{link.Describe()} names neuron {link.To}, which does not exist.";
            if (LinkProblem(position, from, to) is { } problem)
                return $"{link.Describe()} {problem}";

            ReadsItself[to] |= from == to && link is { Delay: 1, Label: LinkLabel.Ordinary };
            int source = link.Delay == 0 ? from : SourceOf(new Tap(from, link.Delay), tapSources);
            if (link.Label == LinkLabel.Ordinary)
                feeds.Add(new Feed(source, AddParameter()));
            else if (link.Label == LinkLabel.Gating)
                gates.Add(source);

            bool targetHasMore = position + 1 < Links.Length && Links[position + 1].To == link.To;
            if (targetHasMore)
                continue;

            AllFeeds[to] = [.. feeds];
            AllGates[to] = [.. gates];
            Feeds[to] = Taps.Count == 0 ? AllFeeds[to] : [.. feeds.Where(feed => feed.Source < Neurons.Length)];
            Gates[to] = Taps.Count == 0 ? AllGates[to] : [.. gates.Where(gate => gate < Neurons.Length)];
            feeds.Clear();
            gates.Clear();
        }

        return Taps.Count > Limits.Neurons
            ? $"its delayed links read over {Words.Count(Limits.Neurons, "earlier state")}."
            : null;
    }

    private int SourceOf(Tap tap, Dictionary<Tap, int> known)
    {
        if (known.TryAdd(tap, SourceCount))
            Taps.Add(tap);
        return known[tap];
    }

    private int AddParameter() => ParameterCount++;

    private string? LinkProblem(int position, int from, int to)
    {
        Link link = Links[position];
        if (link.Delay is < 0 or > Limits.Delay)
            return $"needs a delay of 0 to {Limits.Delay} steps.";
        if (link.Delay > 0 && link.Label == LinkLabel.Competitive)
            return "has a delay, which only ordinary and gating links can have.";
        if (from == to && link.Delay == 0)
            return "joins a neuron to itself, which makes a cycle. Only a delayed link may.";
        if (position > 0 && Link.Compare(Links[position - 1], link) == 0)
            return "appears twice.";

        bool inputCompetes = link.Label == LinkLabel.Competitive && Neurons[from].Role == NeuronRole.Input;
        if (Neurons[to].Role == NeuronRole.Input || inputCompetes)
            return "enters an input neuron.";

        if (link.Label != LinkLabel.Ordinary && link.Weight is not null)
            return "has a weight, which only ordinary links have.";
        if (!Fits(link.Weight))
            return "has a weight that is not a finite single-precision number.";
        return null;
    }

    private string? FindGroups(LearningGenes learning)
    {
        if (learning.Selection == WinnerSelection.Soft && learning.Rule != LearningRule.Gradient)
            return $"soft selection needs the gradient rule, not {Words.Of(learning.Rule)}.";

        ILookup<int, int> rivals = RivalPairs().ToLookup(pair => pair.Neuron, pair => pair.Rival);
        foreach (int first in rivals.Select(entry => entry.Key).Order())
        {
            if (GroupOf[first] is not null)
                continue;

            HashSet<int> found = Reachable([first], member => rivals[member]);
            int[] members = [.. found.OrderBy(member => Neurons[member].Id)];
            if (AddGroup(members, learning) is { } problem)
                return $"the group of neurons {ListIds(found)} {problem}";
        }

        return null;
    }

    /// <summary>Each competitive link in both directions.</summary>
    private IEnumerable<(int Neuron, int Rival)> RivalPairs()
    {
        foreach (Link link in Links)
        {
            if (link.Label != LinkLabel.Competitive)
                continue;
            yield return (indices[link.From], indices[link.To]);
            yield return (indices[link.To], indices[link.From]);
        }
    }

    private string? AddGroup(int[] members, LearningGenes learning)
    {
        LearningRule[] rules = NamedBy(members, neuron => neuron.Rule);
        WinnerSelection[] selections = NamedBy(members, neuron => neuron.Selection);
        if (rules.Length > 1 || selections.Length > 1)
            return "names more than one rule or selection.";

        // The genome's selection goes with the genome's rule, so a group with another rule does not inherit it.
        LearningRule rule = rules.FirstOrDefault(learning.Rule);
        WinnerSelection? inherited = rule == learning.Rule ? learning.Selection : null;
        WinnerSelection selection = selections.FirstOrDefault(inherited ?? LearningGenes.PaperSelection(rule));
        if (selection == WinnerSelection.Soft && rule != LearningRule.Gradient)
            return $"has soft selection, which needs the gradient rule, not {Words.Of(rule)}.";

        foreach (int member in members)
        {
            if (AllGates[member].Length > 0)
                return $"has a gating link into member {Neurons[member].Id}; group members cannot be gated.";
        }

        if (rule == LearningRule.Markov && MarkovProblem(members) is { } problem)
            return problem;

        var group = new Group(members, rule, selection);
        if (rule == LearningRule.Markov)
            MarkovGroup = group;
        Groups.Add(group);
        foreach (int member in members)
            GroupOf[member] = group;
        return null;
    }

    private string? MarkovProblem(int[] members)
    {
        if (MarkovGroup is not null)
            return "is the second with the markov rule, and a genome may have only one.";
        if (Taps.Count > 0)
            return "has the markov rule, which cannot go with delayed links.";
        return members.Length > Limits.MarkovMembers
            ? $"has the markov rule, which allows {Limits.MarkovMembers} members at most."
            : null;
    }

    private T[] NamedBy<T>(int[] members, Func<Neuron, T?> setting)
        where T : struct => [.. members.Select(member => setting(Neurons[member])).OfType<T>().Distinct()];

    // Depth first with its own stack, since a chain of neurons may be longer than the call stack.
    private string? FindLevels()
    {
        Stack<Visit> path = [];
        for (int start = 0; start < Neurons.Length; start++)
        {
            if (IsUnvisited(NodeOf(start)))
                path.Push(Enter(NodeOf(start)));

            while (path.TryPop(out Visit visit))
            {
                int next = visit.Next;
                while (next < visit.Sources.Length && IsFinished(visit.Sources[next]))
                    next++;
                if (next == visit.Sources.Length)
                {
                    Leave(visit);
                    continue;
                }

                int source = visit.Sources[next];
                path.Push(visit with { Next = next });
                if (Level[source] == Open)
                    return DescribeCycle(path, source);
                path.Push(Enter(source));
            }
        }

        return null;
    }

    /// <summary>A group is one node, which goes by its first member.</summary>
    private int NodeOf(int neuron) => GroupOf[neuron]?.Members[0] ?? neuron;

    private bool IsUnvisited(int node) => Level[node] == 0 && Neurons[node].Role != NeuronRole.Input;

    private bool IsFinished(int node) => !IsUnvisited(node) && Level[node] != Open;

    private Visit Enter(int node)
    {
        Level[node] = Open;

        List<int> sources = [];
        foreach (int member in GroupOf[node]?.Members ?? [node])
        {
            foreach (Feed feed in Feeds[member])
                sources.Add(NodeOf(feed.Source));
            foreach (int gate in Gates[member])
                sources.Add(NodeOf(gate));
        }

        return new Visit(node, [.. sources], Next: 0);
    }

    private void Leave(Visit visit)
    {
        int deepest = 0;
        foreach (int source in visit.Sources)
            deepest = Math.Max(deepest, Level[source]);

        foreach (int member in GroupOf[visit.Node]?.Members ?? [visit.Node])
        {
            Level[member] = deepest + 1;
            Order.Add(member);
        }
    }

    private string DescribeCycle(Stack<Visit> path, int repeated)
    {
        IEnumerable<int> since = path.Select(visit => visit.Node).TakeWhile(node => node != repeated);
        string cycle = ListIds(since.Prepend(repeated));
        return $"the links make a cycle through neurons {cycle} (a group counts as one neuron). Only delayed links may.";
    }

    private string ListIds(IEnumerable<int> neurons) => Words.List(neurons.Select(neuron => $"{Neurons[neuron].Id}"));

    /// <summary>A node on the search's path, and the place among its sources at which the search goes on.</summary>
    private readonly record struct Visit(int Node, int[] Sources, int Next);
}
