using System.Runtime.InteropServices;
using Google.Protobuf;
using Onnx;
using DataType = Onnx.TensorProto.Types.DataType;

namespace EvoExperts.Reports;

/// <summary>Builds an ONNX graph. Each method returns the name of the value it adds.</summary>
internal sealed class OnnxGraph
{
    private int names;

    public GraphProto Graph { get; } = new() { Name = "evoexperts" };

    public static AttributeProto Attribute(string name, long value) => new() { Name = name, Type = AttributeProto.Types.AttributeType.Int, I = value };

    public static AttributeProto Axes(long axis) => new() { Name = "axes", Type = AttributeProto.Types.AttributeType.Ints, Ints = { axis } };

    public string Input(string name, DataType type, int columns)
    {
        Graph.Input.Add(Rows(name, type, columns));
        return name;
    }

    public void Output(string name, string value, DataType type, int columns)
    {
        Graph.Node.Add(new NodeProto { OpType = "Identity", Input = { value }, Output = { name } });
        Graph.Output.Add(Rows(name, type, columns));
    }

    public string Op(string operation, string[] inputs, params AttributeProto[] attributes)
    {
        Graph.Node.Add(new NodeProto { OpType = operation, Domain = operation == "LabelEncoder" ? "ai.onnx.ml" : "", Input = { inputs }, Output = { $"v{++names}" }, Attribute = { attributes } });
        return $"v{names}";
    }

    public string Op(string operation, string first, string second) => Op(operation, [first, second]);

    public string Cast(string value, DataType type) => Op("Cast", [value], Attribute("to", (long)type));

    public string Concat(IEnumerable<string> values) => Op("Concat", [.. values], Attribute("axis", -1));

    /// <summary>Picks along the last axis.</summary>
    public string Gather(string value, IEnumerable<int> indices, params long[] shape) => Op("Gather", [value, Longs(indices.Select(index => (long)index), shape)], Attribute("axis", -1));

    public string Longs(IEnumerable<long> values, params long[] shape) => Constant(DataType.Int64, values.ToArray(), shape);

    public string Floats(IEnumerable<double> values, params long[] shape) => Constant(DataType.Float, values.Select(value => (float)value).ToArray(), shape);

    public string Numbers(DataType type, IEnumerable<double> values) => type == DataType.Double ? Constant(type, values.ToArray(), []) : Floats(values);

    public string Texts(string[] texts)
    {
        Graph.Initializer.Add(new TensorProto { Name = $"v{++names}", DataType = (int)DataType.String, Dims = { texts.Length }, StringData = { texts.Select(ByteString.CopyFromUtf8) } });
        return $"v{names}";
    }

    private static ValueInfoProto Rows(string name, DataType type, int columns) => new()
    {
        Name = name,
        Type = new TypeProto
        {
            TensorType = new TypeProto.Types.Tensor
            {
                ElemType = (int)type,
                Shape = new TensorShapeProto { Dim = { new TensorShapeProto.Types.Dimension { DimParam = "rows" }, new TensorShapeProto.Types.Dimension { DimValue = columns } } },
            },
        },
    };

    private string Constant<T>(DataType type, T[] values, long[] shape)
        where T : struct
    {
        long[] dimensions = shape.Length > 0 ? shape : [values.Length];
        Graph.Initializer.Add(new TensorProto { Name = $"v{++names}", DataType = (int)type, Dims = { dimensions }, RawData = ByteString.CopyFrom(MemoryMarshal.AsBytes<T>(values)) });
        return $"v{names}";
    }
}
