using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>Competitive groups and the experts they gate.</summary>
internal static class GroupMutations
{
    public static void Create(Draft draft)
    {
        if (draft.Hidden.Length < 2 || draft.Random.Chance(0.6))
        {
            draft.Connect(Blocks.Mixture(draft, draft.InputsInUse(), (int)draft.Random.LogUniform(4, 65)), draft.Outputs);
            return;
        }

        // A layer's neurons are dealt out among the members of a new group.
        int[] layer = Layers.Any(draft);
        long[] members = Blocks.Group(draft, draft.SourcesOf(layer), draft.Random.Between(2, 4));
        draft.Links.AddRange(layer.Select((neuron, at) => new Link(members[at % members.Length], draft.Id(neuron), LinkLabel.Gating)));
    }

    /// <summary>A new member that gates nothing, and so lets the group switch all its experts off.</summary>
    public static void Grow(Draft draft) => AddMember(draft, AnyGroup(draft));

    public static void Merge(Draft draft)
    {
        List<Group> pair = draft.Random.Sample(draft.Topology.Groups, 2);
        Neuron first = draft.Neurons[pair[0].Members[0]];
        draft.Change(draft.Ids(pair.SelectMany(group => group.Members)), member => member with { Rule = first.Rule, Selection = first.Selection });
        draft.Connect([first.Id], [draft.Id(pair[1].Members[0])], LinkLabel.Competitive);
    }

    public static void Dissolve(Draft draft)
    {
        long[] members = draft.Ids(AnyGroup(draft).Members);
        draft.Links.RemoveAll(link => link.Label == LinkLabel.Competitive && members.Contains(link.From));
    }

    public static void ChangeRule(Draft draft) => DrawRule(draft, draft.Ids(AnyGroup(draft).Members));

    public static void DrawRule(Draft draft, long[] members)
    {
        LearningRule rule = draft.Random.Pick(Enum.GetValues<LearningRule>());
        WinnerSelection usual = rule == LearningRule.Gradient ? WinnerSelection.Soft : LearningGenes.PaperSelection(rule);
        WinnerSelection selection = draft.Random.Chance(0.6) ? usual : draft.Random.Pick([WinnerSelection.Max, WinnerSelection.Proportional, WinnerSelection.EpsilonGreedy]);
        draft.Change(members, member => member with { Rule = rule, Selection = selection });
    }

    public static void AddExpert(Draft draft)
    {
        Expert like = AnyExpert(draft);
        long[] sources = draft.SourcesOf(like.Gated.Length > 0 ? like.Gated : like.Group.Members), readers = draft.ReadersOf(like.Gated);
        long[] expert = Blocks.Expert(draft, AddMember(draft, like.Group), sources, draft.Random.Between(1, like.Gated.Length + 2), draft.Random.Pick(Enum.GetValues<Activation>()));
        draft.Connect(expert, readers.Length > 0 ? readers : draft.Outputs);
    }

    public static void CopyExpert(Draft draft)
    {
        Group group = AnyGroup(draft);
        foreach (int member in draft.Random.Sample(group.Members, (int)draft.Random.LogUniform(1, group.Members.Length + 1)))
        {
            if (draft.Copy([member, .. Expert.Of(draft.Topology, member).Body]).TryGetValue(draft.Id(member), out long copy))
                draft.Connect([draft.Id(member)], [copy], LinkLabel.Competitive);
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
        long[] readers = draft.ReadersOf(tips), members = Blocks.Group(draft, draft.InputsInUse(), 2);
        Dictionary<long, long> copies = draft.Copy(Expert.WithPrivateSources(draft.Topology, tips));
        foreach ((long member, long[] branch) in members.Zip([draft.Ids(tips), [.. draft.Ids(tips).Select(id => copies[id])]]))
        {
            if (draft.Topology.Gates[tips[0]].Length == 0)
            {
                draft.Connect([member], branch, LinkLabel.Gating);
                continue;
            }

            draft.Disconnect(branch, readers);
            draft.Connect(Blocks.Expert(draft, member, branch, Math.Min(readers.Length, branch.Length), Activation.Linear), readers);
        }
    }

    private static Group AnyGroup(Draft draft) => draft.Random.Pick(draft.Topology.Groups);

    private static Expert AnyExpert(Draft draft) => Expert.Of(draft.Topology, draft.Random.Pick(AnyGroup(draft).Members));

    private static long AddMember(Draft draft, Group group)
    {
        long member = draft.Add(draft.Neurons[group.Members[0]]);
        draft.Connect(draft.SourcesOf(group.Members), [member]);
        draft.Connect([draft.Id(group.Members[0])], [member], LinkLabel.Competitive);
        return member;
    }
}
