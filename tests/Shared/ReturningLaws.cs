namespace EvoExperts.Testing;

/// <summary>A synthetic stream in which a few laws take turns, and no input tells which is in force.</summary>
internal sealed class ReturningLaws(int laws, double meanStay, long seed)
{
    public const int Inputs = 4;
    public const double Noise = 0.1;

    private readonly SeededRandom random = new(seed);
    private int law;

    public bool AreCurved { get; init; }

    /// <summary>Whether the target is only the sign of a law, as a class.</summary>
    public bool AreClasses { get; init; }

    /// <summary>The next rows, from so many of the laws, and each one's law.</summary>
    public (string Csv, int[] Truth) Draw(int rows, int? lawsInUse = null)
    {
        int count = lawsInUse ?? laws;
        List<string> lines = [string.Join(',', Enumerable.Range(1, Inputs).Select(input => $"x{input}").Append("y"))];
        int[] truth = new int[rows];
        for (int row = 0; row < rows; row++)
        {
            if (count > 1 && random.Chance(1 / meanStay))
                law = (law + random.Between(1, count - 1)) % count;

            truth[row] = law;
            double[] inputs = [.. Enumerable.Range(0, Inputs).Select(_ => Math.Round(random.NextNormal(), 3))];
            double value = ValueOf(inputs) + (Noise * random.NextNormal());
            string target = AreClasses ? (value > 0 ? "high" : "low") : Words.Exact(Math.Round(value, 3));
            lines.Add(string.Join(',', inputs.Select(Words.Exact).Append(target)));
        }

        return (string.Join('\n', lines), truth);
    }

    private double ValueOf(double[] inputs)
    {
        var weights = SeededRandom.For(seed, Purpose.Weights, law);
        double Term(double input, int at) =>
            weights.NextNormal() * (AreCurved && (at + law) % 2 == 0 ? Math.Sin(1.5 * input) : input);
        return (0.5 * weights.NextNormal()) + inputs.Select(Term).Sum();
    }
}
