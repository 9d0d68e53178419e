using System.Runtime.InteropServices;

namespace EvoExperts.Data;

/// <summary>A column's earlier values, as seen from the row that is forecast. Those from before its sequence began are NaN.</summary>
/// <param name="values">The last is that of the row just before.</param>
/// <param name="step">How many rows back the last known target lies.</param>
/// <param name="back">How many rows back the forecast starts from.</param>
internal readonly struct Lookback(List<double> values, int step, int back)
{
    public int Step => step;

    public int Back => back;

    public double this[int rowsBack] => rowsBack <= values.Count ? values[^rowsBack] : double.NaN;

    /// <summary>Of so many of the last known values.</summary>
    public double Mean(int rows)
    {
        (double sum, int count) = (0, 0);
        foreach (double value in Known(rows, lag: 0))
        {
            if (double.IsFinite(value))
                (sum, count) = (sum + value, count + 1);
        }

        return sum / count;
    }

    /// <summary>Of their changes since so many rows before.</summary>
    public double MeanChange(int rows, int lag) => Changes(rows, lag).Mean;

    /// <summary>The root of those changes' mean square; NaN unless there are several.</summary>
    public double SizeOfChange(int rows, int lag) => Changes(rows, lag).Size;

    /// <summary>The finite values at so many places, each a season before the last.</summary>
    public double[] EverySeason(int first, int season, int count)
    {
        List<double> found = [];
        for (int at = 0; at < count; at++)
        {
            if (this[first + (at * season)] is var value && double.IsFinite(value))
                found.Add(value);
        }

        return [.. found];
    }

    private ReadOnlySpan<double> Known(int rows, int lag)
    {
        int end = Math.Max(0, values.Count - step - lag + 1);
        return CollectionsMarshal.AsSpan(values)[Math.Max(0, end - rows)..end];
    }

    private (double Mean, double Size) Changes(int rows, int lag)
    {
        ReadOnlySpan<double> earlier = Known(rows, lag);
        ReadOnlySpan<double> later = Known(earlier.Length, lag: 0);
        (double sum, double squares, int count) = (0, 0, 0);
        for (int at = 0; at < earlier.Length; at++)
        {
            double change = later[at] - earlier[at];
            if (double.IsFinite(change))
                (sum, squares, count) = (sum + change, squares + (change * change), count + 1);
        }

        return (sum / count, count > 1 ? Math.Sqrt(squares / count) : double.NaN);
    }
}
