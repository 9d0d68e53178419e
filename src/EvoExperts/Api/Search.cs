using EvoExperts.Evolution;
using EvoExperts.Runs;
using EvoExperts.Training;

namespace EvoExperts;

/// <summary>
/// Runs searches. Every generation is stored as it ends, so a search can be stopped in any way and resumed.
/// </summary>
public static class Search
{
    // The run's own code is handed in again, and rows in memory may be.
    private static readonly string[] OptionsOfAResume =
    [
        .. GivenOptions.Harmless,
        nameof(SearchOptions.Time),
        nameof(SearchOptions.Generations),
        nameof(SearchOptions.TargetFitness),
        nameof(SearchOptions.Patience),
        nameof(SearchOptions.MaxEnvironmentSteps),
        nameof(SearchOptions.Termination),
        nameof(SearchOptions.FinalRounds),
        nameof(SearchOptions.Out),
        nameof(SearchOptions.Plugin),
        nameof(SearchOptions.EnvironmentCommand),
        nameof(SearchOptions.Gym),
        nameof(SearchOptions.GymArguments),
        nameof(SearchOptions.Python),
        nameof(SearchOptions.Rows),
        nameof(SearchOptions.TestRows),
    ];

    /// <summary>
    /// Evolves a champion and trains its model. Cancelling ends the search early, and still gives a result.
    /// </summary>
    /// <exception cref="InputException">An option, a file or the run folder cannot be used.</exception>
    /// <exception cref="SearchFailedException">No candidate could be trained.</exception>
    public static SearchResult Run(
        SearchOptions options,
        IProgress<SearchProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        var clock = new SearchClock();
        using var prepared = Preparation.ToStart(options);
        options = prepared.Options;
        using IWorkforce? workforce = OpenWorkforce(options);
        using Run run = RunCreation.Create(options);

        SearchDriver driver = DriverOf(run, options, clock, workforce, progress, run.Options.Time);
        return SearchResult.Of(run, driver, driver.Drive(isResume: false, cancellation));
    }

    /// <summary>
    /// Continues a run exactly where it stopped. Of <paramref name="options"/>, only the stopping rules, the threads,
    /// the vector width, the log and your own task and operators count; the latter must be those that the run began with.
    /// </summary>
    /// <exception cref="InputException">The run is missing, damaged or being written by another process.</exception>
    public static SearchResult Resume(
        string folder,
        SearchOptions? options = null,
        IProgress<SearchProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        var clock = new SearchClock();
        using var prepared = Preparation.ToOpen(folder, options);
        options = prepared.Options;
        using IWorkforce? workforce = OpenWorkforce(options);
        using Run run = OpenToResume(folder, options);
        RefuseWorkersIfReadable(run.Options.BreedsOnlyRules && workforce is not null);

        // A program may well pass the options that the search began with.
        IEnumerable<string> changed = options.Given().Intersect(options.Given(run.Options));
        foreach (string notice in options.WarnOfUnused("A resumed search", changed.Except(OptionsOfAResume)))
            RunNotices.AddNotice(run, notice);

        SearchDriver driver = DriverOf(run, options, clock, workforce, progress, options.Time);
        return SearchResult.Of(run, driver, driver.Drive(isResume: true, cancellation));
    }

    /// <summary>Checks the run through a read-only connection first, so that a damaged one is not touched.</summary>
    internal static Run OpenToResume(string folder, SearchOptions options)
    {
        OptionChecks.CheckRanges(options);
        using (Run readOnly = Runs.Run.Open(folder))
        {
            readOnly.Store.Database.CheckIntegrity();
            readOnly.Store.LoadPopulation();
        }

        return Runs.Run.Open(folder, options, RunLock.Take(folder));
    }

    // It comes before the run, so that an address which cannot be used leaves no folder behind.
    private static IWorkforce? OpenWorkforce(SearchOptions options)
    {
        if (options.OpenWorkforce is not { } open)
            return null;

        RefuseWorkersIfReadable(options.Readable && !options.HasDearSteps);
        return open();
    }

    private static void RefuseWorkersIfReadable(bool isReadable)
    {
        if (isReadable)
            throw new InputException(
                "--listen cannot go with --readable: its trainings are quicker than sending them."
            );
    }

    private static SearchDriver DriverOf(
        Run run,
        SearchOptions options,
        SearchClock clock,
        IWorkforce? workforce,
        IProgress<SearchProgress>? progress,
        TimeSpan? allowed
    )
    {
        ISharedEvaluator? cluster = workforce?.Serve(run, options.ThreadCount);
        foreach (string notice in new[] { workforce?.ReachNotice, LaneNetwork.SlownessNotice }.OfType<string>())
            RunNotices.Announce(run, options, notice);

        if (options.Log is not null)
            options.Say(RunSummary.Announcement(run, options.ThreadCount));

        SearchProgress InFull(SearchProgress state) =>
            new(state.Population, state.Elapsed)
            {
                TimeAllowed = allowed,
                WorkerShares = cluster is null ? null : RunText.WorkerShares(run, state.Evaluations),
            };
        return new SearchDriver(run, options, clock)
        {
            OnGeneration = state => progress?.Report(InFull(state)),
            Cluster = cluster,
        };
    }
}
