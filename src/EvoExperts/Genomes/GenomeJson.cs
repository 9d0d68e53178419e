using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Genomes;

/// <summary>The genome file.</summary>
internal static class GenomeJson
{
    public const string FormatName = "evoexperts.genome";
    private const int Version = 1;

    public static Genome Read(JsonField root)
    {
        root.RequireFormat(FormatName, Version);
        root.AllowOnly("format", "version", "name", "description", "learning", "neurons", "links", "trialWeights");
        return new Genome(
            root["neurons"].Items().Select(ReadNeuron),
            root["links"].Items().Select(ReadLink),
            root.Optional("learning") is { } learning ? ReadLearning(learning) : LearningGenes.Paper,
            root.Optional("trialWeights")?.Unpack<float>());
    }

    public static JObject Write(Genome genome)
    {
        JObject root = JsonField.Header(FormatName, Version);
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
        static string Line(JToken token) => token.ToString(Formatting.None);
        static string Value(JToken token) => token is JArray { Count: > 0 } list ? $"[\n    {string.Join(",\n    ", list.Select(Line))}\n  ]" : Line(token);
        return $"{{\n{string.Join(",\n", Write(genome).Properties().Select(key => $"  \"{key.Name}\": {Value(key.Value)}"))}\n}}\n";
    }

    public static JObject Write(LearningGenes genes)
    {
        var json = new JObject { ["rule"] = Words.Of(genes.Rule) };
        if (genes.Selection is { } selection)
            json["selection"] = Words.Of(selection);
        foreach (NumericGene gene in LearningGenes.Numeric.Where(gene => gene.Get(genes) != gene.Get(LearningGenes.Paper)))
            json[gene.Name] = gene.Get(genes);
        if (genes.FanInScaled)
            json["fanInScaled"] = true;
        if (genes.Adaptive)
            json["adaptive"] = true;
        return json;
    }

    private static LearningGenes ReadLearning(JsonField json)
    {
        json.AllowOnly(["rule", "selection", "fanInScaled", "adaptive", .. LearningGenes.Numeric.Select(gene => gene.Name)]);
        var genes = new LearningGenes
        {
            Rule = json.Optional("rule")?.Choice<LearningRule>() ?? LearningRule.Gradient,
            Selection = json.Optional("selection")?.Choice<WinnerSelection>(),
            FanInScaled = json.Optional("fanInScaled")?.Flag() ?? false,
            Adaptive = json.Optional("adaptive")?.Flag() ?? false,
        };
        return LearningGenes.Numeric.Aggregate(genes, (read, gene) => json.Optional(gene.Name) is { } value ? gene.With(read, value.Number(gene.Least, gene.Most)) : read);
    }

    private static Neuron ReadNeuron(JsonField json)
    {
        json.AllowOnly("id", "role", "name", "activation", "slope", "bias", "rule", "selection");
        return new Neuron(ReadId(json["id"]), json["role"].Choice<NeuronRole>(), json.Optional("activation")?.Choice<Activation>() ?? Activation.Linear)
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
        json.AllowOnly("from", "to", "label", "weight");
        return new Link(ReadId(json["from"]), ReadId(json["to"]), json["label"].Choice<LinkLabel>(), json.Optional("weight")?.Number());
    }

    // Ids stay exact in JavaScript, and leave room for a search to count upwards from them.
    private static long ReadId(JsonField json) => json.Whole(0, 1L << 52);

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
        var json = new JObject { ["from"] = link.From, ["to"] = link.To, ["label"] = Words.Of(link.Label) };
        if (link.Weight is { } weight)
            json["weight"] = weight;
        return json;
    }
}
