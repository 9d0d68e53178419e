using EvoExperts.Reports;
using EvoExperts.Studies;

namespace EvoExperts.Tests;

public sealed class OwnFitnessTests : IDisposable
{
    private readonly Scratch folder = new();

    private SearchOptions Small =>
        new()
        {
            Population = 6,
            Generations = 3,
            Steps = 320,
            FinalRounds = "2,2",
            Out = folder["run"],
        };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Search_AFitnessThatRunsOrTrains_FindsItsLineAndRepeats(bool trains)
    {
        SearchOptions options = Small with { CustomFitness = new Line(trains) };

        SearchResult result = Search.Run(options with { Generations = 1 });
        result = Search.Resume(result.Folder, options);
        Search.Run(options with { Out = folder["whole"], Threads = 1 });

        Assert.Equal(0.5, result.Model.Predict(0.75)[0], 0.05);
        Assert.Equal(Killer.Fingerprint(folder["whole"]), Killer.Fingerprint(result.Folder));
        using var run = SearchRun.Open(result.Folder, options);
        Assert.True(run.Replay().IsExact);
        Assert.Equal("score", run.Estimate!.Name);
        Assert.NotEmpty(Report.Of(run));
        Reading.AssertSays(Assert.Throws<InputException>(() => run.Explain()).Message, "no rows");
    }

    [Fact]
    public void Search_AFitnessThatAlwaysThrows_SaysWhy()
    {
        SearchOptions options = Small with { CustomFitness = new Line(trains: false) { InputCount = 2 } };

        Reading.AssertSays(Assert.Throws<SearchFailedException>(() => Search.Run(options)).Message, "inputs.Length");
    }

    [Fact]
    public void Search_OwnCrossover_TakesThePlaceOfTheBuiltInOnes()
    {
        var crossover = new FitterWithOthersSlopes();
        SearchOptions options = Small with
        {
            Task = "piecewise",
            Population = 16,
            Generations = 6,
            MaxParameters = 100,
            Crossover = crossover,
        };

        using Run run = Run.Open(Search.Run(options).Folder);

        Assert.InRange(crossover.Calls, 1, int.MaxValue);
        Assert.DoesNotContain(run.Store.LoadPopulation()!.Members, member =>
            member.Origin.StartsWith("crossover", StringComparison.Ordinal)
        );
        Reading.AssertSays(
            Assert.Throws<InputException>(() => Search.Resume(run.Folder)).Message,
            "your own crossover"
        );
    }

    [Fact]
    public void Network_ThePapersUnderOjaQ_GivesEachSubtaskAnExpert()
    {
        const long FirstGate = 8;
        using var network = new Network(PaperNetworks.TwoExperts().WithRule(LearningRule.OjaQ));
        var random = new SeededRandom(1);
        List<(bool Agrees, double Loss)> steps = [];
        float[] bits = [];
        for (int step = 0; step < 20_000; step++)
        {
            bits = [.. Enumerable.Range(0, 8).Select(_ => (float)random.Next(2))];
            double loss = network.Learn(bits, [.. bits.Select(bit => bits[0] == 0 ? bit : 1 - bit)]);
            steps.Add((network.StateOf(FirstGate) == bits[0], loss));
        }

        using var copy = new Network(network.ToGenome());
        Assert.InRange(Math.Abs(steps[^1000..].Count(step => step.Agrees) - 500), 400, 500);
        Assert.InRange(steps[^1000..].Average(step => step.Loss), 0.4, 0.8);
        Assert.Equal(network.Predict(bits), copy.Predict(bits));
        Assert.Throws<ArgumentException>(() => network.StateOf(0));
    }

    public void Dispose() => folder.Dispose();

    /// <summary>The squared distance from y = 2x - 1 at random places.</summary>
    private sealed class Line(bool trains) : IFitness
    {
        public int InputCount { get; init; } = 1;

        public int OutputCount => 1;

        public double Score(Network network, SeededRandom random)
        {
            float[] Places(int count) => [.. Enumerable.Range(0, count).Select(_ => (float)random.NextDouble())];

            foreach (float x in Places(trains ? 2000 : 0))
                network.Learn([x], [(2 * x) - 1]);
            return Places(8).Select(x => network.Predict(x)[0] - ((2 * x) - 1)).Average(error => error * error);
        }
    }

    private sealed class FitterWithOthersSlopes : ICrossover
    {
        private int calls;

        public int Calls => calls;

        public Genome? Cross(Genome fitter, Genome other, MutationContext context)
        {
            Interlocked.Increment(ref calls);
            Neuron Mixed(Neuron own) =>
                own with
                {
                    Slope = other.Neurons.FirstOrDefault(one => one.Id == own.Id)?.Slope ?? own.Slope,
                };
            return fitter.TryRewire(fitter.Neurons.Select(Mixed), fitter.Links);
        }
    }
}
