using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>Competitive groups and the experts they gate.</summary>
internal static class GroupMutations
{
    // A new group either comes with experts of its own, or has an existing layer dealt out among its members.
    private const double NewExpertsChance = 0.6;
    private const int LeastMembers = 2;
    private const int MostMembersOverLayer = 4;

    private const double UsualSelectionChance = 0.6;

    // How many neurons a new expert may have beyond those of the one it is modelled on.
    private const int MostExtraWidth = 2;

    private static readonly WinnerSelection[] HardSelections =
    [
        WinnerSelection.Max,
        WinnerSelection.Proportional,
        WinnerSelection.EpsilonGreedy,
    ];

    public static void Create(Draft draft)
    {
        if (draft.UngroupedHidden.Length < LeastMembers || draft.Random.Chance(NewExpertsChance))
            AddMixture(draft);
        else
            DealOutLayer(draft);
    }

    /// <summary>A new member that gates nothing, and so lets the group switch all its experts off.</summary>
    public static void Grow(Draft draft) => AddMember(draft, AnyGroup(draft));

    public static void Merge(Draft draft)
    {
        List<Group> pair = draft.Random.Sample(draft.Topology.Groups, 2);
        Neuron first = draft.Neurons[pair[0].Members[0]];
        long second = draft.Id(pair[1].Members[0]);
        long[] members = draft.Ids(pair.SelectMany(group => group.Members));

        draft.Change(members, member => member with { Rule = first.Rule, Selection = first.Selection });
        draft.Connect([first.Id], [second], LinkLabel.Competitive);
    }

    public static void Dissolve(Draft draft)
    {
        long[] members = draft.Ids(AnyGroup(draft).Members);
        draft.Links.RemoveAll(link => link.Label == LinkLabel.Competitive && members.Contains(link.From));
    }

    public static void ChangeRule(Draft draft)
    {
        long[] members = draft.Ids(AnyGroup(draft).Members);
        DrawRule(draft, members);
    }

    public static void DrawRule(Draft draft, long[] members)
    {
        LearningRule[] rules =
        [
            .. Enum.GetValues<LearningRule>()
                .Where(rule => rule != LearningRule.Markov || SwitchingMutations.CanCreate(draft)),
        ];
        LearningRule rule = draft.Random.Pick(rules);
        bool takesUsual = draft.Random.Chance(UsualSelectionChance);
        WinnerSelection selection = takesUsual ? UsualSelection(rule) : draft.Random.Pick(HardSelections);

        draft.Change(members, member => member with { Rule = rule, Selection = selection });
    }

    public static void AddExpert(Draft draft)
    {
        Expert like = AnyExpert(draft);
        long[] sources = draft.SourcesOf(like.Gated.Length > 0 ? like.Gated : like.Group.Members);
        long[] readers = draft.ReadersOf(like.Gated);

        long member = AddMember(draft, like.Group);
        int width = draft.Random.Between(1, like.Gated.Length + MostExtraWidth);
        Activation activation = draft.Random.Pick(Enum.GetValues<Activation>());
        long[] expert = Blocks.Expert(draft, member, sources, width, activation);

        draft.Connect(expert, readers.Length > 0 ? readers : draft.Outputs);
    }

    public static void CopyExpert(Draft draft)
    {
        Group group = AnyGroup(draft);
        int count = (int)draft.Random.LogUniform(1, group.Members.Length + 1);

        foreach (int member in draft.Random.Sample(group.Members, count))
        {
            Expert expert = Expert.Of(draft.Topology, member);
            Dictionary<long, long> copies = draft.Copy([member, .. expert.Body]);

            // A member that is an output has no copy.
            long original = draft.Id(member);
            if (copies.TryGetValue(original, out long copy))
                draft.Connect([original], [copy], LinkLabel.Competitive);
        }
    }

    public static void RemoveExpert(Draft draft)
    {
        Expert expert = AnyExpert(draft);
        draft.Remove([expert.Member, .. expert.Body]);
    }

    /// <summary>
    /// A sub-network and a copy of it become the two experts of a new group. Several gates of one neuron are averaged,
    /// not multiplied, so a sub-network that has gates already is reached through relays.
    /// </summary>
    public static void Nest(Draft draft)
    {
        int[] tips = Layers.Any(draft);
        long[] readers = draft.ReadersOf(tips);
        long[] members = Blocks.Group(draft, draft.InputsInUse(), 2);

        int[] subNetwork = Expert.WithPrivateSources(draft.Topology, tips);
        Dictionary<long, long> copies = draft.Copy(subNetwork);
        long[] original = draft.Ids(tips);
        long[] copy = [.. original.Select(id => copies[id])];

        bool hasGates = draft.Topology.Gates[tips[0]].Length > 0;
        foreach ((long member, long[] branch) in members.Zip([original, copy]))
        {
            if (hasGates)
                GateThroughRelays(draft, member, branch, readers);
            else
                draft.Connect([member], branch, LinkLabel.Gating);
        }
    }

    private static void AddMixture(Draft draft)
    {
        int width = Blocks.AnyWidth(draft.Random);
        long[] mixture = Blocks.Mixture(draft, draft.InputsInUse(), width);
        draft.Connect(mixture, draft.Outputs);
    }

    // A layer's neurons are dealt out among the members of a new group.
    private static void DealOutLayer(Draft draft)
    {
        int[] layer = Layers.Any(draft);
        int size = draft.Random.Between(LeastMembers, MostMembersOverLayer);
        long[] members = Blocks.Group(draft, draft.SourcesOf(layer), size);

        for (int at = 0; at < layer.Length; at++)
        {
            long member = members[at % members.Length];
            draft.Links.Add(new Link(member, draft.Id(layer[at]), LinkLabel.Gating));
        }
    }

    private static void GateThroughRelays(Draft draft, long gate, long[] branch, long[] readers)
    {
        draft.Disconnect(branch, readers);

        int width = Math.Min(readers.Length, branch.Length);
        long[] relays = Blocks.Expert(draft, gate, branch, width, Activation.Linear);
        draft.Connect(relays, readers);
    }

    private static WinnerSelection UsualSelection(LearningRule rule) =>
        rule == LearningRule.Gradient ? WinnerSelection.Soft : LearningGenes.PaperSelection(rule);

    private static Group AnyGroup(Draft draft) => draft.Random.Pick(draft.Topology.Groups);

    private static Expert AnyExpert(Draft draft)
    {
        Group group = AnyGroup(draft);
        int member = draft.Random.Pick(group.Members);
        return Expert.Of(draft.Topology, member);
    }

    private static long AddMember(Draft draft, Group group)
    {
        int first = group.Members[0];
        long member = draft.Add(draft.Neurons[first]);

        draft.Connect(draft.SourcesOf(group.Members), [member]);
        draft.Connect([draft.Id(first)], [member], LinkLabel.Competitive);
        return member;
    }
}
