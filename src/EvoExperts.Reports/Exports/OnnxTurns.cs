using EvoExperts.Data;
using EvoExperts.Training;
using static EvoExperts.Reports.OnnxGraph;
using DataType = Onnx.TensorProto.Types.DataType;

namespace EvoExperts.Reports;

/// <summary>
/// Experts that take turns. The input "targets" has no say in a row's prediction, only in the state that follows it.
/// Values are laid out as [trial][row][member].
/// </summary>
internal sealed class OnnxTurns
{
    // Keeps a logarithm finite.
    private const double LeastPrior = 1e-30;

    private readonly OnnxGraph graph;
    private readonly PortableModel model;
    private readonly string wanted;

    // For each row, 1 if all its targets are known and 0 if not.
    private readonly string isKnown;

    /// <param name="graph">Gets the input.</param>
    /// <param name="model">Says what the targets are.</param>
    /// <param name="type">Of the input.</param>
    /// <param name="standardise">Puts numbers into the units of the networks' outputs.</param>
    public OnnxTurns(OnnxGraph graph, PortableModel model, DataType type, Func<string, string> standardise)
    {
        this.graph = graph;
        this.model = model;
        string given = graph.Input("targets", type, model.Targets.Length);
        string values = graph.Cast(model.Classifies ? given : standardise(given), DataType.Float);

        // No comparison holds for NaN.
        string areKnown = graph.Op(
            "Greater",
            values,
            graph.Floats([model.Classifies ? Field.UnknownLevel : float.MinValue])
        );
        isKnown = graph.Op("ReduceMin", [graph.Cast(areKnown, DataType.Float)], Axes(-1));
        values = graph.Op("Where", [areKnown, values, graph.Floats([0])]);
        wanted = model.Classifies ? OneHot(values) : values;
    }

    /// <summary>The mean of the experts' outputs by their priors, and the beliefs once the targets are known.</summary>
    public (string Outputs, string Memory) Add(PortableNetwork network, string inputs, string memory)
    {
        int members = network.Chains[0].Members;
        var passes = Enumerable
            .Range(0, members)
            .Select(winner => OnnxNetwork.AddWithWinner(graph, network, inputs, winner))
            .ToArray();
        string logPriors = graph.Op("Add", LogOf(Reached(network, memory), LeastPrior), passes[0].Excitations);
        string priors = graph.Op("Softmax", [logPriors]);
        string outputs = graph.Op(
            "Sum",
            [.. passes.Select((pass, member) => graph.Op("Mul", graph.Gather(priors, [member]), pass.Outputs))]
        );

        string losses = graph.Concat(passes.Select(pass => LossOf(pass.Outputs)));
        string surprises = model.Classifies ? losses : SurprisesOf(losses, network);
        string beliefs = graph.Op("Softmax", [graph.Op("Sub", logPriors, graph.Op("Mul", isKnown, surprises))]);
        return (outputs, graph.Op("Reshape", graph.SwapFirstAxes(beliefs), graph.Longs([-1, network.Memory.Length])));
    }

    private string OneHot(string levels)
    {
        // Two classes share one output, which stands for the second.
        (int Target, int Level)[] outputs =
        [
            .. model.Targets.SelectMany(
                (target, at) => Enumerable.Range(target.Width == 1 ? 1 : 0, target.Width).Select(level => (at, level))
            ),
        ];
        string picked = graph.Gather(levels, outputs.Select(output => output.Target));
        return graph.Cast(
            graph.Op("Equal", picked, graph.Floats(outputs.Select(output => (double)output.Level))),
            DataType.Float
        );
    }

    /// <summary>Where the chain leads from the beliefs. Beliefs of 0 stand for the start of a sequence.</summary>
    private string Reached(PortableNetwork network, string memory)
    {
        int members = network.Chains[0].Members;
        string beliefs = graph.SwapFirstAxes(graph.Op("Reshape", memory, graph.Longs([-1, network.Trials, members])));
        string isCleared = graph.Cast(graph.Op("Less", Total(beliefs), graph.Floats([0.5])), DataType.Float);
        string usual = ByMember(network, chain => chain.UsualBeliefs());
        IEnumerable<double> transitions = network.Chains.SelectMany(chain =>
            Enumerable.Range(0, members).SelectMany(chain.Transitions)
        );
        return graph.Op(
            "MatMul",
            graph.Op("Add", beliefs, graph.Op("Mul", isCleared, usual)),
            graph.Floats(transitions, network.Trials, members, members)
        );
    }

    private string LossOf(string outputs)
    {
        if (!model.Classifies)
        {
            string errors = graph.Op("Sub", outputs, wanted);
            return Total(graph.Op("Mul", errors, errors));
        }

        string logChances = graph.Op("Mul", wanted, LogOf(outputs, Loss.LeastProbability));
        if (model.Targets is not [{ Width: > 1 }])
            logChances = graph.Op(
                "Add",
                logChances,
                graph.Op("Mul", OneMinus(wanted), LogOf(OneMinus(outputs), Loss.LeastProbability))
            );
        return graph.Op("Neg", [Total(logChances)]);
    }

    private string SurprisesOf(string losses, PortableNetwork network)
    {
        int outputs = model.Targets.Length;
        string variances = ByMember(network, chain => chain.Variances);
        string relative = graph.Op("Div", losses, graph.Op("Mul", variances, graph.Floats([MarkovChain.Freedom])));
        string logOfTail = graph.Op("Log", [graph.Op("Add", relative, graph.Floats([1]))]);
        string ofTheLoss = graph.Op("Mul", logOfTail, graph.Floats([(MarkovChain.Freedom + outputs) / 2]));
        return graph.Op("Add", ofTheLoss, graph.Op("Mul", graph.Op("Log", [variances]), graph.Floats([outputs / 2.0])));
    }

    private string ByMember(PortableNetwork network, Func<MarkovChain, float[]> valuesOf) =>
        graph.Floats(
            network.Chains.SelectMany(valuesOf).Select(value => (double)value),
            network.Trials,
            1,
            network.Chains[0].Members
        );

    private string Total(string values) => graph.Op("ReduceSum", values, graph.Longs([-1]));

    private string OneMinus(string values) => graph.Op("Sub", graph.Floats([1]), values);

    private string LogOf(string values, double least) =>
        graph.Op("Log", [graph.Op("Max", values, graph.Floats([least]))]);
}
