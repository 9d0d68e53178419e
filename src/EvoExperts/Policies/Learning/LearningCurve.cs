using EvoExperts.Data;

namespace EvoExperts.Policies;

/// <summary>The straight line through the latest points of a <see cref="LearningCurve"/>.</summary>
/// <param name="Level">Its height at the last.</param>
/// <param name="Slope">For each step.</param>
/// <param name="Error">The standard error of that.</param>
/// <param name="Variance">Of the points about it.</param>
internal readonly record struct Trend(double Level, double Slope, double Error, double Variance);

/// <summary>A line's latest returns, against its steps.</summary>
internal sealed record LearningCurve((double Steps, double Return)[] Points)
{
    public static readonly LearningCurve Empty = new([]);

    private const int MostPoints = 96;
    private const int FewestPointsOfATrend = 4;
    private const int PointsOfAWindow = 6;

    // A trend is that of this last share of the steps.
    private const double ShareOfATrend = 0.4;

    public bool HasTrend => Points.Length >= FewestPointsOfATrend;

    /// <summary>Flat while there are too few points.</summary>
    public Trend Trend
    {
        get
        {
            double since = (1 - ShareOfATrend) * Points.LastOrDefault().Steps;
            int count = Math.Max(PointsOfAWindow, Points.Count(point => point.Steps >= since));
            (double Steps, double Return)[] recent = [.. Points.TakeLast(count)];
            Moments steps = Moments.Of(recent.Select(point => point.Steps));
            Moments returns = Moments.Of(recent.Select(point => point.Return));
            if (!HasTrend || steps.Squares == 0)
                return new Trend(returns.Mean, Slope: 0, Error: 0, returns.Squares / Math.Max(1, returns.Count - 1));

            double slope =
                recent.Sum(point => (point.Steps - steps.Mean) * (point.Return - returns.Mean)) / steps.Squares;
            double variance = Math.Max(0, returns.Squares - (slope * slope * steps.Squares)) / (recent.Length - 2);
            double level = returns.Mean + (slope * (Points[^1].Steps - steps.Mean));
            return new Trend(level, slope, Math.Sqrt(variance / steps.Squares), variance);
        }
    }

    public static LearningCurve Read(BinaryReader reader) => new(reader.ReadArray<(double, double)>());

    public void Write(BinaryWriter writer) => writer.WriteArray(Points);

    public LearningCurve With(double steps, double meanReturn) =>
        new([.. Points.Append((steps, meanReturn)).TakeLast(MostPoints)]);
}
