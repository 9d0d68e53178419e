using EvoExperts.Data;
using Google.Protobuf;
using Newtonsoft.Json;
using Onnx;
using static EvoExperts.Reports.OnnxGraph;
using DataType = Onnx.TensorProto.Types.DataType;

namespace EvoExperts.Reports;

/// <summary>A model as ONNX (opset 13): raw columns in, answers out.</summary>
internal sealed class OnnxExport
{
    private readonly OnnxGraph graph = new();
    private readonly PortableModel model;
    private readonly DataType precision;
    private readonly int[] numbers;
    private readonly int[] categories;

    private OnnxExport(PortableModel model)
    {
        this.model = model;

        // A float holds a date only to a few minutes.
        precision = model.Columns.Any(column => column.Kind == FieldKind.Date) ? DataType.Double : DataType.Float;
        numbers = [.. Enumerable.Range(0, model.Columns.Length).Where(at => model.Columns[at].Kind != FieldKind.Category)];
        categories = [.. Enumerable.Range(0, model.Columns.Length).Except(numbers)];
    }

    public static byte[] Write(PortableModel model) => new OnnxExport(model).Build().ToByteArray();

    private static StringStringEntryProto Note(string key, object value) => new() { Key = key, Value = JsonConvert.SerializeObject(value) };

    private ModelProto Build()
    {
        string inputs = Encode(ReadColumns());
        Decode(graph.Op("Sum", [.. model.Networks.Select(network => OnnxNetwork.Add(graph, network, inputs))]));
        return new ModelProto
        {
            IrVersion = 7,
            ProducerName = "EvoExperts",
            ProducerVersion = Runs.RunFacts.ThisVersion,
            OpsetImport = { new OperatorSetIdProto { Domain = "", Version = 13 }, new OperatorSetIdProto { Domain = "ai.onnx.ml", Version = 2 } },
            Graph = graph.Graph,
            MetadataProps =
            {
                Note("input", numbers.Select(at => model.Columns[at].Name)), Note("categories", categories.Select(at => model.Columns[at].Name)),
                Note("prediction", model.Targets.Select(target => target.Name)), Note("probabilities", model.Targets.SelectMany(target => target.Levels)),
            },
        };
    }

    /// <summary>The numbers, then each category as its level's index.</summary>
    private string ReadColumns()
    {
        List<string> parts = numbers.Length > 0 ? [graph.Input("input", precision, numbers.Length)] : [];
        string texts = categories.Length > 0 ? graph.Input("categories", DataType.String, categories.Length) : "";
        foreach ((int position, int column) in categories.Index())
        {
            string[] levels = model.Columns[column].Levels;
            AttributeProto keys = new() { Name = "keys_strings", Type = AttributeProto.Types.AttributeType.Strings, Strings = { levels.Append("").Select(ByteString.CopyFromUtf8) } };
            AttributeProto values = new() { Name = "values_floats", Type = AttributeProto.Types.AttributeType.Floats, Floats = { levels.Select((_, at) => (float)at).Append(float.NaN) } };
            AttributeProto unknown = new() { Name = "default_float", Type = AttributeProto.Types.AttributeType.Float, F = (float)Field.UnknownLevel };
            parts.Add(graph.Cast(graph.Op("LabelEncoder", [graph.Gather(texts, [position])], keys, values, unknown), precision));
        }

        return graph.Concat(parts);
    }

    // Each curve is a sum of clipped pieces, counted outwards from its middle knot so that single precision loses nothing.
    private string Encode(string raw)
    {
        int[] order = [.. numbers, .. categories];
        InputCurve[] curves = model.Inputs;
        string Each(Func<InputCurve, double> value) => graph.Numbers(precision, curves.Select(value));
        string Columns(Func<InputCurve, int> column) => graph.Gather(raw, curves.Select(curve => Array.IndexOf(order, column(curve))));
        string value = Columns(curve => curve.Column);
        if (curves.Any(curve => curve.Minus >= 0))
            value = graph.Op("Sub", value, graph.Op("Mul", Columns(curve => curve.Minus < 0 ? curve.Column : curve.Minus), Each(curve => curve.Minus < 0 ? 0 : 1)));
        if (curves.Any(curve => curve.Period > 0))
            value = graph.Op("Sub", value, graph.Op("Mul", graph.Op("Floor", [graph.Op("Div", value, Each(curve => curve.Period > 0 ? curve.Period : 1))]), Each(curve => curve.Period)));
        string sum = Each(curve => Middle(curve).Height);
        for (int piece = 0; piece < Math.Max(1, curves.Max(curve => curve.Knots.Length - 1)); piece++)
        {
            double Knot(InputCurve curve, int at) => curve.Knots[Math.Min(at, curve.Knots.Length - 1)];
            string clipped = graph.Op("Min", graph.Op("Max", value, Each(curve => Knot(curve, piece))), Each(curve => Knot(curve, piece + 1)));
            string rise = graph.Op("Sub", clipped, Each(curve => Math.Clamp(Middle(curve).Knot, Knot(curve, piece), Knot(curve, piece + 1))));
            sum = graph.Op("Add", sum, graph.Op("Mul", rise, Each(curve => piece + 1 < curve.Knots.Length ? Slope(curve, piece) : 0)));
        }

        return graph.Op("Where", [graph.Op("IsNaN", [graph.Cast(value, DataType.Float)]), graph.Floats(curves.Select(curve => curve.IfMissing)), graph.Cast(sum, DataType.Float)]);

        static double Slope(InputCurve curve, int piece) => (curve.Heights[piece + 1] - curve.Heights[piece]) / (curve.Knots[piece + 1] - curve.Knots[piece]);

        static (double Knot, double Height) Middle(InputCurve curve) => curve.Knots is [< 0 and var low, > 0]
            ? (0, curve.Heights[0] - (low * Slope(curve, 0))) : (curve.Knots[(curve.Knots.Length - 1) / 2], curve.Heights[(curve.Knots.Length - 1) / 2]);
    }

    private void Decode(string outputs)
    {
        if (!model.Classifies)
        {
            string scaled = graph.Op("Add", graph.Op("Mul", outputs, graph.Floats(model.Units.Select(unit => unit.Spread))), graph.Floats(model.Units.Select(unit => unit.Mean)));
            graph.Output("prediction", scaled, DataType.Float, model.Targets.Length);
            return;
        }

        List<string> probabilities = [], classes = [];
        int first = 0;
        foreach (Field target in model.Targets)
        {
            string own = graph.Op("Max", graph.Gather(outputs, Enumerable.Range(first, target.Width)), graph.Floats([1e-12]));
            probabilities.Add(target.Width == 1 ? graph.Concat([graph.Op("Sub", graph.Floats([1]), own), own]) : graph.Op("Div", own, graph.Op("ReduceSum", own, graph.Longs([-1]))));
            classes.Add(graph.Op("Gather", graph.Texts(target.Levels), graph.Op("ArgMax", [probabilities[^1]], Attribute("axis", 1))));
            first += target.Width;
        }

        graph.Output("probabilities", graph.Concat(probabilities), DataType.Float, model.Targets.Sum(target => target.Levels.Length));
        graph.Output("prediction", graph.Concat(classes), DataType.String, model.Targets.Length);
    }
}
