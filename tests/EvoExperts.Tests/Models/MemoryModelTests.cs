using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

/// <summary>Searches that evolve memory, and the models that carry it.</summary>
public sealed class MemoryModelTests : IDisposable
{
    private static readonly string[] Small = ["--generations", "1", "--population", "24", "--max-parameters", "200"];

    private readonly Scratch folder = new();
    private readonly float[][] rows = Sequences.Rows("latch", 12_600, seed: 1);

    private float[][] Later => rows[12_000..];

    [Fact]
    public void Stream_ALatch_IsHeldOnlyWithMemory()
    {
        double VarianceLeft(string run)
        {
            double[] answers = [.. Predict(run, Write(Later))[1..].Select(Number)];
            return answers.Zip(Later, (answer, row) => Math.Pow(answer - row[^1], 2)).Average();
        }

        string remembering = Search("on");
        string forgetful = Search("off", "--no-memory");

        Assert.InRange(VarianceLeft(remembering), 0, 0.1);
        Assert.InRange(VarianceLeft(forgetful), 0.3, 10);
        Assert.False(Model.Load(forgetful).Ensemble.HasMemory);
        Reading.AssertSays(Run("explain", remembering).Output, "cannot be put into rules", "'cue'");
        Reading.AssertSays(Run("inspect", remembering).Output, "delayed link", "Remembers:");
        AssertRefused("--stream", "evolve", "--data", Write(Later), "--from", remembering, "--out", folder["table"]);
    }

    [Fact]
    public void Model_WithMemory_MovesOnOnlyWhenToldAndSurvivesSaving()
    {
        string run = Search("run");
        Model model = Model.Load(run);
        List<double> answers = [];
        foreach ((int at, float[] row) in Later.Index())
        {
            double[] inputs = [row[0], Math.Round(row[1], 6)];
            model.Predict(-1, 0.5);
            answers.Add(model.Predict(inputs)[0]);
            model.MoveOn(inputs);
            if (at == 333)
            {
                model.Save(folder["half.json"]);
                model = Model.Load(folder["half.json"]);
            }
        }

        Assert.Equal(
            Json("predict", run, "--data", Write(Later))["rows"]!.Select(row => (double)row[0]!),
            answers,
            (left, right) => Math.Abs(left - right) < 1e-5
        );
    }

    [Theory]
    [InlineData]
    [InlineData("--single")]
    public void PredictLearn_WithMemoryAndSequencesSavedHalfWay_CarriesOnExactly(params string[] flags)
    {
        string run = SearchMachines();
        string[] lines = WithMachines(Later, machineAt: row => 7 + (row / 250));
        string[] first = Predict(run, Write(lines[..134]), ["--learn", "--save", folder["half.json"], .. flags]);
        string[] second = Predict(folder["half.json"], Write([lines[0], .. lines[134..]]), "--learn");

        Assert.Equal(Predict(run, Write(lines), ["--learn", .. flags]), first.Concat(second[1..]));
    }

    [Fact]
    public void Predict_ANewSequence_KnowsNothingOfTheOneBefore()
    {
        string run = SearchMachines();
        string[] Tail(float[][] before, int machine) =>
            Predict(run, Write(WithMachines([.. before, .. Later[..50]], row => row < before.Length ? 90 : machine)))[
                ^50..
            ];

        Assert.Equal(Tail(rows[..100], machine: 91), Tail(rows[100..300], machine: 91));
        Assert.NotEqual(Tail(rows[..100], machine: 90), Tail(rows[100..300], machine: 90));
        Assert.Equal(["cue", "x"], Model.Load(run).Inputs);
        AssertRefused("'machine', which tells the sequences apart", "predict", run, "--data", Write(Later));
    }

    [Fact]
    public void Task_OfShortSequences_GetsMemoryAndLosesItAtEachStart()
    {
        var problem = new GeneratedProblem(GeneratedTask.Of(new Echo(), "echo"));
        Genome echo = new(
            problem.Terminals().Select(neuron => neuron with { Bias = 0 }),
            [new Link(0, 1, Weight: problem.Encoder.Scales[0].Spread) { Delay = 1 }],
            new LearningGenes { Rate = 0 }
        );
        var options = new SearchOptions
        {
            CustomTask = new Echo(),
            Generations = 1,
            Population = 16,
            Steps = 300,
            MaxParameters = 200,
            Out = folder["echo"],
        };
        Model model = EvoExperts.Search.Run(options).Model;
        model.MoveOn(0.7);

        Assert.InRange(problem.Train(echo, new TrainingPlan(1, 400)).Error, 0, 1e-3);
        Assert.Equal(0.7, model.Predict(-0.3)[0], tolerance: 0.1);
        model.StartSequence();
        Assert.Equal(0, model.Predict(-0.3)[0], tolerance: 0.1);
    }

    [Fact]
    public void Narma_EachTarget_FollowsItsFormula()
    {
        float[][] narma = Sequences.Rows("narma-10", 200, seed: 3);
        for (int t = 10; t < narma.Length; t++)
        {
            double last = narma[t - 1][1];
            double sum = narma[(t - 10)..t].Sum(row => row[1]);
            double next = (0.3 * last) + (0.05 * last * sum) + (1.5 * narma[t - 9][0] * narma[t][0]) + 0.1;
            Assert.Equal(Math.Min(1, next), narma[t][1], 1e-6);
        }
    }

    public void Dispose() => folder.Dispose();

    private static string[] WithMachines(float[][] some, Func<int, int> machineAt) =>
        [
            .. Sequences
                .Csv(some)
                .Split('\n')
                .Select((line, at) => (at == 0 ? "machine," : $"{machineAt(at - 1)},") + line),
        ];

    private string Search(string name, params string[] flags) =>
        Evolve(
            folder,
            name,
            [
                "--data",
                Write(rows[..12_000]),
                "--stream",
                "--generations",
                "3",
                "--population",
                "24",
                "--max-parameters",
                "600",
                .. flags,
            ]
        );

    private string SearchMachines()
    {
        string data = Write(WithMachines(rows[..2000], machineAt: row => row / 500));
        string run = Evolve(
            folder,
            "run",
            ["--data", data, "--stream", "--sequence", "machine", "--lags", "1", .. Small]
        );
        Assert.True(Model.Load(run).Ensemble.HasMemory);
        return run;
    }

    private string Write(float[][] some) => folder.Write("rows.csv", Sequences.Csv(some));

    private string Write(string[] lines) => folder.Write("rows.csv", string.Join('\n', lines));

    /// <summary>The target is the input of the step before, in sequences that end at random.</summary>
    private sealed class Echo : ISequenceTask
    {
        public int InputCount => 1;

        public int OutputCount => 1;

        public ISequence Start(SeededRandom random) => new Sequence(random);

        private sealed class Sequence(SeededRandom random) : ISequence
        {
            private float last;

            public bool Fill(Span<float> inputs, Span<float> targets)
            {
                targets[0] = last;
                last = inputs[0] = (float)((2 * random.NextDouble()) - 1);
                return random.Chance(0.8);
            }
        }
    }
}
