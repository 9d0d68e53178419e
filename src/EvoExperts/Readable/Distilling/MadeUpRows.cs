using EvoExperts.Data;
using EvoExperts.Models;
using EvoExperts.Tasks;

namespace EvoExperts.Readable;

/// <summary>
/// Rows that a table might have had as well. Each lies between a real one and a neighbour, or takes some cells from that
/// neighbour, much as in MUNGE (Bucilua et al. 2006). So they stay near the real rows.
/// </summary>
internal sealed class MadeUpRows
{
    private const int Count = 4000;

    // The neighbour is the nearest of so many rows drawn by chance.
    private const int Drawn = 8;

    // Most rows lie on the way to their neighbour. The others take each cell from it by a chance.
    private const double SwapChance = 0.3;

    private const double BlendChance = 0.7;

    private readonly RawTable real;
    private readonly double[][] rows;

    /// <param name="problem">Has the real rows.</param>
    /// <param name="sources">The rows that may lend their cells.</param>
    /// <param name="seed">Decides which do.</param>
    public MadeUpRows(Problem problem, int[] sources, long seed)
    {
        real = problem.Scored.Raw;
        double[][] ranks = [.. real.Inputs.Select(RanksOf)];
        double Distance(int row, int other) =>
            ranks.Sum(column => (column[row] - column[other]) * (column[row] - column[other]));

        SeededRandom random = SeededRandom.For(seed, Purpose.Distillation);
        double[] MakeUp(int at)
        {
            int row = sources[at % sources.Length];
            IEnumerable<int> drawn = Enumerable.Range(0, Drawn).Select(_ => random.Pick(sources));
            int neighbour = drawn.MinBy(other => other == row ? double.MaxValue : Distance(row, other));
            bool blends = random.Chance(BlendChance);
            double way = random.NextDouble() / 2;
            double CellOf(double[] column, Field field)
            {
                double between = column[row] + (way * (column[neighbour] - column[row]));
                bool isBlended = blends && field.Kind != FieldKind.Category && double.IsFinite(between);
                return isBlended ? between : column[random.Chance(SwapChance) ? neighbour : row];
            }

            return [.. real.Inputs.Zip(problem.Encoder.Schema.Inputs, CellOf)];
        }

        rows = [.. Enumerable.Range(0, Count).Select(MakeUp)];
    }

    /// <summary>The real rows, and then these with a model's predictions for their targets.</summary>
    public RawTable LabelledBy(Model teacher)
    {
        double[][] answers = [.. rows.Select(row => teacher.Predict(row))];
        static double[][] Joined(double[][] columns, double[][] further) =>
            [.. columns.Select((column, at) => column.Concat(further.Select(row => row[at])).ToArray())];

        // A made-up row belongs to no group of the user's, so each is its own.
        int[]? groups = real.Groups is { } own ? [.. own, .. Enumerable.Range(own.Max() + 1, Count)] : null;
        return new RawTable(Joined(real.Inputs, rows), Joined(real.Targets, answers), real.Rows + Count)
        {
            Groups = groups,
        };
    }

    /// <summary>For each value, the middle of the places that it has among them all.</summary>
    private static double[] RanksOf(double[] values)
    {
        var places = values
            .Order()
            .Index()
            .GroupBy(sorted => sorted.Item)
            .ToDictionary(equal => equal.Key, equal => equal.Average(sorted => sorted.Index));
        return Array.ConvertAll(values, value => places[value]);
    }
}
