using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>Episodes of a policy for the report to play, with the expert in charge at each step.</summary>
internal static class EpisodeSection
{
    private const int Episodes = 4;

    /// <param name="run">Of a control task.</param>
    /// <param name="policy">With all its weights.</param>
    /// <param name="named">Its experts, if it is a readable one.</param>
    public static JObject Data(Run run, Genome policy, NamedExpert[] named) =>
        Data(run, policy, named, run.Problem.Episodes!.Record(policy));

    /// <summary>Its steps are dear, so only the episodes that are shown are played.</summary>
    public static JObject OfALine(Run run, Model policy) =>
        Data(run, policy.Champion, policy.Experts, run.Lines!.Record(policy, Episodes));

    private static JObject Data(Run run, Genome policy, NamedExpert[] named, Recording recording)
    {
        Expert[] experts = named.Length > 0 ? OfRules(policy, named) : OfBusiestGroup(policy, recording);
        JObject Step(RecordedStep moment) =>
            new()
            {
                ["sees"] = new JArray(moment.Observation),
                ["does"] = new JArray(moment.Action),
                ["expert"] = Array.FindIndex(experts, expert => expert.IsInCharge(moment)),
            };

        // Episodes that start alike are one episode.
        IEnumerable<List<RecordedStep>> episodes = recording.Episodes.DistinctBy(steps =>
            string.Join(' ', steps[^1].Observation)
        );
        return new JObject
        {
            ["areRules"] = named.Length > 0,
            ["task"] = run.Options.Task?.ToLowerInvariant(),
            ["observations"] = new JArray(run.Encoder.Schema.Inputs.Select(input => input.Name)),
            ["actions"] = new JArray(run.Encoder.Schema.Targets.Select(action => action.Name)),
            ["experts"] = new JArray(
                experts.Select(expert => new JObject { ["name"] = expert.Name, ["colour"] = expert.Colour })
            ),
            ["episodes"] = new JArray(episodes.Take(Episodes).Select(steps => new JArray(steps.Select(Step)))),
        };
    }

    private static Expert[] OfRules(Genome policy, NamedExpert[] named)
    {
        Expert Of(NamedExpert expert, int at)
        {
            int[] members = [.. expert.Members.Select(policy.Topology.IndexOf)];
            return new Expert(expert.Name, Palette.ColourOfRule(at), moment =>
                members.All(member => moment.Neurons[member] > 0)
            );
        }

        // The rules take their colours in the order of their letters.
        return [.. named.OrderBy(expert => expert.Name, StringComparer.Ordinal).Select(Of)];
    }

    /// <summary>Of several groups, that whose lead is shared most evenly says most.</summary>
    private static Expert[] OfBusiestGroup(Genome policy, Recording recording)
    {
        static int Leader(Group group, RecordedStep moment) => group.Members.MaxBy(member => moment.Neurons[member]);
        int LargestShare(Group group) =>
            recording.Moments.CountBy(moment => Leader(group, moment)).Max(count => count.Value);

        if (policy.Topology.Groups.MinBy(LargestShare) is not { } busiest)
            return [new Expert("the policy", Palette.ColourOf(0), _ => true)];

        int[] numbers = Diagram.ExpertNumbers(policy.Topology);
        Expert Of(int member) =>
            new($"Expert {numbers[member] + 1}", Palette.ColourOf(numbers[member]), moment =>
                Leader(busiest, moment) == member
            );
        return [.. busiest.Members.Select(Of)];
    }

    private sealed record Expert(string Name, string Colour, Func<RecordedStep, bool> IsInCharge);
}
