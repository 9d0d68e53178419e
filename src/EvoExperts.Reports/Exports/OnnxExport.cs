using EvoExperts.Data;
using EvoExperts.Models;
using Google.Protobuf;
using Newtonsoft.Json;
using Onnx;
using static EvoExperts.Reports.OnnxGraph;
using AttributeType = Onnx.AttributeProto.Types.AttributeType;
using DataType = Onnx.TensorProto.Types.DataType;

namespace EvoExperts.Reports;

/// <summary>A model as ONNX (opset 13): raw columns in, answers out.</summary>
internal sealed class OnnxExport
{
    private const int IrVersion = 7;
    private const int Opset = 13;
    private const int MachineLearningOpset = 2;

    // Keeps the sum of a target's probabilities above zero, so that they can be divided by it.
    private const double LeastProbability = 1e-12;

    // Likewise for the votes, so that the outputs are 0 where no network has one.
    private const double LeastVotes = 1e-12;

    private readonly OnnxGraph graph;
    private readonly PortableModel model;
    private readonly DataType precision;
    private readonly int[] numbers;
    private readonly int[] categories;

    private OnnxExport(PortableModel model, OnnxGraph graph)
    {
        this.model = model;
        this.graph = graph;

        // A float holds a date only to a few minutes.
        bool hasDates = model.Columns.Any(column => column.Kind == FieldKind.Date);
        precision = hasDates || model.HasOffsetInputs ? DataType.Double : DataType.Float;

        IEnumerable<int> columns = Enumerable.Range(0, model.Columns.Length);
        numbers = [.. columns.Where(at => model.Columns[at].Kind != FieldKind.Category)];
        categories = [.. columns.Except(numbers)];
    }

    private DataType TargetType => model.HasOffsetTargets ? DataType.Double : DataType.Float;

    public static byte[] Write(PortableModel model) => new OnnxExport(model, new OnnxGraph()).Build().ToByteArray();

    private static StringStringEntryProto Note(string key, object value) =>
        new() { Key = key, Value = JsonConvert.SerializeObject(value) };

    private static AttributeProto[] LevelTable((string Text, double Value)[] spellings)
    {
        var keys = new AttributeProto { Name = "keys_strings", Type = AttributeType.Strings };
        var values = new AttributeProto { Name = "values_floats", Type = AttributeType.Floats };
        foreach ((string text, double value) in spellings)
        {
            keys.Strings.Add(ByteString.CopyFromUtf8(text));
            values.Floats.Add((float)value);
        }

        var unknown = new AttributeProto
        {
            Name = "default_float",
            Type = AttributeType.Float,
            F = (float)Field.UnknownLevel,
        };
        return [keys, values, unknown];
    }

    /// <summary>A curve with fewer knots than the others repeats its last.</summary>
    private static double Knot(InputCurve curve, int at) => curve.Knots[Math.Min(at, curve.Knots.Length - 1)];

    private static double Slope(InputCurve curve, int piece)
    {
        if (piece + 1 >= curve.Knots.Length)
            return 0;

        double rise = curve.Heights[piece + 1] - curve.Heights[piece];
        double run = curve.Knots[piece + 1] - curve.Knots[piece];
        return rise / run;
    }

    private static (double Knot, double Height) Middle(InputCurve curve)
    {
        bool isOneLineAcrossZero = curve.Knots is [< 0, > 0];
        if (isOneLineAcrossZero)
            return (0, curve.Heights[0] - (curve.Knots[0] * Slope(curve, 0)));

        int middle = (curve.Knots.Length - 1) / 2;
        return (curve.Knots[middle], curve.Heights[middle]);
    }

    private ModelProto Build()
    {
        string raw = ReadColumns();
        OnnxState? state = model.HasMemory ? new OnnxState(graph, model) : null;
        (string outputs, IEnumerable<string> memories) = Run(raw, state);
        string? prediction = model.Classifies ? null : DecodeNumbers(outputs, raw);
        if (prediction is null)
            DecodeClasses(outputs);
        else
            graph.Output("prediction", prediction, TargetType, model.Targets.Length);

        state?.Output(memories);
        if (model.Interval is { } interval)
            AddBounds(interval, raw, prediction!);

        return new ModelProto
        {
            IrVersion = IrVersion,
            ProducerName = "EvoExperts",
            ProducerVersion = Runs.RunFacts.ThisVersion,
            OpsetImport =
            {
                new OperatorSetIdProto { Domain = "", Version = Opset },
                new OperatorSetIdProto { Domain = "ai.onnx.ml", Version = MachineLearningOpset },
            },
            Graph = graph.Graph,
            MetadataProps =
            {
                Note("input", numbers.Select(at => model.Columns[at].Name)),
                Note("categories", categories.Select(at => model.Columns[at].Name)),
                Note("prediction", model.Targets.Select(target => target.Name)),
                Note("probabilities", model.Targets.SelectMany(target => target.Levels)),
            },
        };
    }

