namespace EvoExperts.Tests;

/// <summary>The cases come from a separate double-precision implementation of the model.</summary>
public class ConformanceTests
{
    private const string Folder = "tests/EvoExperts.Tests/Conformance";

    public static TheoryData<string> Cases =>
        [.. Directory.GetFiles(Repository.At(Folder)).Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Twin_Case_Matches(string name)
    {
        var known = new Case(name);
        var twin = new ReferenceNetwork(known.Genome, Loss.Squared);
        foreach ((double[] input, double[] target, double[] output) in known.Samples)
            AssertClose(output, twin.Learn(input, target, known.Rate), 1e-7);
        AssertClose(Weights(known.Trained), twin.Weights, 1e-7);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Lanes_CaseAtEveryWidth_Matches(string name)
    {
        var known = new Case(name);
        foreach (int bits in new[] { 128, 256, 512 })
        {
            using var network = new LaneNetwork(known.Genome, Loss.Squared, 0, bits);
            foreach ((double[] input, double[] target, double[] output) in known.Samples)
            {
                network.Learn(Batch.OfRow([.. input.Concat(target).Select(value => (float)value)]), known.Rate);
                AssertClose(output, output.Select((_, at) => (double)network.Prediction(at, 15)), 1e-4);
            }

            AssertClose(Weights(known.Trained), Weights(network.Snapshot().Trial(9)), 1e-4);
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void TrainRaw_Case_Matches(string name)
    {
        using var folder = new Scratch();
        var known = new Case(name);
        string data = folder.Write(
            "rows.csv",
            string.Join(
                '\n',
                known.Samples.Select(sample => string.Join(',', sample.Input.Concat(sample.Target).Select(Words.Exact)))
            )
        );
        Commands
            .Run(
                "train",
                folder.Write("in.json", known.Json["genome"]!.ToString()),
                "--data",
                data,
                "--raw",
                "--out",
                folder["out.json"],
                "--rule",
                (string)known.Json["rule"]!,
                "--selection",
                (string)known.Json["selection"]!,
                "--rate",
                Words.Exact(known.Rate)
            )
            .Succeeded();
        AssertClose(Weights(known.Trained), Weights(Genome.Load(folder["out.json"])), 1e-4);
    }

    private static IEnumerable<double> Weights(Genome genome) => genome.Parameters().Select(link => link.Weight!.Value);

    private static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (left, right) => Math.Abs(left - right) <= tolerance);

    private sealed class Case(string name)
    {
        public JObject Json { get; } = JObject.Parse(File.ReadAllText(Repository.At(Path.Combine(Folder, name))));

        public Genome Genome =>
            Genome
                .Parse(Json["genome"]!.ToString())
                .WithRule(
                    Words.Parse<LearningRule>((string)Json["rule"]!),
                    Words.Parse<WinnerSelection>((string)Json["selection"]!)
                );

        public Genome Trained => Genome.Parse(Json["trained"]!.ToString());

        public double Rate => (double)Json["rate"]!;

        public IEnumerable<(double[] Input, double[] Target, double[] Output)> Samples =>
            Json["samples"]!.Select(sample =>
                (
                    sample["input"]!.ToObject<double[]>()!,
                    sample["target"]!.ToObject<double[]>()!,
                    sample["output"]!.ToObject<double[]>()!
                )
            );
    }
}
