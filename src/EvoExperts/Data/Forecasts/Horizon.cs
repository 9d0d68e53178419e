namespace EvoExperts.Data;

/// <summary>How a stream is forecast. It is settled when a search begins.</summary>
/// <param name="Schema">That of the user's files.</param>
/// <param name="Steps">How many rows ahead.</param>
/// <param name="Seasons">After how many rows its targets repeat themselves.</param>
/// <param name="Lags">How many of the last rows are inputs one by one.</param>
internal sealed record Horizon(Schema Schema, int Steps, Seasons Seasons, int Lags)
{
    /// <summary>A row is set beside those at the same point of so many seasons, and of so many long ones.</summary>
    public const int SeasonsBack = 7;
    public const int LongSeasonsBack = 3;

    private const int UsualWindow = 256;

    // With few peaks in it, the usual size of a change would jump with each.
    private const int WindowWithPeaks = 2048;

    /// <summary>For each target, the least that is forecast while it stays above that.</summary>
    public required double[] Floors { get; init; }

    /// <summary>For each target, what is forecast for a sequence of which nothing is known.</summary>
    public required double[] UsualLevels { get; init; }

    /// <summary>How many known rows give the usual size of a change.</summary>
    public int Window =>
        Math.Max(
            Schema.HasPeaks ? WindowWithPeaks : UsualWindow,
            Math.Max(SeasonsBack * Seasons.Short, LongSeasonsBack * Seasons.Long)
        );

    /// <summary>With fewer, a sequence shows no changes over the whole horizon.</summary>
    public int RowsNeeded => Seasons.RowsBack(Steps) + 2;

    /// <summary>How many rows back a forecast reads a column, by its place among the inputs and targets.</summary>
    public int ReachOf(int column)
    {
        int furthestStart = Seasons.RowsBack(Steps);
        return column < Schema.Inputs.Length ? furthestStart : Steps + Seasons.Long + Lags + Window + furthestStart;
    }
}

/// <summary>What turns a network's output into a forecast.</summary>
/// <param name="Start">The last known value that lies whole seasons back.</param>
/// <param name="Scale">The usual size of a change over so many rows; 0 if there has been none.</param>
/// <param name="Floor">The least that is forecast.</param>
internal readonly record struct ForecastUnit(double Start, double Scale, double Floor)
{
    /// <summary>In these units nothing is larger, so that one jump in a quiet sequence does not outweigh all other rows.</summary>
    public const double Bound = 20;

    /// <summary>For a scale above 0.</summary>
    public Moments AsMoments => new(1, Start, Scale * Scale);

    public double Scaled(double difference) => Scale > 0 ? Math.Clamp(difference / Scale, -Bound, Bound) : 0;

    public double Forecast(double change) => Math.Max(Floor, Start + (Math.Clamp(change, -Bound, Bound) * Scale));
}

/// <summary>The targets of a forecaster's examples as they were, and their units. Both are laid out as [target][row].</summary>
internal sealed record ForecastTargets(double[][] Values, ForecastUnit[][] Units)
{
    public ForecastTargets At(int[] rows) =>
        new(Array.ConvertAll(Values, own => own.At(rows)), Array.ConvertAll(Units, own => own.At(rows)));
}