    /// <summary>The networks' mean outputs, and what they remember afterwards.</summary>
    private (string Outputs, IEnumerable<string> Memories) Run(string raw, OnnxState? state)
    {
        string inputs = Encode(raw);
        OnnxTurns? turns = model.TakesTurns
            ? new OnnxTurns(graph, model, TargetType, targets => Standardised(targets, raw))
            : null;
        var networks = Array.ConvertAll(model.Networks, network =>
            OnnxNetwork.Add(graph, network, inputs, state?.Take(network), model.Bound, turns)
        );
        string votes = graph.Op("Sum", [.. networks.Select(network => network.Vote)]);
        string sums = graph.Op("Sum", [.. networks.Select(network => network.Weighted)]);
        string outputs = graph.Op("Div", sums, graph.Op("Max", votes, graph.Floats([LeastVotes])));
        return (outputs, networks.Select(network => network.Memory).OfType<string>());
    }

    private string Standardised(string targets, string raw) =>
        graph.Op("Div", graph.Op("Sub", targets, Centres(raw)), Spreads());

    private void AddBounds(PortableInterval interval, string raw, string prediction)
    {
        var sizes = new OnnxExport(interval.Sizes, graph);
        string answers = graph.Cast(Standardised(prediction, raw), sizes.precision);
        string columns = interval.Columns is []
            ? answers
            : graph.Concat([graph.Cast(PickColumns(raw, interval.Columns), sizes.precision), answers]);
        string ownRaw = graph.Gather(columns, [.. sizes.numbers, .. sizes.categories]);

        string logarithms = sizes.DecodeNumbers(sizes.Run(ownRaw, state: null).Outputs, ownRaw);
        string clipped = graph.Op(
            "Min",
            graph.Op("Max", logarithms, graph.Floats([-IntervalModel.LargestLog])),
            graph.Floats([IntervalModel.LargestLog])
        );
        string each = graph.Cast(graph.Op("Exp", [clipped]), TargetType);
        foreach (
            (string name, IntervalEnd[] ends) in ((string, IntervalEnd[])[])
                [("lower", interval.Lower), ("upper", interval.Upper)]
        )
        {
            string errors = graph.Op(
                "Mul",
                graph.Gather(each, ends.Select(end => end.Output)),
                graph.Numbers(TargetType, ends.Select(end => end.Error))
            );
            string bound = graph.Op("Add", prediction, graph.Op("Mul", errors, Spreads()));
            graph.Output(
                name,
                graph.Op("Max", bound, graph.Numbers(TargetType, model.Floors)),
                TargetType,
                model.Targets.Length
            );
        }
    }

    /// <summary>The numbers, then each category as its level's index.</summary>
    private string ReadColumns()
    {
        List<string> parts = [];
        if (numbers.Length > 0)
            parts.Add(graph.Input("input", precision, numbers.Length));

        string texts = categories.Length > 0 ? graph.Input("categories", DataType.String, categories.Length) : "";
        foreach ((int position, int column) in categories.Index())
        {
            string text = graph.Gather(texts, [position]);
            string index = graph.Op(
                "LabelEncoder",
                [text],
                LevelTable(LevelSpellings.Of(model.Columns[column], model.Reading))
            );
            parts.Add(graph.Cast(index, precision));
        }

        return graph.Concat(parts);
    }

    // Each curve is a sum of clipped pieces, counted outwards from its middle knot so that single precision loses
    // nothing.
    private string Encode(string raw)
    {
        InputCurve[] curves = model.Inputs;
        string values = PickColumns(raw, curves.Select(curve => curve.Column));
        if (curves.Any(curve => curve.Minus >= 0))
            values = SubtractColumns(values, raw);
        if (curves.Any(curve => curve.Period > 0))
            values = WrapCycles(values);

        string heights = ForEachCurve(curve => Middle(curve).Height);
        int pieces = Math.Max(1, curves.Max(curve => curve.Knots.Length - 1));
        for (int piece = 0; piece < pieces; piece++)
            heights = graph.Op("Add", heights, RiseAlong(piece, values));

        string isMissing = graph.Op("IsNaN", [graph.Cast(values, DataType.Float)]);
        string ifMissing = graph.Floats(curves.Select(curve => curve.IfMissing));
        string ifPresent = graph.Cast(heights, DataType.Float);
        return graph.Op("Where", [isMissing, ifMissing, ifPresent]);
    }

    /// <summary>A constant that holds one number for each curve.</summary>
    private string ForEachCurve(Func<InputCurve, double> value) => graph.Numbers(precision, model.Inputs.Select(value));

