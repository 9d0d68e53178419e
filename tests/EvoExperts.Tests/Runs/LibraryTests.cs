namespace EvoExperts.Tests;

/// <summary>The library as a user's program sees it.</summary>
public sealed class LibraryTests : IDisposable
{
    private readonly Scratch folder = new();

    private SearchOptions Brief =>
        new()
        {
            CustomTask = new Product(),
            Generations = 4,
            Population = 8,
            Steps = 600,
            MaxParameters = 200,
            FinalRounds = Commands.FewRounds,
            Out = folder["run"],
        };

    [Fact]
    public void Run_OwnTaskLossAndOperators_UsesThemAll()
    {
        var own = new OwnParts();
        SearchOptions options = Brief with
        {
            Loss = own,
            Mutations = [own],
            Selection = own,
            Termination = own,
            Generations = 50,
        };
        SearchResult result = Search.Run(options, own);
        Assert.Equal([0, 1, 2, 3, 4, 5, 6], own.Reported);
        Assert.True(own.Mutated && own.Selected && own.Scored);
        Assert.Equal(-0.25, result.Model.Predict(0.5, -0.5)[0], 0.08);
        Assert.Contains(
            "your own task, Product",
            Assert.Throws<InputException>(() => Search.Resume(result.Folder)).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(8, Search.Resume(result.Folder, options with { Termination = null, Generations = 8 }).Generations);
    }

    [Fact]
    public void Run_Cancelled_StillGivesAModel()
    {
        using var cancellation = new CancellationTokenSource();
        SearchResult result = Search.Run(
            Brief with
            {
                Generations = 1000,
            },
            new OwnParts { OnReport = cancellation.Cancel },
            cancellation.Token
        );
        Assert.Equal(0, result.Generations);
        Assert.True(double.IsFinite(result.Model.Predict(1, 1)[0]));
    }

    [Fact]
    public void Run_SomeCandidatesThrow_CountsThemAndGoesOn()
    {
        SearchResult result = Search.Run(Brief with { Loss = new Fussy(), Population = 24 });
        using Run run = Run.Open(result.Folder);
        Assert.Equal(4, result.Generations);
        Assert.InRange(run.Store.Last()!.Failures, 1, result.Evaluations - 1);
    }

    [Theory]
    [InlineData(true, "no sensor")]
    [InlineData(false, "not a finite number")]
    public void Run_AllCandidatesFail_StopsAndSaysWhy(bool throws, string words) =>
        Assert.Contains(
            words,
            Assert
                .Throws<SearchFailedException>(() => Search.Run(Brief with { CustomTask = new Broken(throws) }))
                .Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Run_AllCandidatesFailLater_StopsAndKeepsTheRun()
    {
        var loss = new Fussy();
        var breaker = new OwnParts { OnReport = () => loss.Limit = -1 };
        Assert.Contains(
            "too far",
            Assert
                .Throws<SearchFailedException>(() => Search.Run(Brief with { Loss = loss, Generations = 100 }, breaker))
                .Message,
            StringComparison.Ordinal
        );
        Assert.InRange((int)Commands.Json("inspect", folder["run"])["generations"]!, 5, 20);
    }

    [Fact]
    public void Run_MutationThrows_LosesOnlyItsTurn() =>
        Assert.Equal(4, Search.Run(Brief with { Mutations = [new Cyclic()] }).Generations);

    [Fact]
    public void Plugin_SampleTask_RunsFromTheCommandLine()
    {
        string plugin = typeof(Samples.Thermostat).Assembly.Location,
            run = Commands.Evolve(folder, "run", ["--plugin", plugin, .. Commands.Brief]);
        Commands.AssertRefused("--plugin", "replay", run);
        Assert.True((bool)Commands.Json("replay", run, "--plugin", plugin)["exact"]!);
        Assert.Equal(0, Commands.Run("report", run).Code);
    }

    public void Dispose() => folder.Dispose();

    private sealed class Product : ITask
    {
        public int InputCount => 2;

        public int OutputCount => 1;

        public void Sample(SeededRandom random, long stepNumber, Span<float> inputs, Span<float> targets) =>
            targets[0] =
                (inputs[0] = (float)((2 * random.NextDouble()) - 1))
                * (inputs[1] = (float)((2 * random.NextDouble()) - 1));
    }

    private sealed class Broken(bool throws) : ITask
    {
        public int InputCount => 1;

        public int OutputCount => 1;

        public void Sample(SeededRandom random, long stepNumber, Span<float> inputs, Span<float> targets) =>
            targets[0] = throws ? throw new IOException("no sensor") : float.NaN;
    }

    private sealed class Cyclic : IMutation
    {
        public Genome? Mutate(Genome parent, MutationContext context) => new(parent.Neurons, [new(2, 2)]);
    }

    private sealed class Fussy : ILoss
    {
        public double Limit { get; set; } = 1.1;

        public float Evaluate(ReadOnlySpan<float> outputs, ReadOnlySpan<float> targets, Span<float> gradient)
        {
            gradient[0] =
                Math.Abs(outputs[0]) > Limit ? throw new ArithmeticException("too far") : 2 * (outputs[0] - targets[0]);
            return gradient[0] * gradient[0] / 4;
        }
    }

    private sealed class OwnParts : ILoss, IMutation, ISelection, ITermination, IProgress<SearchProgress>
    {
        public List<int> Reported { get; } = [];

        public Action OnReport { get; init; } = () => { };

        public bool Mutated { get; private set; }

        public bool Selected { get; private set; }

        public bool Scored { get; private set; }

        public float Evaluate(ReadOnlySpan<float> outputs, ReadOnlySpan<float> targets, Span<float> gradient)
        {
            (Scored, gradient[0]) = (true, Math.Sign(outputs[0] - targets[0]));
            return Math.Abs(outputs[0] - targets[0]);
        }

        public Genome? Mutate(Genome parent, MutationContext context)
        {
            (Mutated, long id) = (true, context.NewNeuronId());
            return parent.TryRewire(
                [.. parent.Neurons, new(id, NeuronRole.Hidden)],
                [.. parent.Links, new(0, id), new(1, id, LinkLabel.Gating), new(id, 2)]
            );
        }

        public int SelectParent(IReadOnlyList<double> fitness, SeededRandom random)
        {
            Selected = true;
            return random.Next(2);
        }

        public bool ShouldStop(SearchProgress progress) => progress.Generation == 6;

        public void Report(SearchProgress value)
        {
            Reported.Add(value.Generation);
            OnReport();
        }
    }
}
