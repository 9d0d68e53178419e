using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Models;

/// <summary>The model file.</summary>
internal static class ModelJson
{
    public const string FormatName = "evoexperts.model";
    private const int Version = 1;

    public static JObject Write(Model model)
    {
        JObject root = JsonField.Header(FormatName, Version);
        root["loss"] = Words.Of(model.Loss.Kind);
        root["encoding"] = OneLine(EncoderJson.Write(model.Encoder));
        root["members"] = new JArray(model.Members.Select(Write));
        root["single"] = Write(model.SingleMember);
        return root;
    }

    public static Model Read(JsonField root)
    {
        root.RequireFormat(FormatName, Version);
        RowEncoder encoder = EncoderJson.Read(root["encoding"]);
        var loss = new Loss(root["loss"].Choice<LossKind>());
        Member[] members = [.. root["members"].Items().Select(member => ReadMember(member, encoder, loss))];
        return members.Length > 0 ? new Model(encoder, loss, members, ReadMember(root["single"], encoder, loss)) : throw root["members"].Error("a model needs a member.");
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
        if (genome.Topology.Inputs.Length != encoder.Features.Length || genome.Topology.Outputs.Length != encoder.Schema.OutputCount)
            throw json.Error("the genome's inputs and outputs do not fit the model's encoding.");
        long seed = long.TryParse(json["seed"].Text(), System.Globalization.NumberStyles.HexNumber, null, out long bits) ? bits : throw json["seed"].Error("expected hexadecimal digits.");
        var learner = new Learner(genome, json["learner"].Unpack<float>(), json["stepsLearned"].Whole(0, long.MaxValue), seed);
        var member = new Member(learner, json["weight"].Number(0, 1e6), json["rate"].Number(0, 100), loss);

        // Restoring the network now is what checks the learning state against the genome.
        json.Within(() => member.Network);
        return member;
    }
}