    private string PickColumns(string raw, IEnumerable<int> columns)
    {
        int[] rawOrder = [.. numbers, .. categories];
        return graph.Gather(raw, columns.Select(column => Array.IndexOf(rawOrder, column)));
    }

    private string SubtractColumns(string values, string raw)
    {
        // A curve with nothing to subtract takes its own column times 0, so no other column can make it missing.
        string others = PickColumns(raw, model.Inputs.Select(curve => curve.Minus < 0 ? curve.Column : curve.Minus));
        string mask = ForEachCurve(curve => curve.Minus < 0 ? 0 : 1);
        return graph.Op("Sub", values, graph.Op("Mul", others, mask));
    }

    private string WrapCycles(string values)
    {
        string divisors = ForEachCurve(curve => curve.Period > 0 ? curve.Period : 1);
        string cycles = graph.Op("Div", values, divisors);
        string wholeCycles = graph.Op("Floor", [cycles]);

        string periods = ForEachCurve(curve => curve.Period);
        return graph.Op("Sub", values, graph.Op("Mul", wholeCycles, periods));
    }

    /// <summary>What one piece of each curve adds on the way from the middle knot to the value.</summary>
    private string RiseAlong(int piece, string values)
    {
        double Start(InputCurve curve) => Knot(curve, piece);
        double End(InputCurve curve) => Knot(curve, piece + 1);

        string clippedBelow = graph.Op("Max", values, ForEachCurve(Start));
        string clipped = graph.Op("Min", clippedBelow, ForEachCurve(End));

        string origins = ForEachCurve(curve => Math.Clamp(Middle(curve).Knot, Start(curve), End(curve)));
        string distances = graph.Op("Sub", clipped, origins);

        string slopes = ForEachCurve(curve => Slope(curve, piece));
        return graph.Op("Mul", distances, slopes);
    }

    private string DecodeNumbers(string outputs, string raw)
    {
        string scaled = graph.Op("Mul", graph.Cast(outputs, TargetType), Spreads());
        string values = graph.Op("Add", scaled, Centres(raw));
        string aboveFloors = graph.Op("Max", values, graph.Numbers(TargetType, model.Floors));
        string prediction = graph.Op("Min", aboveFloors, graph.Numbers(TargetType, model.Ceilings));
        return model.Rounds ? graph.Op("Round", [prediction]) : prediction;
    }

    private string Spreads() =>
        graph.Numbers(TargetType, model.Units.Zip(model.Origins, (unit, origin) => origin?.Spread ?? unit.Spread));

    private string Centres(string raw)
    {
        string means = graph.Numbers(TargetType, model.Units.Select(unit => unit.Mean));
        if (model.Origins.All(origin => origin is null))
            return means;

        // A target without an origin gets NaN here, as does one whose last value is missing.
        string picked = graph.Cast(PickColumns(raw, model.Origins.Select(origin => origin?.Column ?? 0)), TargetType);
        string last = graph.Op(
            "Add",
            picked,
            graph.Numbers(TargetType, model.Origins.Select(origin => origin is null ? double.NaN : 0))
        );
        return graph.Op("Where", [graph.Op("IsNaN", [graph.Cast(last, DataType.Float)]), means, last]);
    }

    private void DecodeClasses(string outputs)
    {
        List<string> probabilities = [];
        List<string> classes = [];
        int first = 0;
        foreach (Field target in model.Targets)
        {
            string ownOutputs = graph.Gather(outputs, Enumerable.Range(first, target.Width));
            string ownProbabilities = Probabilities(ownOutputs, target);
            probabilities.Add(ownProbabilities);
            classes.Add(LikeliestClass(ownProbabilities, target));
            first += target.Width;
        }

        int levelCount = model.Targets.Sum(target => target.Levels.Length);
        graph.Output("probabilities", graph.Concat(probabilities), DataType.Float, levelCount);
        graph.Output("prediction", graph.Concat(classes), DataType.String, model.Targets.Length);
    }

    private string Probabilities(string outputs, Field target)
    {
        string positive = graph.Op("Max", outputs, graph.Floats([LeastProbability]));
        if (target.Width == 1)
        {
            // Two classes share one output, which is the probability of the second.
            string complement = graph.Op("Sub", graph.Floats([1]), positive);
            return graph.Concat([complement, positive]);
        }

        string total = graph.Op("ReduceSum", positive, graph.Longs([-1]));
        return graph.Op("Div", positive, total);
    }

    private string LikeliestClass(string probabilities, Field target)
    {
        string levels = graph.Texts(target.Levels);
        string likeliest = graph.Op("ArgMax", [probabilities], Attribute("axis", 1));
        return graph.Op("Gather", levels, likeliest);
    }
}
