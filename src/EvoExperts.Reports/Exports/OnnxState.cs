using DataType = Onnx.TensorProto.Types.DataType;

namespace EvoExperts.Reports;

/// <summary>
/// A model's memory as the ONNX input "state" and the output "next_state". The first number says whether the rest is
/// the whole memory. Where it is 0, the model's own is added, so that a state of zeros carries on as predict does.
/// </summary>
internal sealed class OnnxState
{
    private readonly OnnxGraph graph;
    private readonly string isWhole;
    private readonly string cells;
    private readonly int cellCount;
    private int cellsTaken;

    public OnnxState(OnnxGraph graph, PortableModel model)
    {
        this.graph = graph;
        double[] own = [.. model.Networks.SelectMany(network => network.Memory).Select(cell => (double)cell)];
        cellCount = own.Length;

        string state = graph.Input("state", DataType.Float, 1 + cellCount);
        isWhole = graph.Gather(state, [0]);
        string added = graph.Op("Mul", graph.Op("Sub", graph.Floats([1]), isWhole), graph.Floats(own));
        cells = graph.Op("Add", Slice(state, 1, cellCount), added);
    }

    /// <summary>The next network's part; null if it has none.</summary>
    public string? Take(PortableNetwork network)
    {
        int first = cellsTaken;
        cellsTaken += network.Memory.Length;
        return cellsTaken > first ? Slice(cells, first, network.Memory.Length) : null;
    }

    public void Output(IEnumerable<string> parts)
    {
        string ones = graph.Op("Max", isWhole, graph.Floats([1]));
        graph.Output("next_state", graph.Concat([ones, .. parts]), DataType.Float, 1 + cellCount);
    }

    private string Slice(string value, int first, int count) =>
        graph.Op("Slice", [value, graph.Longs([first]), graph.Longs([first + count]), graph.Longs([1])]);
}
