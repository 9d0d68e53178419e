using EvoExperts.Data;
using EvoExperts.Models;

namespace EvoExperts.Readable;

/// <summary>The best readable model with some number of experts, and how well it does.</summary>
internal abstract class Candidate
{
    // A difference is clear beyond this many of its standard errors, taken row by row or episode by episode.
    private const double StandardErrors = 1.5;

    public abstract ShownRules Model { get; }

    /// <summary>Of each row or episode that chooses among candidates. An episode's is minus its return.</summary>
    public abstract double[] Losses { get; }

    public abstract Scores Estimate { get; }

    /// <summary>Laid out as [scored row][output]; empty for a policy.</summary>
    public float[] HeldOut { get; protected init; } = [];

    public double Error => Losses.Average();

    /// <summary>About how far its error flatters, since the same rows chose it.</summary>
    public virtual double Optimism => 0;

    /// <summary>On new rows, taken cautiously.</summary>
    public virtual double ExpectedError => Error;

    public int Experts => Model.Experts.Length;

    /// <summary>One for each number of experts, the fewest first. Rounding may have cost some of them an expert.</summary>
    protected static T[] BestOfEachCount<T>(T[] all)
        where T : Candidate => [.. all.OrderBy(one => (one.Experts, one.Error)).DistinctBy(one => one.Experts)];

    /// <summary>Whether the mean of some losses is above that of the others by more than noise and a tolerance.</summary>
    public static bool IsClearlyWorse(double[] losses, double[] others, double tolerance)
    {
        Moments difference = Moments.Of(losses.Zip(others, (own, other) => own - other));
        double standardError = Math.Sqrt(difference.Squares) / difference.Count;
        return difference.Mean > (StandardErrors * standardError) + tolerance;
    }

    protected bool IsClearlyWorse(double[] others, double tolerance) => IsClearlyWorse(Losses, others, tolerance);
}
