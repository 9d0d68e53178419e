using Newtonsoft.Json.Linq;

namespace EvoExperts.Data;

/// <summary>An encoder as part of a model file or a run.</summary>
internal static class EncoderJson
{
    public static JObject Write(RowEncoder encoder)
    {
        Schema schema = encoder.Schema;
        ReadOnlySpan<double> earlierRows = encoder.Raw.AsSpan(schema.Inputs.Length);
        return new JObject
        {
            ["inputs"] = new JArray(schema.Inputs.Select(WriteField)),
            ["targets"] = new JArray(schema.Targets.Select(WriteField)),
            ["fileColumns"] = new JArray(schema.FileColumns),
            ["byPosition"] = schema.ByPosition,
            ["missingMarks"] = new JArray(schema.MissingMarks),
            ["decimal"] = Words.Of(schema.Decimal),
            ["features"] = new JArray(encoder.Features.Zip(encoder.Scales, WriteFeature)),
            ["targetScales"] = new JArray(encoder.TargetScales.Select(WriteMoments)),
            ["stream"] = encoder.IsStream,
            ["lags"] = encoder.Lags,
            ["earlierRows"] = JsonField.Pack(earlierRows),
        };
    }

    public static RowEncoder Read(JsonField json)
    {
        Schema schema = ReadSchema(json);
        int lags = (int)json["lags"].Whole(0, Limits.Lags);
        int columns = RowEncoder.RawFields(schema, lags).Length;
        JsonField[] featureItems = json["features"].Items();
        Moments[] targetScales = [.. json["targetScales"].Items().Select(ReadMoments)];

        double[] presentInputs = new double[schema.Inputs.Length];
        double[] earlierRows = json["earlierRows"].Unpack<double>();
        double[] raw = [.. presentInputs, .. earlierRows];

        bool scalesFit = targetScales.Length > 0 && targetScales.Length == schema.Targets.Length;
        if (raw.Length != columns || !scalesFit || !TargetsAreAlike(schema))
            throw json.Error("its targets, scales and earlier rows do not fit together.");

        Moments[] scales = [.. featureItems.Select(ReadScale)];
        Feature[] features = [.. featureItems.Select(item => ReadFeature(item, columns))];
        bool isStream = json["stream"].Flag();
        return new RowEncoder(schema, features, scales, targetScales, isStream, lags) { Raw = raw };
    }

    private static Schema ReadSchema(JsonField json)
    {
        Field[] inputs = [.. json["inputs"].Items().Select(ReadField)];
        Field[] targets = [.. json["targets"].Items().Select(ReadField)];
        string[] fileColumns = json["fileColumns"].Texts();
        bool byPosition = json["byPosition"].Flag();
        return new Schema(inputs, targets, fileColumns, byPosition)
        {
            MissingMarks = json["missingMarks"].Texts(),
            Decimal = json["decimal"].Choice<DecimalMark>(),
        };
    }

    private static bool TargetsAreAlike(Schema schema)
    {
        if (schema.Classifies)
            return schema.Targets.All(target => target.Levels.Length >= 2);

        return schema.Targets.All(target => target.Levels.Length == 0);
    }

    private static JObject WriteField(Field field)
    {
        var json = new JObject { ["name"] = field.Name, ["kind"] = Words.Of(field.Kind) };
        if (field.Kind == FieldKind.Category)
            json["levels"] = new JArray(field.Levels);

        if (field.Dates is { } order)
            json["dates"] = Words.Of(order);

        return json;
    }

    private static Field ReadField(JsonField json)
    {
        string name = json["name"].Text();
        FieldKind kind = json["kind"].Choice<FieldKind>();
        string[] levels = json.Optional("levels")?.Texts() ?? [];
        DateOrder? dates = json.Optional("dates")?.Choice<DateOrder>();
        return new Field(name, kind, levels, dates);
    }

    private static JObject WriteFeature(Feature feature, Moments scale)
    {
        var json = new JObject
        {
            ["name"] = feature.Name,
            ["kind"] = Words.Of(feature.Kind),
            ["column"] = feature.Column,
            ["family"] = Words.Of(feature.Family),
        };

        if (feature.Minus >= 0)
            json["minus"] = feature.Minus;

        if (feature.Period > 0)
            json["period"] = feature.Period;

        switch (feature.Kind)
        {
            case FeatureKind.Level:
                json["level"] = feature.Level;
                break;
            case FeatureKind.Scaled or FeatureKind.Linear:
                json["scale"] = WriteMoments(scale);
                break;
            case FeatureKind.Curve:
                json["knots"] = new JArray(feature.Knots);
                json["heights"] = new JArray(feature.Heights);
                break;
        }

        return json;
    }

    private static Feature ReadFeature(JsonField json, int columns)
    {
        string name = json["name"].Text();
        FeatureKind kind = json["kind"].Choice<FeatureKind>();
        int column = (int)json["column"].Whole(0, columns - 1);
        Family family = json["family"].Choice<Family>();
        long minus = json.Optional("minus")?.Whole(0, columns - 1) ?? -1;

        var feature = new Feature(name, kind, column, family)
        {
            Minus = (int)minus,
            Period = json.Optional("period")?.Number() ?? 0,
            Level = json.Optional("level")?.Number() ?? 0,
            Knots = json.Optional("knots")?.Numbers() ?? [],
            Heights = json.Optional("heights")?.Numbers() ?? [],
        };
        if (kind == FeatureKind.Curve && !IsSoundCurve(feature.Knots, feature.Heights))
            throw json.Error("a curve needs rising knots and as many heights.");

        return feature;
    }

    private static bool IsSoundCurve(double[] knots, double[] heights)
    {
        bool rises = knots.Zip(knots.Skip(1)).All(pair => pair.First < pair.Second);
        return rises && knots.Length > 0 && knots.Length == heights.Length;
    }

    private static Moments ReadScale(JsonField feature) =>
        feature.Optional("scale") is { } scale ? ReadMoments(scale) : default;

    private static JObject WriteMoments(Moments moments) =>
        new()
        {
            ["count"] = moments.Count,
            ["mean"] = moments.Mean,
            ["squares"] = moments.Squares,
        };

    private static Moments ReadMoments(JsonField json) =>
        new(json["count"].Number(), json["mean"].Number(), json["squares"].Number());
}
