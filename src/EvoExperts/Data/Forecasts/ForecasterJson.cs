using Newtonsoft.Json.Linq;

namespace EvoExperts.Data;

/// <summary>A forecaster as part of a stored encoder.</summary>
internal static class ForecasterJson
{
    public static JObject Write(Forecaster forecaster)
    {
        Horizon horizon = forecaster.Horizon;
        JObject json = SchemaJson.Write(horizon.Schema);
        json["horizon"] = horizon.Steps;
        json["season"] = horizon.Seasons.Short;
        json["longSeason"] = horizon.Seasons.Long;
        json["lags"] = horizon.Lags;
        json["neverNegative"] = new JArray(horizon.Floors.Select(double.IsFinite));
        json["usualLevels"] = new JArray(horizon.UsualLevels);
        json["recent"] = Write(forecaster.Save());
        return json;
    }

    public static JObject Write(RecentRows recent) =>
        new()
        {
            ["columns"] = new JArray(recent.Columns.Select(column => JsonField.Pack<double>(column))),
            ["unknown"] = recent.Unknown,
        };

    /// <param name="json">As it was written.</param>
    /// <param name="ofExamples">The schema of the encoder that it belongs to.</param>
    public static Forecaster Read(JsonField json, Schema ofExamples)
    {
        Schema schema = SchemaJson.Read(json);
        var seasons = new Seasons(
            (int)json["season"].Whole(1, Seasons.MostLag),
            (int)json["longSeason"].Whole(0, Seasons.MostLag)
        );
        var horizon = new Horizon(
            schema,
            (int)json["horizon"].Whole(1, Limits.Horizon),
            seasons,
            (int)json["lags"].Whole(0, Limits.Lags)
        )
        {
            Floors = [.. json["neverNegative"].Items().Select(flag => flag.Flag() ? 0 : double.NegativeInfinity)],
            UsualLevels = json["usualLevels"].Numbers(),
        };

        var forecaster = new Forecaster(horizon);
        int[] targetCounts = [schema.Targets.Length, horizon.Floors.Length, horizon.UsualLevels.Length];
        bool fits =
            forecaster.SchemaOfExamples().Inputs.Length == ofExamples.Inputs.Length
            && targetCounts.All(count => count == ofExamples.Targets.Length);
        if (!fits || schema.Classifies || ofExamples.Classifies)
            throw json.Error("its columns and seasons do not fit the model's inputs and targets.");

        forecaster.Restore(ReadRecent(json["recent"], horizon));
        return forecaster;
    }

    public static RecentRows ReadRecent(JsonField json, Horizon horizon)
    {
        double[][] columns = [.. json["columns"].Items().Select(column => column.Unpack<double>())];
        return columns.Length == horizon.Schema.RowWidth
            ? new RecentRows(columns, (int)json["unknown"].Whole(0, int.MaxValue / 2))
            : throw json.Error("it needs a column for each input and target.");
    }
}
