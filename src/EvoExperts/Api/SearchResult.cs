using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts;

/// <summary>What a search found.</summary>
public sealed class SearchResult : Description
{
    private readonly Lazy<Model> model;
    private readonly Lazy<Genome> champion;

    private SearchResult(Run run, RunStatus status, Printout text, JObject json)
        : base(text, json)
    {
        GenerationRecord? last = run.Store.Last();
        Folder = run.Folder;
        Generations = last?.Number ?? 0;
        Evaluations = last?.Evaluations ?? 0;
        Fitness = last?.Fitness ?? double.PositiveInfinity;
        Notices = RunNotices.Of(run).Notices;
        WasInterrupted = status.Phase == RunPhase.Interrupted;
        model = ReadNowParseLater(Path.Combine(Folder, Model.FileName), stored =>
            ModelJson.Read(JsonField.Parse(stored))
        );

        // The model may be an earlier one, if there was no time to train a better.
        string championFile = Path.Combine(Folder, Run.ChampionFile);
        champion = File.Exists(championFile)
            ? ReadNowParseLater(championFile, Genome.Parse)
            : new(() => Model.Champion);
    }

    /// <summary>The run folder, for <see cref="SearchRun.Open"/> and the commands.</summary>
    public string Folder { get; }

    /// <summary>The number of generations bred after the founders.</summary>
    public int Generations { get; }

    /// <summary>The number of genomes scored.</summary>
    public long Evaluations { get; }

    /// <summary>The champion's error plus its size penalty. Lower is better.</summary>
    public double Fitness { get; }

    /// <summary>The best architecture found, as one trained network.</summary>
    public Genome Champion => champion.Value;

    /// <summary>What was guessed, left out or found suspect in the data. A clean file has none.</summary>
    public IReadOnlyList<string> Notices { get; }

    /// <summary>Whether it was cancelled before its end, so that its model is a hasty one.</summary>
    public bool WasInterrupted { get; }

    /// <summary>The ensemble to predict with.</summary>
    public Model Model => model.Value;

    internal static SearchResult Of(Run run, SearchDriver driver, RunStatus status)
    {
        var text = new Printout();
        RunSummary.Print(text, run);

        JObject json = RunSummary.Json(run, run.Store.Last());
        json["stoppedBy"] = status.StoppedBy;
        json["seconds"] = driver.Elapsed.TotalSeconds;
        json["storingShare"] = driver.StoringShare;
        if (driver.Cluster is not null)
            json["remoteEvaluations"] ??= 0;
        return new SearchResult(run, status, text, json);
    }

    // The folder may be gone by the time that it is wanted, and parsing would take time from those who never want it.
    private static Lazy<T> ReadNowParseLater<T>(string path, Func<string, T> parse)
    {
        string stored = File.ReadAllText(path);
        return new Lazy<T>(() => InputException.At(path, () => parse(stored)));
    }
}
