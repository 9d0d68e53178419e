using System.Globalization;
using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Legacy;
using EvoExperts.Tasks;
using EvoExperts.Training;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Models;

/// <summary>The model file.</summary>
internal static class ModelJson
{
    public const string FormatName = "evoexperts.model";

    // The most that a file may give a member.
    private const double MostWeight = 1e6;
    private const double MostRate = 100;

    public static JObject Write(Model model)
    {
        JObject root = JsonField.Header(FormatName, FileVersions.Of(model));
        root["loss"] = Words.Of(model.Loss.Kind);
        root["encoding"] = OneLine(EncoderJson.Write(model.Encoder));
        root["members"] = new JArray(model.Members.Select(Write));
        root["single"] = Write(model.SingleMember);
        if (model.Experts.Length > 0)
            root["experts"] = OneLine(new JArray(model.Experts.Select(Write)));
        if (model.Facts is { } facts)
            root["measured"] = OneLine(facts.Write());

        if (model.Intervals is { } intervals)
            root["intervals"] = OneLine(intervals.Write());
        if (model.RulesBeside is { } rules)
            root["rules"] = OneLine(Write(rules));
        if (model.SuggestedThreshold is { } threshold)
            root["suggestedThreshold"] = threshold;
        if (model.Guard.IsActive)
            root["guard"] = OneLine(model.Guard.Write());
        if (model.Ensemble.Votes is { } votes)
        {
            root["recentLosses"] = OneLine(new JArray(votes.Losses));
            root["corrections"] = OneLine(new JArray(model.Corrections.Select(correction => correction.Write())));
        }

        if (model.Paused.All.Any())
            root["sequences"] = new JArray(model.Paused.All.Select(sequence => OneLine(Write(sequence))));
        return root;
    }

    public static Model Read(JsonField root)
    {
        root.RequireFormat(FormatName, FileVersions.NewestModel);
        RowEncoder encoder = EncoderJson.Read(root["encoding"]);
        var loss = new Loss(root["loss"].Choice<LossKind>());

        Member[] members = [.. root["members"].Items().Select(member => ReadMember(member, encoder, loss))];
        if (members.Length == 0)
            throw root["members"].Error("a model needs a member.");

        Member single = ReadMember(root["single"], encoder, loss);
        JsonField[] experts = root.Optional("experts")?.Items() ?? [];
        Genome[] genomes = [members[0].Learner.Genome, single.Learner.Genome];
        var model = new Model(encoder, loss, members, single)
        {
            Experts = [.. experts.Select(expert => ReadExpert(expert, genomes))],
            Facts = root.Optional("measured") is { } facts ? RuleFacts.Read(facts, experts.Length) : null,
            Intervals = root.Optional("intervals") is { } intervals
                ? IntervalModel.Read(intervals, encoder.Schema)
                : null,
            RulesBeside = root.Optional("rules") is { } rules ? Read(rules) : null,
            SuggestedThreshold = root.Optional("suggestedThreshold")?.Number(0, 1),
            Guard = root.Optional("guard") is { } guard
                ? TargetGuard.Read(guard, encoder.Schema)
                : TargetGuard.For(encoder),
            Corrections = encoder.Followed is { } followed ? ReadCorrections(root["corrections"], followed) : [],
            Paused = new(
                (root.Optional("sequences")?.Items() ?? []).Select(sequence => ReadSequence(sequence, encoder))
            ),
        };
        if (encoder.Followed is not null)
            model.Ensemble.Votes = ReadVotes(root["recentLosses"], members.Length);
        return model;
    }

    private static JObject Write(PausedSequence sequence)
    {
        JObject json = EncoderJson.Write(sequence.Rows);
        json.AddFirst(new JProperty("name", sequence.Name));
        if (sequence.Memories is not [])
            json["memories"] = new JArray(sequence.Memories.Select(memory => JsonField.Pack<float>(memory)));
        if (sequence.Corrections is not [])
            json["corrections"] = new JArray(sequence.Corrections.Select(correction => correction.Write()));
        return json;
    }

    private static PausedSequence ReadSequence(JsonField json, RowEncoder encoder) =>
        new(json["name"].Text(), EncoderJson.ReadSequence(json, encoder))
        {
            Memories = [.. (json.Optional("memories")?.Items() ?? []).Select(memory => memory.Unpack<float>())],
            Corrections = json.Optional("corrections") is { } own ? ReadCorrections(own, encoder.Followed ?? []) : [],
        };

    private static Correction[] ReadCorrections(JsonField json, StreamTarget[] targets) =>
        json.Items().Length == targets.Length
            ? [.. json.Items().Zip(targets, (item, target) => Correction.Read(item, target.IsChange))]
            : throw json.Error("it needs an entry for each target that is a number.");

    private static Votes ReadVotes(JsonField json, int members) =>
        json.Items().Length == members
            ? new Votes([.. json.Items().Select(loss => loss.Number(0, double.MaxValue))])
            : throw json.Error("it needs a number for each member.");

    private static JObject Write(NamedExpert expert) =>
        new() { ["name"] = expert.Name, ["members"] = new JArray(expert.Members) };

    private static NamedExpert ReadExpert(JsonField json, Genome[] genomes)
    {
        long[] members = [.. json["members"].Items().Select(member => member.Whole(0, long.MaxValue))];
        bool Competes(Topology topology, long id) =>
            topology.Contains(id) && topology.GroupOf[topology.IndexOf(id)] is not null;

        if (!genomes.All(genome => members.All(id => Competes(genome.Topology, id))))
            throw json["members"].Error("expected the ids of group members.");
        return new NamedExpert(json["name"].Text(), members);
    }

    private static JRaw OneLine(JToken json) => new(json.ToString(Formatting.None));

    private static JObject Write(Member member)
    {
        Learner learner = member.Learner;
        return new JObject
        {
            ["weight"] = member.Weight,
            ["rate"] = member.Rate,
            ["seed"] = $"{learner.Seed:x16}",
            ["stepsLearned"] = learner.StepsLearned,
            ["learner"] = JsonField.Pack<float>(learner.State),
            ["genome"] = OneLine(GenomeJson.Write(learner.Genome)),
        };
    }

    private static Member ReadMember(JsonField json, RowEncoder encoder, Loss loss)
    {
        Genome genome = GenomeJson.Read(json["genome"]);
        bool inputsFit = genome.Topology.Inputs.Length == encoder.Features.Length;
        bool outputsFit = genome.Topology.Outputs.Length == encoder.Schema.OutputCount;
        if (!inputsFit || !outputsFit)
            throw json.Error("the genome's inputs and outputs do not fit the model's encoding.");

        long seed = ReadSeed(json["seed"]);
        float[] state = json["learner"].Unpack<float>();
        long stepsLearned = json["stepsLearned"].Whole(0, long.MaxValue);
        var learner = new Learner(genome, state, stepsLearned, seed);

        double weight = json["weight"].Number(0, MostWeight);
        double rate = json["rate"].Number(0, MostRate);
        var member = new Member(learner, weight, rate, loss);

        // Restoring the network now is what checks the learning state against the genome.
        json.Within(() => member.Network);
        return member;
    }

    private static long ReadSeed(JsonField json)
    {
        if (!long.TryParse(json.Text(), NumberStyles.HexNumber, provider: null, out long seed))
            throw json.Error("expected hexadecimal digits.");

        return seed;
    }
}
