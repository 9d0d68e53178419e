using System.Globalization;
using EvoExperts.Data;

namespace EvoExperts.Reports;

/// <summary>What sets some rows apart from the rest, in the user's own columns. Each level of a category is a trait of its own.</summary>
internal sealed class RowTraits
{
    private readonly int[] all;
    private readonly Trait[] traits;

    public RowTraits(Schema schema, RawTable table, int[] rows)
    {
        all = rows;
        traits = [.. schema.Inputs.Zip(table.Inputs).SelectMany(input => input.First.Kind != FieldKind.Category
            ? [new Trait(input.First.Name, input.First.Kind, input.Second, rows)]
            : input.First.Levels.Select((level, at) => new Trait($"{input.First.Name} = {level}", FieldKind.Category, [.. input.Second.Select(value => value == at ? 1.0 : 0)], rows))).Take(400)];
    }

    public string NameOf(int trait) => traits[trait].Name;

    public int[] MostTelling(int[][] sets) =>
        [.. Enumerable.Range(0, traits.Length).OrderByDescending(trait => sets.Sum(rows => rows.Length * Math.Pow(Departure(trait, rows), 2))).Take(10).Order()];

    /// <summary>How far the rows' mean is from that of all rows, in standard deviations.</summary>
    public double Departure(int trait, int[] rows) => traits[trait].MeanOf(rows) is { } mean ? traits[trait].Overall.Standardise(mean) : 0;

    public string Show(int trait, int[] rows) => traits[trait].MeanOf(rows) is { } mean ? traits[trait].Format(mean) : "";

    /// <summary>Up to two conditions that tell the rows from the others, as the end of a sentence.</summary>
    public string Explain(int[] rows)
    {
        if (rows.Length == all.Length)
            return "";
        HashSet<int> own = [.. rows];
        int[] left = all;
        List<string> conditions = [];
        double Gap(int[] kept) => ((double)kept.Count(own.Contains) / own.Count) - ((double)kept.Count(row => !own.Contains(row)) / (all.Length - own.Count));
        while (conditions.Count < 2)
        {
            (string Words, int[] Kept)? best = traits.SelectMany(trait => trait.Splits(left)).Cast<(string, int[] Kept)?>().MaxBy(split => Gap(split!.Value.Kept));
            if (best is not { } found || Gap(found.Kept) < Gap(left) + (conditions.Count == 0 ? 0.25 : 0.06))
                break;
            conditions.Add(found.Words);
            left = found.Kept;
        }

        int inside = left.Count(own.Contains);
        return conditions.Count == 0 ? ", which no one column sets apart"
            : $", typically where {string.Join(" and ", conditions)} (true of {Words.Percent((double)inside / own.Count)} of its rows and {Words.Percent((double)(left.Length - inside) / (all.Length - own.Count))} of the others)";
    }

    private sealed class Trait(string name, FieldKind kind, double[] values, int[] rows)
    {
        private readonly double[] sorted = [.. rows.Select(row => values[row]).Where(double.IsFinite).Order()];

        public string Name => name;

        public Moments Overall { get; } = Moments.Of(rows.Select(row => values[row]));

        public double? MeanOf(int[] some) => some.Select(row => (double?)values[row]).Where(value => double.IsFinite(value!.Value)).Average();

        public string Format(double value) => kind switch
        {
            FieldKind.Category => Words.Percent(Math.Round(value, 2)),
            FieldKind.Date => DateTime.UnixEpoch.AddDays(value).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            _ => Words.Number(value, 3),
        };

        public IEnumerable<(string Words, int[] Kept)> Splits(int[] some)
        {
            foreach (double cut in Enumerable.Range(0, sorted.Length == 0 ? 0 : 16).Select(at => sorted[at * sorted.Length / 16]).Distinct().Where(cut => cut < sorted[^1]))
            {
                yield return (kind == FieldKind.Category ? $"not {name}" : $"{name} ≤ {Format(cut)}", [.. some.Where(row => values[row] <= cut)]);
                yield return (kind == FieldKind.Category ? name : $"{name} > {Format(cut)}", [.. some.Where(row => values[row] > cut)]);
            }
        }
    }
}
