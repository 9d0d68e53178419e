using EvoExperts;
using EvoExperts.Tasks;
using EvoExperts.Training;

SearchResult result = Search.Run(new SearchOptions { CustomFitness = new Xor(), TargetFitness = 0.001 });

Console.WriteLine(result);
foreach ((int a, int b) in Xor.Cases)
    Console.WriteLine($"{a} xor {b} = {result.Model.Predict(a, b)[0]:0.00}");

/// <summary>The summed squared error over the four cases.</summary>
internal sealed class Xor : IFitness
{
    public static readonly (int A, int B)[] Cases = [(0, 0), (0, 1), (1, 0), (1, 1)];

    public int InputCount => 2;

    public int OutputCount => 1;

    public double Score(Network network, SeededRandom random) =>
        Cases.Select(bits => network.Predict(bits.A, bits.B)[0] - (bits.A ^ bits.B)).Sum(error => error * error);
}
