using Microsoft.Extensions.Time.Testing;
using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

/// <summary>Searches against a clock that only training moves, so they repeat on any machine.</summary>
public sealed class TimedSearchTests : IDisposable
{
    private static readonly TimeSpan Allowed = TimeSpan.FromSeconds(200);
    private readonly Scratch folder = new();
    private readonly FakeTimeProvider time = new();
    private readonly SearchOptions options;
    private TimeSpan took;

    public TimedSearchTests() =>
        options = new SearchOptions
        {
            Data = folder.Write("rows.csv", Synthetic.Regression(100, 5, 1)),
            Population = 6,
            MaxParameters = 150,
            Time = Allowed,
            Threads = 1,
            Loss = new TickingLoss(time),
            Out = folder["run"],
        };

    private string RunFolder => folder["run"];

    private SearchOptions Bare => new() { Loss = options.Loss, Threads = 1 };

    private SearchOptions Untimed => options with { Time = null, Loss = null };

    [Fact]
    public void Evolve_EndedByTime_IsCompleteAndRepeatsByItsPrintedNumbers()
    {
        List<string> notices = [];
        RunStatus status = Drive(options, notices.Add);

        // On so slow a machine a tenth of the time is kept for saving, which here takes none.
        Assert.InRange(took / Allowed, 0.85, 0.95);
        Assert.Equal((RunPhase.Finished, StopReason.Time), (status.Phase, status.Reason));
        JObject run = Json("inspect", RunFolder);
        Assert.True((bool)run["model"]!["complete"]!);
        Assert.InRange((int)run["generations"]!, 2, 20);

        string[] flags = notices
            .Single(notice => notice.StartsWith("To repeat", StringComparison.Ordinal))
            .Split(": ")[1]
            .Split(' ');
        Assert.Equal(["--generations", "--steps", "--final-rounds"], [flags[0], flags[2], flags[4]]);
        Search.Run(
            options with
            {
                Time = null,
                Generations = (int)Number(flags[1]),
                Steps = (int)Number(flags[3]),
                FinalRounds = flags[5],
                Out = folder["again"],
            }
        );
        Assert.Equal(Killer.Fingerprint(RunFolder), Killer.Fingerprint(folder["again"]));
    }

    [Fact]
    public void Evolve_NoTimeForTheFinalTraining_SaysSoAndABareResumeMakesUpForIt()
    {
        Drive(options, UseUpTheTimeAtTheEnd);

        JToken model = Json("inspect", RunFolder)["model"]!;
        Assert.False((bool)model["complete"]!);
        string story = Run("inspect", RunFolder).Output;
        Assert.Contains("Time cut the final training short", story, StringComparison.Ordinal);
        Assert.Contains("not trained again on all rows", story, StringComparison.Ordinal);

        Search.Resume(RunFolder, Bare);
        JToken resumed = Json("inspect", RunFolder)["model"]!;
        Assert.Equal(
            (true, model["generation"], 0),
            ((bool)resumed["complete"]!, resumed["generation"], resumed["notices"]!.Count())
        );
    }

    [Fact]
    public void Resume_ForLonger_LengthensTheTrainingsAsAnUnbrokenSearchDoes()
    {
        Drive(options with { Time = Allowed / 4 });
        int before = (int)Json("inspect", RunFolder)["generations"]!;

        Drive(Bare with { Time = Allowed }, isResume: true);

        JToken[] history = [.. Json("inspect", RunFolder)["history"]!];
        Assert.InRange((long)history[^1]["steps"]!, (long)history[before]["steps"]! + 1000, long.MaxValue);
        Search.Run(
            options with
            {
                Time = null,
                Generations = history.Length - 1,
                FinalRounds = "1",
                Out = folder["whole"],
            }
        );
        Assert.Equal(
            Killer.Fingerprint(folder["whole"], withModel: false),
            Killer.Fingerprint(RunFolder, withModel: false)
        );
    }

