using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

public sealed class EvaluationTests : IDisposable
{
    private static readonly Problem Table = MadeUp.ProblemOf(Synthetic.Regression(100, 5, 1));
    private readonly Scratch folder = new();

    [Fact]
    public void Search_OnATable_ScoresSurvivorsAgainAndConfirmsNoNewborn()
    {
        Population[] generations = Evolve(Table, Small(Table), 8);

        Assert.Equal(8, generations.DistinctBy(population => population.Setup!.Value.Plan(1).Seed).Count());
        Assert.True(generations.DistinctBy(population => population.Champion.Id).Count() > 1);
        foreach ((Population before, Population after) in generations.Zip(generations[1..]))
        {
            Individual earlier = before.Members.Append(before.Champion).First(member => member.Id == after.Champion.Id);
            Assert.NotEqual(earlier.Error, after.Champion.Error);
            Assert.True(after.Setup!.Value.Steps > before.Setup!.Value.Steps);
        }
    }

    [Theory]
    [InlineData(63, 1000, 32)]
    [InlineData(1000, 0.9, 32)]
    [InlineData(64, 1, 64)]
    [InlineData(128, 3.9, 64)]
    [InlineData(128, 4, 128)]
    [InlineData(10_000, 10_000, 256)]
    public void Children_OfALongSearch_DoubleWithItsGenerationsAndItsWork(int generation, double work, int children)
    {
        EvolutionSettings settings = EvolutionSettings.Usual(Table, seed: 1);
        var population = new Population { Generation = generation, Work = (long)(work * settings.WorkThatWidens) };

        Assert.Equal(children, settings.ChildrenAfter(population));
    }

    [Theory]
    [InlineData(5, 0, true)]
    [InlineData(40, 0, false)]
    [InlineData(40, 2, true)]
    public void Judge_ChallengerWinsOnceMore_ConfirmsItOnlyAfterEnoughWinsInARow(
        int generation,
        int wins,
        bool isConfirmed
    )
    {
        Genome genome = Table.Linear(new LearningGenes());
        Individual[] elites =
        [
            new(0, genome, 0.5, 0.5),
            new(1, genome, 0.4, 0.4) { Wins = wins },
            new(2, genome, 0.6, 0.6) { Wins = 9 },
        ];

        (Individual[] judged, Individual? champion) = Reevaluation.Judge(elites, generation);

        Assert.Equal(isConfirmed ? 1 : 0, champion!.Id);
        Assert.Equal(0, judged[2].Wins);
    }

