using Newtonsoft.Json.Linq;

namespace EvoExperts.Data;

/// <summary>An encoder as part of a model file or a run.</summary>
internal static class EncoderJson
{
    public static JObject Write(RowEncoder encoder)
    {
        Schema schema = encoder.Schema;
        ReadOnlySpan<double> earlierRows = encoder.Raw.AsSpan(schema.Inputs.Length);
        JObject json = SchemaJson.Write(schema);
        json["features"] = new JArray(encoder.Features.Zip(encoder.Scales, WriteFeature));
        json["targetScales"] = new JArray(encoder.TargetScales.Zip(encoder.Floors, WriteTargetScale));
        json["stream"] = encoder.IsStream;
        json["lags"] = encoder.Lags;
        json["earlierRows"] = JsonField.Pack(earlierRows);
        if (encoder.Followed is { } followed)
            json["followed"] = new JArray(followed.Select(WriteFollowed));
        if (encoder.Sequence is { } sequence)
            json["sequence"] = sequence;
        if (encoder.LastTime is { } lastTime)
            json["lastTime"] = lastTime;
        if (encoder.UsualLevels is { } levels)
            json["usualLevels"] = new JArray(levels);
        if (encoder.Forecaster is { } forecaster)
            json["forecast"] = ForecasterJson.Write(forecaster);
        return json;
    }

    public static RowEncoder Read(JsonField json)
    {
        Schema schema = SchemaJson.Read(json);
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
        double[] floors = [.. json["targetScales"].Items().Select(ReadFloor)];
        return new RowEncoder(schema, features, scales, targetScales, isStream, lags)
        {
            Raw = raw,
            Floors = floors,
            Followed = json.Optional("followed") is { } followed ? ReadFollowed(followed, schema, lags) : null,
            Sequence = json.Optional("sequence")?.Text(),
            LastTime = json.Optional("lastTime")?.Number(),
            UsualLevels = json.Optional("usualLevels") is { } levels ? ReadLevels(levels, json["followed"]) : null,
            Forecaster = json.Optional("forecast") is { } forecast ? ForecasterJson.Read(forecast, schema) : null,
        };
    }

    public static JObject Write(SequenceState state)
    {
        var json = new JObject { ["earlierRows"] = JsonField.Pack<double>(state.EarlierRows) };
        if (state.LastTime is { } lastTime)
            json["lastTime"] = lastTime;
        if (state.Recent is { } recent)
            json["recent"] = ForecasterJson.Write(recent);
        if (state.Scales is { } scales)
        {
            json["scales"] = JsonField.Pack<Moments>([.. scales.Inputs, .. scales.Targets]);
            json["followed"] = new JArray(scales.Followed.Select(WriteFollowed));
        }

        return json;
    }

    public static SequenceState ReadSequence(JsonField json, RowEncoder encoder)
    {
        double[] earlierRows = json["earlierRows"].Unpack<double>();
        if (earlierRows.Length != encoder.Raw.Length - encoder.Schema.Inputs.Length)
            throw json.Error("its earlier rows do not fit the model's lags.");

        return new SequenceState(earlierRows, json.Optional("lastTime")?.Number())
        {
            Recent = encoder.Forecaster is { } forecaster
                ? ForecasterJson.ReadRecent(json["recent"], forecaster.Horizon)
                : null,
            Scales = encoder.UsualLevels is null ? null : ReadScales(json, encoder),
        };
    }

    private static SequenceScales ReadScales(JsonField json, RowEncoder encoder)
    {
        Moments[] scales = json["scales"].Unpack<Moments>();
        int inputs = encoder.Features.Length;
        return scales.Length == inputs + encoder.TargetScales.Length
            ? new SequenceScales(
                scales[..inputs],
                scales[inputs..],
                ReadFollowed(json["followed"], encoder.Schema, encoder.Lags)
            )
            : throw json["scales"].Error("it needs a scale for each input and target.");
    }

    private static double[] ReadLevels(JsonField json, JsonField followed) =>
        json.Items().Length == followed.Items().Length && json.Items().Length > 0
            ? json.Numbers()
            : throw json.Error("it needs a number for each target.");

    private static JObject WriteFollowed(StreamTarget target) =>
        new()
        {
            ["isChange"] = target.IsChange,
            ["changes"] = WriteMoments(target.Changes),
            ["former"] = target.Former is { } former ? WriteRegime(former) : null,
            ["seen"] = target.Seen is { } seen ? SchemaJson.Write(seen) : null,
            ["doubted"] = target.Doubted,
        };

    private static JObject WriteRegime(Regime regime) =>
        new() { ["level"] = WriteMoments(regime.Level), ["seen"] = SchemaJson.Write(regime.Seen) };

    private static Regime ReadRegime(JsonField json) =>
        new(ReadMoments(json["level"]), SchemaJson.ReadExtent(json["seen"])!);

    private static StreamTarget[] ReadFollowed(JsonField json, Schema schema, int lags)
    {
        StreamTarget Read(JsonField target) =>
            new(target["isChange"].Flag() && lags > 0)
            {
                Changes = ReadMoments(target["changes"]),
                Former = target.Optional("former") is { } former ? ReadRegime(former) : null,
                Seen = SchemaJson.ReadExtent(target.Optional("seen")),
                Doubted = target.Optional("doubted")?.Number(),
            };

        StreamTarget[] followed = [.. json.Items().Select(Read)];
        if (followed.Length != (schema.Classifies ? 0 : schema.Targets.Length))
            throw json.Error("it needs an entry for each target that is a number.");
        return followed;
    }

    private static bool TargetsAreAlike(Schema schema)
    {
        if (schema.Classifies)
            return schema.Targets.All(target => target.Levels.Length >= 2);

        return schema.Targets.All(target => target.Levels.Length == 0);
    }

    private static JObject WriteTargetScale(Moments scale, double floor)
    {
        JObject json = WriteMoments(scale);
        if (double.IsFinite(floor))
            json["floor"] = floor;

        return json;
    }

    private static double ReadFloor(JsonField scale) => scale.Optional("floor")?.Number() ?? double.NegativeInfinity;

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
            case FeatureKind.Scaled or FeatureKind.Linear or FeatureKind.Change:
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
