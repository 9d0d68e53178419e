namespace EvoExperts.Data;

/// <summary>
/// Triangle waves along a column's ranks, from slow to fast. Online learning picks up fine detail from them far sooner
/// than from steps, and two columns' waves together mark out places on a map.
/// </summary>
internal static class RankWaves
{
    private const int Frequencies = 12;

    // The fastest wave has this many turns for each root of the rows, within these bounds.
    private const double TurnsPerRoot = 0.5;
    private const double LeastTurns = 8;
    private const double MostTurns = 128;

    private static readonly double[] Phases = [0, 0.25];

    /// <param name="name">The column's.</param>
    /// <param name="column">Its place in a raw row.</param>
    /// <param name="sorted">A sample of its values.</param>
    /// <param name="rows">The length of the whole column.</param>
    public static IEnumerable<Feature> For(string name, int column, double[] sorted, int rows)
    {
        if (sorted.Length == 0)
            yield break;

        double fastest = Math.Clamp(TurnsPerRoot * Math.Sqrt(rows), LeastTurns, MostTurns);
        int number = 0;
        for (int frequency = 1; frequency <= Frequencies; frequency++)
        {
            double turns = PortableMath.Exp(PortableMath.Log(fastest) * frequency / Frequencies);
            foreach (double phase in Phases)
            {
                number++;
                yield return Wave(sorted, turns, phase) with
                {
                    Name = $"{name} wave {number}",
                    Column = column,
                };
            }
        }
    }

    private static Feature Wave(double[] sorted, double turns, double phase)
    {
        // A corner comes at every half turn. Where tied values take in several, the first stands for all.
        IEnumerable<double> corners = Enumerable
            .Range(1, (int)(2 * (turns + phase)))
            .Select(half => Math.Min(1, ((half / 2.0) - phase) / turns));
        double ValueAt(double rank) => FeatureMaker.Quantile(sorted, rank);
        double[] ranks = [.. corners.Prepend(0).Append(1).DistinctBy(ValueAt)];

        var wave = new Feature("", FeatureKind.Curve, Column: 0, Family.Waves)
        {
            Knots = [.. ranks.Select(ValueAt)],
            Heights = [.. ranks.Select(rank => Triangle(phase + (rank * turns)))],
        };
        double mean = sorted.Average(value => (double)wave.Apply([value], default));
        return wave with { Heights = [.. wave.Heights.Select(height => height - mean)] };
    }

    /// <summary>1 at every whole turn, and -1 halfway between.</summary>
    private static double Triangle(double turns) => 1 - (4 * Math.Abs(turns - Math.Round(turns)));
}