    [Fact]
    public void Search_OnPureNoise_StallsAndKeepsUnlikeNetworks()
    {
        Problem noise = MadeUp.ProblemOf(
            MadeUp.Csv("a,b,y", 100, 1, random => [random.NextNormal(), random.NextNormal(), random.NextNormal()])
        );
        EvolutionSettings settings = Small(noise) with { Steps = 300, MostSteps = 300 };

        Population stalled = Evolve(noise, settings, 50).First(settings.SeeksDiversity);

        Individual[] elites = Reevaluation.Elites(stalled, settings);
        Assert.Equal(settings.Population / 2, elites.Length);
        Assert.InRange(elites.DistinctBy(elite => elite.Species).Count(), 2, elites.Length);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Search_OtherTargetsInTheHoldoutRows_TakesTheSameCourse(bool isStream)
    {
        Problem Make() => MadeUp.ProblemOf(Synthetic.Regression(100, 5, 1), isStream);
        Problem spoiled = Make();
        int width = spoiled.Encoder.SampleWidth;
        foreach (int place in spoiled.Scored.Holdout)
        {
            spoiled.Scored.Samples[(spoiled.Scored.Rows[place] * width) + width - 1] = float.NaN;
            spoiled.Scored.Truth[place] = float.NaN;
        }

        static byte[] Course(Problem problem) => PopulationCodec.Encode(Evolve(problem, Small(problem), 3)[^1]);
        Assert.Equal(20, spoiled.Scored.Holdout.Length);
        Assert.Equal(Course(Make()), Course(spoiled));
    }

    [Fact]
    public void Fitness_OneColumnTreatedUnlikeTheOthers_CostsExtra()
    {
        Genome all = Table.Linear(new LearningGenes());
        Genome fewer = all.TryRewire(all.Neurons, all.Links.Skip(1))!;
        var space = new NetworkSpace(Table, Small(Table) with { SizePrice = 0 });

        Assert.Equal(0.5, space.Penalty.Fitness(0.5, all));
        Assert.Equal(0.5 + (2 * 2 * 0.5 / 80), space.Penalty.Fitness(0.5, fewer), 12);
    }

    [Theory]
    [InlineData(null, true)]
    [InlineData(2000, false)]
    public void Search_OwnTaskThatNeedsMoreSteps_GetsThemUnlessTheyAreFixed(int? steps, bool grows)
    {
        var options = new SearchOptions
        {
            CustomTask = new SlowToStart(),
            Steps = steps,
            Generations = 30,
            Population = 4,
            MaxParameters = 2,
            FinalRounds = "1",
            Out = folder["run"],
        };
        Search.Run(options);

        using Run run = EvoExperts.Runs.Run.Open(folder["run"], options);
        List<GenerationRecord> history = run.Store.History();
        Assert.Equal(history[0].Setup!.Value.Steps * (grows ? 2 : 1), history[^1].Setup!.Value.Steps);
        Assert.Equal(grows, history[^1].Error < 0.9 * history[15].Error);
        Assert.All(history[15..17], record => Assert.Equal(record.Fitness, run.Replay(record).Fitness));
    }

    [Fact]
    public void Search_InheritedWeights_StoresNoneOfThemAndStillReplays()
    {
        string data = folder.Write("rows.csv", Synthetic.Regression(100, 5, 1));
        string path = Commands.Evolve(
            folder,
            "run",
            ["--data", data, "--weights", "inherited", "--generations", "16", .. Brief[2..]]
        );

        using Run run = EvoExperts.Runs.Run.Open(path);
        GenerationRecord[] champions = [.. run.Store.History().DistinctBy(record => record.Individual)];
        Assert.InRange(champions.Length, 4, 17);
        Assert.All(champions, record => Assert.Null(run.Store.Genome(record.Hash).TrialWeights));
        Assert.All(champions, record => Assert.Equal(record.Fitness, run.Replay(record).Fitness));
        Assert.Single(run.Store.History().DistinctBy(record => record.Setup));

        // All that is kept leads to a champion or to a living member.
        IEnumerable<long> ends = run.Store.LoadPopulation()!.Members.Select(member => member.Id);
        var lines = ends.Concat(champions.Select(record => record.Individual)).SelectMany(run.Store.Ancestry.Lineage);
        List<long> inheritance = run.Store.Database.Query("SELECT id FROM heirs ORDER BY id", row => row.GetInt64(0));
        IEnumerable<long> networks = lines.Select(ancestor => ancestor.Id).Where(id => id < Individual.FirstIdOfRules);
        Assert.Equal(networks.Distinct().Order(), inheritance);
    }

    public void Dispose() => folder.Dispose();

    private static EvolutionSettings Small(Problem problem) =>
        EvolutionSettings.Usual(problem, 1) with
        {
            Population = 8,
            MaxParameters = 100,
        };

    private static Population[] Evolve(Problem problem, EvolutionSettings settings, int count)
    {
        var evolver = new Evolver(problem, settings, new Hardware(Threads: 1));
        Population population = evolver.Start();
        return
        [
            .. Enumerable.Range(0, count).Select(_ => population = evolver.Next(population, CancellationToken.None)),
        ];
    }

    /// <summary>Its targets are noise for the first 2,500 samples.</summary>
    private sealed class SlowToStart : ITask
    {
        public int InputCount => 1;

        public int OutputCount => 1;

        public void Sample(SeededRandom random, long stepNumber, Span<float> inputs, Span<float> targets)
        {
            inputs[0] = (float)random.NextNormal();
            targets[0] = stepNumber < 2500 ? (float)random.NextNormal() : inputs[0];
        }
    }
}
