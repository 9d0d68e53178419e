using System.Runtime.InteropServices;
using Google.Protobuf;
using Onnx;
using AttributeType = Onnx.AttributeProto.Types.AttributeType;
using DataType = Onnx.TensorProto.Types.DataType;
using Dimension = Onnx.TensorShapeProto.Types.Dimension;

namespace EvoExperts.Reports;

/// <summary>Builds an ONNX graph. Each method returns the name of the value it adds.</summary>
internal sealed class OnnxGraph
{
    private const int LastAxis = -1;

    private int names;

    public GraphProto Graph { get; } = new() { Name = "evoexperts" };

    public static AttributeProto Attribute(string name, long value) =>
        new()
        {
            Name = name,
            Type = AttributeType.Int,
            I = value,
        };

    public static AttributeProto Axes(long axis) => Attribute("axes", [axis]);

    public string Input(string name, DataType type, int columns)
    {
        Graph.Input.Add(Rows(name, type, columns));
        return name;
    }

    public void Output(string name, string value, DataType type, int columns)
    {
        var rename = new NodeProto
        {
            OpType = "Identity",
            Input = { value },
            Output = { name },
        };
        Graph.Node.Add(rename);
        Graph.Output.Add(Rows(name, type, columns));
    }

    public string Op(string operation, string[] inputs, params AttributeProto[] attributes)
    {
        string name = NextName();
        var node = new NodeProto
        {
            OpType = operation,
            Domain = operation == "LabelEncoder" ? "ai.onnx.ml" : "",
            Input = { inputs },
            Output = { name },
            Attribute = { attributes },
        };
        Graph.Node.Add(node);
        return name;
    }

    public string Op(string operation, string first, string second) => Op(operation, [first, second]);

    public string Cast(string value, DataType type) => Op("Cast", [value], Attribute("to", (long)type));

    public string Concat(IEnumerable<string> values) => Op("Concat", [.. values], Attribute("axis", LastAxis));

    /// <summary>Of a value with three axes.</summary>
    public string SwapFirstAxes(string value) => Op("Transpose", [value], Attribute("perm", [1, 0, 2]));

    /// <summary>Picks along the last axis.</summary>
    public string Gather(string value, IEnumerable<int> indices, params long[] shape)
    {
        string picks = Longs(indices.Select(index => (long)index), shape);
        return Op("Gather", [value, picks], Attribute("axis", LastAxis));
    }

    public string Longs(IEnumerable<long> values, params long[] shape) =>
        Constant(DataType.Int64, values.ToArray(), shape);

    public string Floats(IEnumerable<double> values, params long[] shape)
    {
        float[] floats = [.. values.Select(value => (float)value)];
        return Constant(DataType.Float, floats, shape);
    }

    public string Numbers(DataType type, IEnumerable<double> values) =>
        type == DataType.Double ? Constant(type, values.ToArray(), []) : Floats(values);

    public string Texts(string[] texts)
    {
        TensorProto tensor = AddTensor(DataType.String, [texts.Length]);
        tensor.StringData.Add(texts.Select(ByteString.CopyFromUtf8));
        return tensor.Name;
    }

    private static AttributeProto Attribute(string name, long[] values) =>
        new()
        {
            Name = name,
            Type = AttributeType.Ints,
            Ints = { values },
        };

    private static ValueInfoProto Rows(string name, DataType type, int columns)
    {
        var shape = new TensorShapeProto();
        shape.Dim.Add(new Dimension { DimParam = "rows" });
        shape.Dim.Add(new Dimension { DimValue = columns });

        var tensor = new TypeProto.Types.Tensor { ElemType = (int)type, Shape = shape };
        return new ValueInfoProto
        {
            Name = name,
            Type = new TypeProto { TensorType = tensor },
        };
    }

    private string NextName()
    {
        names++;
        return $"v{names}";
    }

    private string Constant<T>(DataType type, T[] values, long[] shape)
        where T : struct
    {
        TensorProto tensor = AddTensor(type, shape.Length > 0 ? shape : [values.Length]);
        tensor.RawData = ByteString.CopyFrom(MemoryMarshal.AsBytes<T>(values));
        return tensor.Name;
    }

    private TensorProto AddTensor(DataType type, long[] shape)
    {
        var tensor = new TensorProto
        {
            Name = NextName(),
            DataType = (int)type,
            Dims = { shape },
        };
        Graph.Initializer.Add(tensor);
        return tensor;
    }
}
