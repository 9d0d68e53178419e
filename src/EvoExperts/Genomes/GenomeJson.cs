using EvoExperts.Legacy;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Genomes;

/// <summary>The genome file.</summary>
internal static class GenomeJson
{
    public const string FormatName = "evoexperts.genome";

    // Ids stay exact in JavaScript, and leave room for a search to count upwards from them.
    private const long LargestId = 1L << 52;

    public static Genome Read(JsonField root)
    {
        root.RequireFormat(FormatName, FileVersions.NewestGenome);
        root.AllowOnly("format", "version", "name", "description", "learning", "neurons", "links", "trialWeights");

        IEnumerable<Neuron> neurons = root["neurons"].Items().Select(ReadNeuron);
        IEnumerable<Link> links = root["links"].Items().Select(ReadLink);
        LearningGenes learning = root.Optional("learning") is { } genes ? ReadLearning(genes) : LearningGenes.Paper;
        float[]? trialWeights = root.Optional("trialWeights")?.Unpack<float>();
        return new Genome(neurons, links, learning, trialWeights);
    }

    public static JObject Write(Genome genome)
    {
        JObject root = JsonField.Header(FormatName, FileVersions.Of(genome));
        if (genome.Learning != LearningGenes.Paper)
            root["learning"] = Write(genome.Learning);
        root["neurons"] = new JArray(genome.Neurons.Select(Write));
        root["links"] = new JArray(genome.Links.Select(Write));
        if (genome.TrialWeights is { } weights)
            root["trialWeights"] = JsonField.Pack<float>(weights);
        return root;
    }

    /// <summary>One neuron or link to a line, so that the file reads and diffs well.</summary>
    public static string Format(Genome genome)
    {
        IEnumerable<string> entries = Write(genome).Properties().Select(FormatEntry);
        return "{\n" + string.Join(",\n", entries) + "\n}\n";
    }

    public static JObject Write(LearningGenes genes)
    {
        var json = new JObject { ["rule"] = Words.Of(genes.Rule) };
        if (genes.Selection is { } selection)
            json["selection"] = Words.Of(selection);

        foreach (NumericGene gene in LearningGenes.Numeric)
        {
            double value = gene.Get(genes);
            if (value != gene.Get(LearningGenes.Paper))
                json[gene.Name] = value;
        }

        if (genes.FanInScaled)
            json["fanInScaled"] = true;
        if (genes.Adaptive)
            json["adaptive"] = true;
        if (genes.Bundled)
            json["bundled"] = true;
        if (genes.RelativeQuality)
            json["relativeQuality"] = true;
        if (genes.ControlRule != ControlRule.Es)
            json["controlRule"] = Words.Of(genes.ControlRule);
        return json;
    }

    private static string FormatEntry(JProperty entry) => $"  \"{entry.Name}\": {FormatValue(entry.Value)}";

    private static string FormatValue(JToken value)
    {
        if (value is not JArray { Count: > 0 } list)
            return OnOneLine(value);

        IEnumerable<string> lines = list.Select(item => "    " + OnOneLine(item));
        return "[\n" + string.Join(",\n", lines) + "\n  ]";
    }

    private static string OnOneLine(JToken token) => token.ToString(Formatting.None);

    private static LearningGenes ReadLearning(JsonField json)
    {
        IEnumerable<string> numericNames = LearningGenes.Numeric.Select(gene => gene.Name);
        json.AllowOnly([
            "rule",
            "selection",
            "fanInScaled",
            "adaptive",
            "bundled",
            "relativeQuality",
            "controlRule",
            .. numericNames,
        ]);

        var genes = new LearningGenes
        {
            Rule = json.Optional("rule")?.Choice<LearningRule>() ?? LearningRule.Gradient,
            Selection = json.Optional("selection")?.Choice<WinnerSelection>(),
            FanInScaled = json.Optional("fanInScaled")?.Flag() ?? false,
            Adaptive = json.Optional("adaptive")?.Flag() ?? false,
            Bundled = json.Optional("bundled")?.Flag() ?? false,
            RelativeQuality = json.Optional("relativeQuality")?.Flag() ?? false,
            ControlRule = json.Optional("controlRule")?.Choice<ControlRule>() ?? ControlRule.Es,
        };
        foreach (NumericGene gene in LearningGenes.Numeric)
        {
            if (json.Optional(gene.Name) is { } value)
                genes = gene.With(genes, value.Number(gene.Least, gene.Most));
        }

        return genes;
    }

    private static Neuron ReadNeuron(JsonField json)
    {
        json.AllowOnly("id", "role", "name", "activation", "slope", "bias", "rule", "selection");

        long id = ReadId(json["id"]);
        NeuronRole role = json["role"].Choice<NeuronRole>();
        Activation activation = json.Optional("activation")?.Choice<Activation>() ?? Activation.Linear;
        return new Neuron(id, role, activation)
        {
            Name = json.Optional("name")?.Text(),
            Slope = json.Optional("slope")?.Number() ?? 1,
            Bias = json.Optional("bias")?.Number(),
            Rule = json.Optional("rule")?.Choice<LearningRule>(),
            Selection = json.Optional("selection")?.Choice<WinnerSelection>(),
        };
    }

    private static Link ReadLink(JsonField json)
    {
        json.AllowOnly("from", "to", "label", "weight", "delay");

        long from = ReadId(json["from"]);
        long to = ReadId(json["to"]);
        LinkLabel label = json["label"].Choice<LinkLabel>();
        double? weight = json.Optional("weight")?.Number();
        return new Link(from, to, label, weight) { Delay = (int)(json.Optional("delay")?.Whole(0, Limits.Delay) ?? 0) };
    }

    private static long ReadId(JsonField json) => json.Whole(0, LargestId);

    private static JObject Write(Neuron neuron)
    {
        var json = new JObject { ["id"] = neuron.Id, ["role"] = Words.Of(neuron.Role) };
        if (neuron.Name is { } name)
            json["name"] = name;
        if (neuron.Role != NeuronRole.Input || neuron.Activation != Activation.Linear)
            json["activation"] = Words.Of(neuron.Activation);
        if (neuron.Slope != 1)
            json["slope"] = neuron.Slope;
        if (neuron.Bias is { } bias)
            json["bias"] = bias;
        if (neuron.Rule is { } rule)
            json["rule"] = Words.Of(rule);
        if (neuron.Selection is { } selection)
            json["selection"] = Words.Of(selection);
        return json;
    }

    private static JObject Write(Link link)
    {
        var json = new JObject
        {
            ["from"] = link.From,
            ["to"] = link.To,
            ["label"] = Words.Of(link.Label),
        };
        if (link.Delay > 0)
            json["delay"] = link.Delay;
        if (link.Weight is { } weight)
            json["weight"] = weight;
        return json;
    }
}
