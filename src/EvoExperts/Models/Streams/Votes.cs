namespace EvoExperts.Models;

/// <summary>The recent losses of a stream's members, by which their votes rise and fall.</summary>
internal sealed class Votes(double[] losses)
{
    private const double RecentRows = 200;

    // A member whose loss is 9% above the best has half its vote: the ratio is squared this often.
    private const int Squarings = 3;

    // All start as if they had had this loss, so that the first few rows decide nothing.
    private const double FirstLoss = 0.5;

    private double least = losses.Min();

    public double[] Losses => losses;

    public static Votes Even(int members) => new([.. Enumerable.Repeat(FirstLoss, members)]);

    /// <summary>What is left of the member's weight.</summary>
    public double ShareOf(int member)
    {
        double share = losses[member] > least ? least / losses[member] : 1;
        for (int time = 0; time < Squarings; time++)
            share *= share;
        return share;
    }

    public void Note(ReadOnlySpan<double> latest)
    {
        for (int member = 0; member < losses.Length; member++)
        {
            if (double.IsFinite(latest[member]))
                losses[member] += (latest[member] - losses[member]) / RecentRows;
        }

        least = losses.Min();
    }
}
