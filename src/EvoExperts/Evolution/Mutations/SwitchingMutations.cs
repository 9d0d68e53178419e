using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>Experts that take turns: a group under the markov rule, in which each member gates a whole prediction.</summary>
internal static class SwitchingMutations
{
    private const int MostFirstExperts = 8;
    private const double StraightChance = 0.5;
    private const int WidestExpert = 24;

    // The members then read the inputs too, which can say when a turn ends.
    private const double ReadsInputsChance = 0.2;

    public static bool CanCreate(Draft draft) => draft.Settings.AllowsSwitching && !draft.Parent.HasMemory;

    public static void Create(Draft draft) => Create(draft, draft.InputsInUse());

    public static void Create(Draft draft, long[] inputs)
    {
        SeededRandom random = draft.Random;
        int least = Math.Max(2, draft.Settings.LeastExperts);
        int count = Math.Max(least, (int)random.LogUniform(2, MostFirstExperts + 1));
        long[] members = Blocks.Group(draft, random.Chance(ReadsInputsChance) ? inputs : [], count);
        draft.Change(members, member => member with { Rule = LearningRule.Markov, Selection = null });

        int width = random.Chance(StraightChance) ? 0 : (int)random.LogUniform(2, WidestExpert + 1);
        Activation activation = Blocks.AnyActivation(random);
        foreach (long member in members)
            AddExpert(draft, member, [.. inputs, .. Blocks.Plain(draft, inputs, width, activation)]);
    }

    /// <summary>One more expert, which is built as one of the others is.</summary>
    public static void Grow(Draft draft)
    {
        Expert like = AnyExpert(draft);
        long original = draft.Id(like.Member);
        Dictionary<long, long> copies = draft.Copy([like.Member, .. like.Body]);
        if (!copies.TryGetValue(original, out long copy))
            return;

        // Of two equal links, the one with a weight stays.
        IEnumerable<Link> weighted = draft.Parent.Links.Where(link =>
            link.Weight is not null && copies.ContainsKey(link.From)
        );
        draft.Links.AddRange(
            weighted.Select(link =>
                link with
                {
                    From = copies[link.From],
                    To = copies.GetValueOrDefault(link.To, link.To),
                }
            )
        );
        draft.Connect([original], [copy], LinkLabel.Competitive);
    }

    /// <summary>One expert less. Weights are learned anew, so the others take over its rows.</summary>
    public static void Merge(Draft draft)
    {
        Expert expert = AnyExpert(draft);
        draft.Remove([expert.Member, .. expert.Body]);
    }

    /// <summary>The same network with only its first expert, always in charge. It stays as it is if its members are outputs.</summary>
    public static Genome WithoutTurns(Genome genome)
    {
        Topology topology = genome.Topology;
        if (topology.MarkovGroup is not { Members: var members } || members.Intersect(topology.Outputs).Any())
            return genome;

        IEnumerable<int> others = members.Skip(1).SelectMany(member => Expert.Of(topology, member).Body);
        HashSet<long> gone =
        [
            .. members.Union(others).Except(topology.Outputs).Select(neuron => genome.Neurons[neuron].Id),
        ];
        IEnumerable<Neuron> neurons = genome.Neurons.Where(neuron => !gone.Contains(neuron.Id));
        return new Genome(
            neurons,
            genome.Links.Where(link => !link.Touches(gone)),
            genome.Learning
        ).WithoutUnreadNeurons();
    }

    // Each output starts by passing on one neuron as it is, so that an expert learns as fast as a network of its own.
    private static void AddExpert(Draft draft, long member, long[] sources)
    {
        long[] holders = Blocks.Expert(draft, member, sources, draft.Outputs.Length, Activation.Linear);
        draft.Links.AddRange(holders.Zip(draft.Outputs, (holder, output) => new Link(holder, output, Weight: 1)));
    }

    private static Expert AnyExpert(Draft draft) =>
        Expert.Of(draft.Topology, draft.Random.Pick(draft.Topology.MarkovGroup!.Members));
}
