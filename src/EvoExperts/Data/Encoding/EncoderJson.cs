using Newtonsoft.Json.Linq;

namespace EvoExperts.Data;

/// <summary>An encoder as part of a model file or a run.</summary>
internal static class EncoderJson
{
    public static JObject Write(RowEncoder encoder) => new()
    {
        ["inputs"] = new JArray(encoder.Schema.Inputs.Select(Write)),
        ["targets"] = new JArray(encoder.Schema.Targets.Select(Write)),
        ["fileColumns"] = new JArray(encoder.Schema.FileColumns),
        ["byPosition"] = encoder.Schema.ByPosition,
        ["missingMarks"] = new JArray(encoder.Schema.MissingMarks),
        ["decimal"] = Words.Of(encoder.Schema.Decimal),
        ["features"] = new JArray(encoder.Features.Zip(encoder.Scales, Write)),
        ["targetScales"] = new JArray(encoder.TargetScales.Select(Write)),
        ["stream"] = encoder.IsStream,
        ["lags"] = encoder.Lags,
        ["earlierRows"] = JsonField.Pack<double>(encoder.Raw.AsSpan(encoder.Schema.Inputs.Length)),
    };

    public static RowEncoder Read(JsonField json)
    {
        var schema = new Schema([.. json["inputs"].Items().Select(ReadField)], [.. json["targets"].Items().Select(ReadField)], json["fileColumns"].Texts(), json["byPosition"].Flag())
        {
            MissingMarks = json["missingMarks"].Texts(),
            Decimal = json["decimal"].Choice<DecimalMark>(),
        };
        int lags = (int)json["lags"].Whole(0, Limits.Lags), columns = RowEncoder.RawFields(schema, lags).Length;
        JsonField[] features = json["features"].Items();
        Moments[] targetScales = [.. json["targetScales"].Items().Select(ReadMoments)];
        double[] raw = [.. new double[schema.Inputs.Length], .. json["earlierRows"].Unpack<double>()];
        if (raw.Length != columns || targetScales.Length != schema.Targets.Length || targetScales.Length == 0
            || schema.Targets.Any(target => schema.Classifies ? target.Levels.Length < 2 : target.Levels.Length > 0))
        {
            throw json.Error("its targets, scales and earlier rows do not fit together.");
        }

        Moments[] scales = [.. features.Select(feature => feature.Optional("scale") is { } scale ? ReadMoments(scale) : default)];
        return new RowEncoder(schema, [.. features.Select(feature => ReadFeature(feature, columns))], scales, targetScales, json["stream"].Flag(), lags) { Raw = raw };
    }

    private static JObject Write(Field field)
    {
        var json = new JObject { ["name"] = field.Name, ["kind"] = Words.Of(field.Kind) };
        if (field.Kind == FieldKind.Category)
            json["levels"] = new JArray(field.Levels);
        if (field.Dates is { } order)
            json["dates"] = Words.Of(order);
        return json;
    }

    private static Field ReadField(JsonField json) =>
        new(json["name"].Text(), json["kind"].Choice<FieldKind>(), json.Optional("levels")?.Texts() ?? [], json.Optional("dates")?.Choice<DateOrder>());

    private static JObject Write(Feature feature, Moments scale)
    {
        var json = new JObject { ["name"] = feature.Name, ["kind"] = Words.Of(feature.Kind), ["column"] = feature.Column, ["family"] = Words.Of(feature.Family) };
        if (feature.Minus >= 0)
            json["minus"] = feature.Minus;
        if (feature.Period > 0)
            json["period"] = feature.Period;
        if (feature.Kind == FeatureKind.Level)
            json["level"] = feature.Level;
        if (feature.Kind == FeatureKind.Scaled)
            json["scale"] = Write(scale);
        if (feature.Kind == FeatureKind.Curve)
            (json["knots"], json["heights"]) = (new JArray(feature.Knots), new JArray(feature.Heights));
        return json;
    }

    private static Feature ReadFeature(JsonField json, int columns)
    {
        var feature = new Feature(json["name"].Text(), json["kind"].Choice<FeatureKind>(), (int)json["column"].Whole(0, columns - 1), json["family"].Choice<Family>())
        {
            Minus = (int)(json.Optional("minus")?.Whole(0, columns - 1) ?? -1),
            Period = json.Optional("period")?.Number() ?? 0,
            Level = json.Optional("level")?.Number() ?? 0,
            Knots = json.Optional("knots")?.Numbers() ?? [],
            Heights = json.Optional("heights")?.Numbers() ?? [],
        };
        bool rises = feature.Knots.Zip(feature.Knots.Skip(1)).All(pair => pair.First < pair.Second);
        return feature.Kind != FeatureKind.Curve || (feature.Knots.Length > 0 && feature.Knots.Length == feature.Heights.Length && rises)
            ? feature : throw json.Error("a curve needs rising knots and as many heights.");
    }

    private static JObject Write(Moments moments) => new() { ["count"] = moments.Count, ["mean"] = moments.Mean, ["squares"] = moments.Squares };

    private static Moments ReadMoments(JsonField json) => new(json["count"].Number(), json["mean"].Number(), json["squares"].Number());
}
