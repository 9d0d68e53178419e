using System.Globalization;

namespace EvoExperts.Testing;

/// <summary>
/// A synthetic table whose target comes from one of a few experts, each reading three of eight numbers, with
/// noise of 0.1. The shape says who takes a row, and the seed draws the columns, borders and weights. The experts are
/// straight, unless the shape starts with bent-: two of their three terms are then curves.
/// </summary>
internal sealed class Planted
{
    public static readonly string[] Shapes = ["single", "category", "bands", "tree", "oblique"];

    public static readonly string[] BentShapes = ["bent-single", "bent-bands", "bent-tree"];

    private const string Bent = "bent-";
    private const int Numbers = 8;
    private const double Noise = 0.1;
    private static readonly string[] Kinds = ["p", "q", "r", "s", "t", "u"];

    private static readonly Func<double, double>[] Curves = [Math.Abs, x => x * x, x => Math.Sin(3 * x)];

    private readonly bool isBent;
    private readonly SeededRandom random;
    private readonly Func<double[], int, int> choose;
    private readonly Expert[] experts;
    private readonly HashSet<string> read = [];

    public Planted(string shape, int seed)
    {
        random = new SeededRandom(seed);
        isBent = shape.StartsWith(Bent, StringComparison.Ordinal);
        shape = isBent ? shape[Bent.Length..] : shape;
        ExpertCount = Array.IndexOf(Shapes, shape) + 1;
        choose = DrawGate(shape);
        experts = [.. Enumerable.Range(0, ExpertCount).Select(_ => DrawExpert())];
    }

    public int ExpertCount { get; }

    /// <summary>The columns that the gates or the experts read.</summary>
    public IReadOnlySet<string> ColumnsRead => read;

    /// <summary>What each number adds to an expert's bias.</summary>
    public double[] TermsOf(int expert, double[] x) => experts[expert].Terms(x);

    /// <summary>Further rows as CSV, and the true expert of each.</summary>
    public (string Csv, int[] Truth) Draw(int rows)
    {
        List<string> lines = [string.Join(',', Enumerable.Range(0, Numbers).Select(at => $"x{at}")) + ",kind,y"];
        int[] truth = new int[rows];
        for (int row = 0; row < rows; row++)
        {
            double[] x = [.. Enumerable.Range(0, Numbers).Select(_ => Math.Round(Between(-1, 1), 4))];
            int kind = random.Next(Kinds.Length);
            truth[row] = choose(x, kind);
            double y = experts[truth[row]].At(x) + (Noise * random.NextNormal());
            lines.Add($"{string.Join(',', x.Select(Text))},{Kinds[kind]},{Text(y)}");
        }

        return (string.Join('\n', lines) + "\n", truth);
    }

    private static string Text(double value) => value.ToString("0.####", CultureInfo.InvariantCulture);

    private double Between(double least, double most) => least + ((most - least) * random.NextDouble());

    private Expert DrawExpert()
    {
        double bias = Between(-1.5, 1.5);
        int[] inputs = [.. random.Sample(Enumerable.Range(0, Numbers), 3)];
        double[] weights = [.. inputs.Select(_ => Between(0.5, 2) * random.Pick([-1, 1]))];
        Func<double, double>[] curves = [.. inputs.Select((_, at) => isBent && at > 0 ? random.Pick(Curves) : x => x)];
        read.UnionWith(inputs.Select(input => $"x{input}"));
        return new Expert(bias, inputs, (x, at) => curves[at](x[inputs[at]]) * weights[at]);
    }

    private Func<double[], int, int> DrawGate(string shape)
    {
        List<int> columns = random.Sample(Enumerable.Range(0, Numbers), 3);
        List<int> kinds = random.Sample(Enumerable.Range(0, Kinds.Length), random.Between(2, 3));
        double[] cuts = [.. columns.Select(_ => Between(-0.3, 0.3))];
        double[] bands = [Between(-0.55, -0.2), Between(0.2, 0.55)];
        double[][] scores = [.. Enumerable.Range(0, ExpertCount).Select(_ => DrawDirection())];

        read.UnionWith(
            shape switch
            {
                "single" => [],
                "category" => ["kind"],
                "bands" => [$"x{columns[0]}"],
                "tree" => columns.Select(column => $"x{column}"),
                _ => Enumerable.Range(0, Numbers).Select(column => $"x{column}"),
            }
        );

        int Side(double[] x, int cut) => x[columns[cut]] < cuts[cut] ? 0 : 1;
        return shape switch
        {
            "single" => (_, _) => 0,
            "category" => (_, kind) => kinds.Contains(kind) ? 1 : 0,
            "bands" => (x, _) => bands.Count(band => x[columns[0]] >= band),
            "tree" => (x, _) => (2 * Side(x, 0)) + Side(x, 1 + Side(x, 0)),
            _ => (x, _) =>
                scores.Index().MaxBy(score => score.Item.Zip(x, (weight, value) => weight * value).Sum()).Index,
        };
    }

    private double[] DrawDirection()
    {
        double[] weights = [.. Enumerable.Range(0, Numbers).Select(_ => random.NextNormal())];
        double length = Math.Sqrt(weights.Sum(weight => weight * weight));
        return [.. weights.Select(weight => weight / length)];
    }

    private sealed record Expert(double Bias, int[] Inputs, Func<double[], int, double> Term)
    {
        public double At(double[] x) => Bias + Inputs.Select((_, at) => Term(x, at)).Sum();

        public double[] Terms(double[] x) =>
            [.. x.Select((_, column) => Array.IndexOf(Inputs, column) is >= 0 and var at ? Term(x, at) : 0)];
    }
}
