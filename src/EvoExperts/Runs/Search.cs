using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Runs;

namespace EvoExperts;

/// <summary>
/// Runs searches. Every generation is stored as it ends, so a search can be stopped in any way and resumed.
/// </summary>
public static class Search
{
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
        ArgumentNullException.ThrowIfNull(options);
        var clock = new SearchClock();
        using Run run = RunCreation.Create(options, _ => { });
        return Drive(run, options, clock, isResume: false, progress, cancellation);
    }

    /// <summary>
    /// Continues a run exactly where it stopped. Of <paramref name="options"/>, only the stopping rules, the threads,
    /// the vector width and your own task and operators count; the latter must be those that the run began with.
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
        options ??= new SearchOptions();
        using Run run = OpenToResume(folder, options);
        return Drive(run, options, clock, isResume: true, progress, cancellation);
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

    private static SearchResult Drive(
        Run run,
        SearchOptions options,
        SearchClock clock,
        bool isResume,
        IProgress<SearchProgress>? progress,
        CancellationToken cancellation
    )
    {
        var driver = new SearchDriver(run, options, clock) { OnGeneration = state => progress?.Report(state) };
        driver.Drive(isResume, cancellation);
        return new SearchResult(run.Folder, run.Store.Last(), Model.Load(run.Folder))
        {
            Notices = Intake.Of(run).Notices,
        };
    }
}

/// <summary>What a search found.</summary>
public sealed class SearchResult
{
    internal SearchResult(string folder, GenerationRecord? last, Model model)
    {
        Folder = folder;
        Generations = last?.Number ?? 0;
        Evaluations = last?.Evaluations ?? 0;
        Fitness = last?.Fitness ?? double.PositiveInfinity;
        Model = model;

        // The model may be an earlier one, if there was no time to train a better.
        string championFile = Path.Combine(folder, Run.ChampionFile);
        Champion = File.Exists(championFile) ? Genome.Load(championFile) : model.SingleMember.Learner.Genome;
    }

    /// <summary>The run folder, for the commands inspect, replay, report and export.</summary>
    public string Folder { get; }

    /// <summary>The number of generations bred after the founders.</summary>
    public int Generations { get; }

    /// <summary>The number of genomes scored.</summary>
    public long Evaluations { get; }

    /// <summary>The champion's error plus the price of its design. Lower is better.</summary>
    public double Fitness { get; }

    /// <summary>The best architecture found, as one trained network.</summary>
    public Genome Champion { get; }

    /// <summary>What was guessed, left out or found suspect in the data. A clean file has none.</summary>
    public IReadOnlyList<string> Notices { get; internal init; } = [];

    /// <summary>The ensemble to predict with.</summary>
    public Model Model { get; }
}
