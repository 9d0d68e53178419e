using EvoExperts.Training;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Readable;

/// <summary>Rules as a run stores them. Inputs go by their place in its readable encoding.</summary>
internal static class RulesJson
{
    private static JObject Write(Node node)
    {
        if (node is not Fork fork)
            return new JObject { ["formulas"] = Write(((Leaf)node).Formulas) };

        JObject json = fork.Gate switch
        {
            ThresholdGate gate => new JObject { ["input"] = gate.Input, ["threshold"] = gate.Value },
            LevelGate gate => new JObject { ["levels"] = new JArray(gate.Levels) },
            MarkovGate gate => new JObject { ["chain"] = JsonField.Pack<float>(gate.Chain.Traces) },
            _ => new JObject { ["scores"] = Write(((ScoreGate)fork.Gate).Scores) },
        };

        // Flat, since a chain of gates would be deeper than JSON may be.
        json["branches"] = fork.Branches.Length;
        return json;
    }

    /// <summary>Each node before its branches.</summary>
    public static JArray WriteAll(Node root) => new(root.Nodes.Select(Write));

    public static Node ReadAll(JsonField json, int inputs)
    {
        Queue<JsonField> nodes = new(json.Items());
        Node Next()
        {
            if (!nodes.TryDequeue(out JsonField node))
                throw json.Error("a gate lacks a branch.");

            if (node.Optional("formulas") is { } formulas)
                return new Leaf(ReadFormulas(formulas, inputs));

            long branches = node["branches"].Whole(2, nodes.Count);
            return new Fork(
                ReadGate(node, inputs, (int)branches),
                [.. Enumerable.Range(0, (int)branches).Select(_ => Next())]
            );
        }

        return Next();
    }

    private static JArray Write(Formula[] formulas) =>
        new(
            formulas.Select(formula => new JObject
            {
                ["bias"] = formula.Bias,
                ["terms"] = new JArray(formula.Parts.Select(Write)),
            })
        );

    private static JObject Write(Bend part) =>
        new() { ["weight"] = part.Weight, ["factors"] = new JArray(part.Basis.Factors.Select(Write)) };

    private static JObject Write(Factor factor) =>
        new()
        {
            ["input"] = factor.Input,
            ["shape"] = Words.Of(factor.Shape),
            ["knot"] = factor.Knot,
        };

    private static int ReadInput(JsonField json, int inputs) => (int)json.Whole(0, inputs - 1);

    private static Gate ReadGate(JsonField json, int inputs, int branches)
    {
        if (json.Optional("chain") is { } chain)
        {
            float[] traces = chain.Unpack<float>();
            return traces.Length == MarkovChain.TraceCount(branches)
                ? new MarkovGate(MarkovChain.OfTraces(traces, branches))
                : throw chain.Error("it does not fit its branches.");
        }

        if (json.Optional("scores") is { } scores)
            return new ScoreGate(ReadFormulas(scores, inputs));

        return json.Optional("levels") is { } levels
            ? new LevelGate([.. levels.Items().Select(level => ReadInput(level, inputs))])
            : new ThresholdGate(ReadInput(json["input"], inputs), json["threshold"].Number());
    }

    private static Formula[] ReadFormulas(JsonField json, int inputs)
    {
        Factor ReadFactor(JsonField factor) =>
            new(ReadInput(factor["input"], inputs), factor["shape"].Choice<Shape>(), factor["knot"].Number());

        Bend ReadPart(JsonField part) =>
            part["factors"].Items() is { Length: > 0 and <= Basis.MostFactors } factors
                ? new Bend(Basis.Of([.. factors.Select(ReadFactor)]), part["weight"].Number())
                : throw part.Error($"expected up to {Basis.MostFactors} factors.");

        return
        [
            .. json.Items()
                .Select(formula => Formula.Of(formula["bias"].Number(), formula["terms"].Items().Select(ReadPart))),
        ];
    }
}
