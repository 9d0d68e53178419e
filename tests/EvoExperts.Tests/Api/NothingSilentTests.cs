using EvoExperts.Readable;
using static EvoExperts.Tests.Reading;

namespace EvoExperts.Tests;

/// <summary>What fails or is not used gets a notice, and the program goes on.</summary>
public sealed class NothingSilentTests : IDisposable
{
    private readonly Scratch folder = new();
    private readonly List<string> log = [];

    private SearchOptions Xor =>
        new()
        {
            Task = "xor",
            Generations = 3,
            Population = 8,
            Steps = 200,
            FinalRounds = "0",
            Out = folder["run"],
            Log = log.Add,
        };

    [Fact]
    public void Search_AMutationThatThrows_IsNamedOnceAndKept()
    {
        SearchResult result = Search.Run(Xor with { Mutations = [new Throwing()] });

        AssertSays(Assert.Single(result.Notices), "Throwing", "InvalidOperationException", "no link to cut");
        Assert.Single(log, line => line.StartsWith("notice: Your operator", StringComparison.Ordinal));
        Assert.Equal(3, result.Generations);
    }

    [Fact]
    public void Search_AMutationThatChangesTheInputs_IsNamed() =>
        AssertSays(
            Assert.Single(Search.Run(Xor with { Mutations = [new Foreign()] }).Notices),
            "Foreign",
            "inputs or outputs"
        );

    [Fact]
    public void Search_TheReadableSearchThrows_SaysSoAndGoesOn()
    {
        Problem table = MadeUp.ProblemOf(Synthetic.Regression(100, 5, 1));
        var settings = EvolutionSettings.Usual(table, seed: 1) with
        {
            Population = 4,
            Steps = 100,
            MaxParameters = 100,
        };
        var broken = new Lazy<ReadableProblem>(() => throw new InvalidOperationException("no rules today"));
        var search = new NetworkSearch(table, settings, new Hardware(Threads: 1), broken);

        Population next = search.Next(search.Next(search.Evolver.Start(), default), default);

        Assert.Equal(1, next.Generation);
        AssertSays(Assert.Single(settings.Faults.TakeNotices()), "readable models", "no rules today");
    }

    [Fact]
    public void Search_OptionsOfAFileOnATask_AreNamed() =>
        AssertSays(
            Assert.Single(Search.Run(Xor with { Ignore = "id", Separator = ";" }).Notices),
            "--ignore",
            "--separator"
        );

    [Fact]
    public void Resume_OnlyOptionsThatDifferFromTheRuns_AreNamed()
    {
        Search.Run(Xor);

        Assert.Empty(Search.Resume(folder["run"], Xor with { Generations = 4 }).Notices);
        AssertSays(
            Assert.Single(Search.Resume(folder["run"], Xor with { Generations = 5, Seed = 9 }).Notices),
            "effect: --seed."
        );
    }

    [Fact]
    public void Study_OptionsOfASearch_AreNamed()
    {
        var study = new Study { Trials = 1, Steps = 100 };

        StudyResult result = study.Run(
            new SearchOptions
            {
                Task = "xor",
                Steps = 500,
                Seed = 2,
                Log = log.Add,
            }
        );

        AssertSays(Assert.Single(result.Notices), "effect: --task, --steps.");
        Assert.Equal([$"notice: {result.Notices[0]}"], log);
        Assert.Empty(study.Run(new SearchOptions { Seed = 2, Threads = 1 }).Notices);
    }

    [Fact]
    public void Trainer_OptionsThatSteerASearchOrAreOverruled_AreNamed()
    {
        Genome genome = Studies.PaperNetworks.TwoExperts();
        var options = new SearchOptions
        {
            Task = "bit-switch",
            Steps = 100,
            Rule = LearningRule.Q,
        };

        TrainResult result = new Trainer { Steps = 50 }.Train(
            genome,
            options with
            {
                NoGates = true,
                Mutations = [new Foreign()],
            }
        );

        AssertSays(Assert.Single(result.Notices), "effect: --no-gates, --steps, Mutations.");
        AssertSays(result.ToString(), result.Notices[0]);
        Assert.Empty(new Trainer().Train(genome, options).Notices);
    }

    public void Dispose() => folder.Dispose();

    private sealed class Throwing : IMutation
    {
        public Genome? Mutate(Genome parent, MutationContext context) =>
            throw new InvalidOperationException("There is no link to cut.");
    }

    private sealed class Foreign : IMutation
    {
        public Genome? Mutate(Genome parent, MutationContext context) => Studies.PaperNetworks.TwoExperts();
    }
}
