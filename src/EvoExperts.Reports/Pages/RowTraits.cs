using System.Globalization;
using EvoExperts.Data;

namespace EvoExperts.Reports;

/// <summary>
/// What sets some rows apart from the rest, in the user's own columns. Each level of a category is a trait of its own.
/// </summary>
internal sealed class RowTraits
{
    private const int MostTraits = 400;
    private const int MostTraitsShown = 10;
    private const int MostConditions = 2;

    // How much a condition must widen the gap between the rows and the others to be worth a mention.
    private const double LeastGainOfFirstCondition = 0.25;
    private const double LeastGainOfNextCondition = 0.06;

    // A trait is tried at this many of its quantiles.
    private const int CutsTried = 16;
    private const int DigitsShown = 3;

    private readonly int[] all;
    private readonly Trait[] traits;

    public RowTraits(Schema schema, RawTable table, int[] rows)
    {
        all = rows;
        traits = [.. TraitsOf(schema, table, rows).Take(MostTraits)];
    }

    public string NameOf(int trait) => traits[trait].Name;

    public int[] MostTelling(int[][] sets)
    {
        double Contrast(int trait) => sets.Sum(rows => rows.Length * Math.Pow(Departure(trait, rows), 2));

        IEnumerable<int> ranked = Enumerable.Range(0, traits.Length).OrderByDescending(Contrast);
        return [.. ranked.Take(MostTraitsShown).Order()];
    }

    /// <summary>How far the rows' mean is from that of all rows, in standard deviations.</summary>
    public double Departure(int trait, int[] rows) =>
        traits[trait].MeanOf(rows) is { } mean ? traits[trait].Overall.Standardise(mean) : 0;

    public string Show(int trait, int[] rows) =>
        traits[trait].MeanOf(rows) is { } mean ? traits[trait].Format(mean) : "";

    /// <summary>Up to two conditions that tell the rows from the others, as the end of a sentence.</summary>
    public string Explain(int[] rows)
    {
        if (rows.Length == all.Length)
            return "";

        HashSet<int> own = [.. rows];
        int[] left = all;
        List<string> conditions = [];
        while (conditions.Count < MostConditions)
        {
            Split? best = BestSplit(left, own);
            double leastGain = conditions.Count == 0 ? LeastGainOfFirstCondition : LeastGainOfNextCondition;
            if (best is null || Gap(best.Kept, own) < Gap(left, own) + leastGain)
                break;

            conditions.Add(best.Condition);
            left = best.Kept;
        }

        if (conditions.Count == 0)
            return "";

        string condition = string.Join(" and ", conditions);
        (double ofOwn, double ofOthers) = SharesKept(left, own);
        return $", typically where {condition} "
            + $"(true of {Words.Percent(ofOwn)} of its rows and {Words.Percent(ofOthers)} of the others)";
    }

    private static IEnumerable<Trait> TraitsOf(Schema schema, RawTable table, int[] rows)
    {
        foreach ((Field input, double[] values) in schema.Inputs.Zip(table.Inputs))
        {
            if (input.Kind != FieldKind.Category)
            {
                yield return new Trait(input.Name, input.Kind, values, rows);
                continue;
            }

            foreach ((int at, string level) in input.Levels.Index())
            {
                double[] isLevel = [.. values.Select(value => value == at ? 1.0 : 0)];
                yield return new Trait($"{input.Name} = {level}", FieldKind.Category, isLevel, rows);
            }
        }
    }

    private Split? BestSplit(int[] rows, HashSet<int> own) =>
        traits.SelectMany(trait => trait.Splits(rows)).MaxBy(split => Gap(split.Kept, own));

    /// <summary>1 if just the own rows are kept, and 0 if they are kept no more often than the others.</summary>
    private double Gap(int[] kept, HashSet<int> own)
    {
        (double ofOwn, double ofOthers) = SharesKept(kept, own);
        return ofOwn - ofOthers;
    }

    private (double OfOwn, double OfOthers) SharesKept(int[] kept, HashSet<int> own)
    {
        int ownKept = kept.Count(own.Contains);
        int othersKept = kept.Length - ownKept;
        int others = all.Length - own.Count;
        return ((double)ownKept / own.Count, (double)othersKept / others);
    }

    /// <summary>A condition in words, and the rows that meet it.</summary>
    private sealed record Split(string Condition, int[] Kept);

    private sealed class Trait(string name, FieldKind kind, double[] values, int[] rows)
    {
        private readonly double[] sorted = [.. rows.Select(row => values[row]).Where(double.IsFinite).Order()];

        public string Name => name;

        public Moments Overall { get; } = Moments.Of(rows.Select(row => values[row]));

        /// <summary>Null if none of the rows has a value.</summary>
        public double? MeanOf(int[] some)
        {
            IEnumerable<double> present = some.Select(row => values[row]).Where(double.IsFinite);
            return present.Average(value => (double?)value);
        }

        public string Format(double value) =>
            kind switch
            {
                FieldKind.Category => Words.Percent(Math.Round(value, 2)),
                FieldKind.Date => DateTime
                    .UnixEpoch.AddDays(value)
                    .ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
                _ => Words.Number(value, DigitsShown),
            };

        public IEnumerable<Split> Splits(int[] some)
        {
            bool isLevel = kind == FieldKind.Category;
            foreach (double cut in Cuts())
            {
                string atMost = isLevel ? $"not {name}" : $"{name} ≤ {Format(cut)}";
                yield return new Split(atMost, [.. some.Where(row => values[row] <= cut)]);

                string above = isLevel ? name : $"{name} > {Format(cut)}";
                yield return new Split(above, [.. some.Where(row => values[row] > cut)]);
            }
        }

        private IEnumerable<double> Cuts()
        {
            if (sorted.Length == 0)
                return [];

            double Quantile(int at) => sorted[at * sorted.Length / CutsTried];

            double largest = sorted[^1];
            return Enumerable.Range(0, CutsTried).Select(Quantile).Distinct().Where(cut => cut < largest);
        }
    }
}