    [Fact]
    public void Resume_InterruptedInItsFirstGeneration_IsNotForgotten()
    {
        Search.Run(Untimed with { Generations = 1 });
        Search.Resume(RunFolder, new SearchOptions { Generations = 3 }, cancellation: new CancellationToken(true));

        Assert.Equal(3, (int)Json("resume", RunFolder)["generations"]!);
        Assert.Contains("has finished", Run("resume", RunFolder).Log, StringComparison.Ordinal);
    }

    [Fact]
    public void Resume_InterruptedUnderANewChampion_WritesItsFileThoughTheModelStays()
    {
        SearchResult first = Search.Run(Untimed with { Generations = 0 });
        using (Database store = Database.Open(Path.Combine(RunFolder, "run.db"), forWriting: true))
            store.Execute("UPDATE facts SET value = json_set(value, '$.error', 0) WHERE name = 'outcome'");
        byte[] model = File.ReadAllBytes(Path.Combine(RunFolder, "model.json"));

        using var interrupt = new CancellationTokenSource();
        Genome? champion = null;
        void StopAtANewDesign(SearchProgress progress)
        {
            champion = progress.Population.Champion.Genome;
            if (champion.Learning.Rate != first.Champion.Learning.Rate)
                interrupt.Cancel();
        }

        var more = new SearchOptions { Generations = 30 };
        using (Run run = Search.OpenToResume(RunFolder, more))
            new SearchDriver(run, more, new SearchClock(time)) { OnGeneration = StopAtANewDesign }.Drive(
                true,
                interrupt.Token
            );

        Assert.True(interrupt.IsCancellationRequested);
        Assert.Equal(model, File.ReadAllBytes(Path.Combine(RunFolder, "model.json")));
        Assert.Equal(champion!.Learning, Genome.Load(Path.Combine(RunFolder, "champion.json")).Learning);
    }

    [Fact]
    public void TimeBudget_FewLongJobs_CountsTheBusiestThread()
    {
        var job = new FinalistJob(new GeneratedProblem(BuiltInTasks.Find("xor")).Linear(new LearningGenes()), 1000, 16);
        TrainingQuota Granted(TrainingRequest request) =>
            new TimeBudget(new SearchClock(time), TimeSpan.FromSeconds(2.5), job.Work, threads: 2).Answer(request);
        FinalistJob[] jobs = [.. Enumerable.Repeat(job, 9)];

        Assert.Equal(new TrainingQuota(4), Granted(new TrainingRequest(jobs, Share: 1)));
        Assert.Equal(new TrainingQuota(2), Granted(new TrainingRequest(jobs, Share: 0.5)));
        Assert.Equal(new TrainingQuota(2), Granted(new TrainingRequest(jobs, Share: 1) { Reserved = [job] }));
        Assert.Equal(
            new TrainingQuota(6, Percent: 79),
            Granted(new TrainingRequest(jobs, Share: 1) { IsElastic = true })
        );
    }

    public void Dispose() => folder.Dispose();

    private void UseUpTheTimeAtTheEnd(string notice)
    {
        if (notice.StartsWith("Stopped by time", StringComparison.Ordinal))
            time.Advance(Allowed);
    }

    private RunStatus Drive(SearchOptions given, Action<string>? notify = null, bool isResume = false)
    {
        using Run run = isResume ? Search.OpenToResume(RunFolder, given) : RunCreation.Create(given);

        // They would take as long as the whole of such a small search.
        run.Baselines(threads: 1);

        var clock = new SearchClock(time);
        var driver = new SearchDriver(run, given with { Log = notify }, clock);
        RunStatus status = driver.Drive(isResume, CancellationToken.None);
        took = clock.Elapsed;
        return status;
    }

    /// <summary>Squared error, of which a thousand steps take a second.</summary>
    private sealed class TickingLoss(FakeTimeProvider time) : ILoss
    {
        private long calls;

        public float Evaluate(ReadOnlySpan<float> outputs, ReadOnlySpan<float> targets, Span<float> gradient)
        {
            if (++calls % 1600 == 0)
                time.Advance(TimeSpan.FromSeconds(0.1));

            float error = outputs[0] - targets[0];
            gradient[0] = 2 * error;
            return error * error;
        }
    }
}
