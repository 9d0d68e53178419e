using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Runs;

namespace EvoExperts;

/// <summary>
/// A run folder, open for reading, also while its search goes on. An instance serves one thread at a time. Where a
/// generation is not named, the last is meant. Its members throw <see cref="InputException"/> for what the run lacks.
/// </summary>
public sealed class SearchRun : IDisposable
{
    private const int MostEpisodes = 10_000_000;

    private readonly Preparation prepared;

    private SearchRun(string folder, Preparation prepared)
    {
        this.prepared = prepared;
        Run = Run.Open(folder, prepared.Options);
        Run.Store.Database.Rest();
    }

    /// <summary>As it was opened.</summary>
    public string Folder => Run.Folder;

    /// <summary>As the search began, with the defaults filled in. They can start another, which then needs this folder only if its data is gone.</summary>
    public SearchOptions Options =>
        Run.Options with
        {
            EnvironmentCommand = prepared.Options.EnvironmentCommand,
            Gym = prepared.Options.Gym,
            GymArguments = prepared.Options.GymArguments,
            Python = prepared.Options.Python,
            Earlier = new EarlierRun(Path.GetFullPath(Folder)),
        };

    /// <summary>Whether it learns a control task, so that its models are policies.</summary>
    public bool IsControl => Run.IsControl;

    /// <summary>What was guessed, left out or found suspect in the data.</summary>
    public IReadOnlyList<string> Notices => Read(() => RunNotices.Of(Run).Notices);

    /// <summary>Every generation so far, read anew each time.</summary>
    public IReadOnlyList<GenerationSummary> History =>
        Read(() => Run.Store.History().ConvertAll(record => new GenerationSummary(record)));

    /// <summary>The genomes that no smaller one beats, untrained and the smallest first.</summary>
    public IReadOnlyList<(Genome Genome, double Error)> Front =>
        [.. Read(() => Run.Store.LoadPopulation()?.FrontOfAll ?? []).Select(member => (Named(member), member.Error))];

    /// <summary>The model's score on held-out rows or fresh episodes; null while there is no model.</summary>
    public Metric? Estimate => Read(() => Metric.Of(Run.Outcome?.Estimate));

    /// <summary>Its score on the test rows, if the search had such.</summary>
    public Metric? Test => Read(() => Metric.Of(Run.Outcome?.Test));

    internal Run Run { get; }

    /// <summary>
    /// Of <paramref name="options"/>, only the log, the vector width and your own code count. Whatever trains needs the
    /// task, fitness, environment or loss that the run began with.
    /// </summary>
    public static SearchRun Open(string folder, SearchOptions? options = null)
    {
        OptionChecks.CheckRanges(options ?? new SearchOptions());

        // Nothing has been started that a failure here would have to end.
        return new SearchRun(folder, Preparation.ToOpen(folder, options));
    }

    /// <summary>A generation's best genome, as it is before training.</summary>
    public Genome BestOf(int? generation = null) => Read(() => Run.NamedGenome(Run.Generation(generation)));

    /// <summary>The whole run with its last best, or only the best of the generation that is named.</summary>
    public Description Inspect(int? generation = null) => Inspect(generation, withLineage: false);

    /// <summary>The same, with each step from a founder to that best, and with how each operator has fared.</summary>
    public Description InspectLineage(int? generation = null) => Inspect(generation, withLineage: true);

    /// <summary>The genome of a step in a lineage, as it is before training. A long search keeps only some of these.</summary>
    public Genome Ancestor(string hash) => Read(() => Run.AncestorsGenome(hash));

    /// <summary>A model of a generation's best alone, trained again as the search trained it.</summary>
    public Model ModelOf(int generation) => Read(() => Run.ModelOf(Run.Generation(generation)));

    /// <summary>
    /// Trains a generation's best again. In a control task, so many fresh <paramref name="episodes"/> are then played by
    /// that policy, or by the run's own if no generation is named.
    /// </summary>
    public ReplayResult Replay(int? generation = null, int? episodes = null)
    {
        Limits.Require("--episodes", episodes, 1, MostEpisodes);
        return Read(() => ReplayResult.Of(Run, generation, episodes, prepared.Options));
    }

    /// <summary>The rules with so many experts, or else the simplest that are about as good as any.</summary>
    public ExplainResult Explain(int? experts = null) =>
        Read(() =>
        {
            var explainer = Explainer.Of(Run);
            RulesReport report = experts is null
                ? explainer.Describe()
                : InputException.At("--count", () => explainer.Describe(experts));
            if (report.Advice is { } advice)
                prepared.Options.Say(advice);

            var rules = new ExplainResult(report);
            if (rules.IsServed && RunFolder.TryLoadModel(Folder) is { } served)
                (rules.Model.Intervals, rules.Model.SuggestedThreshold) = (served.Intervals, served.SuggestedThreshold);
            return rules;
        });

    /// <summary>Scores its model on a file with targets, beside a linear model. Without a file, it gives what the run kept of its held-out rows.</summary>
    public EvaluateResult Evaluate(string? path = null)
    {
        if (path is null)
            return Read(() => new EvaluateResult(HeldOutEvaluation.Stored(Run), "held-out row", notices: []));

        var predictor = new TablePredictor(LoadModel()) { Options = prepared.Options };
        Table table = predictor.Read(path);
        return Read(() =>
        {
            Model? linear = Run.CanTrain ? Run.Baselines(prepared.Options.ThreadCount)?.LinearModel() : null;
            return predictor.Evaluate(table, linear, LearnedRows.NoticesOf(Run, predictor.Model.Schema, table));
        });
    }

    /// <summary>Trains a model of the best genome on the <see cref="Front"/> with at most so many weights and biases.</summary>
    public PickResult Pick(int maxParameters) => Read(() => PickResult.Of(Run, maxParameters));

    /// <summary>The stored model; for a run that has none yet, its champion trained briefly.</summary>
    public Model LoadModel() =>
        Read(() =>
        {
            if (ModelNotice() is { } notice)
                prepared.Options.Say(notice);
            return Run.LoadModel();
        });

    /// <summary>Also ends the processes of an environment's command.</summary>
    public void Dispose()
    {
        Run.Dispose();
        prepared.Dispose();
    }

    // A search that ends cannot fold its log while anyone has the store open.
    internal T Read<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        finally
        {
            Run.Store.Database.Rest();
        }
    }

    private Description Inspect(int? generation, bool withLineage) =>
        Read(() =>
        {
            Description? description = null;
            Run.Store.Database.InTransaction(() => description = new Inspection(Run).Describe(generation, withLineage));
            return description!;
        });

    private Genome Named(Individual member) => Read(() => Run.Named(member.Genome, member.IsRules));

    private string? ModelNotice()
    {
        if (!Run.HasModel)
            return "This search has no model yet, so its champion is trained briefly. resume makes a better one.";

        int? made = Run.Outcome?.Generation;
        int? reached = Run.Store.Last()?.Number;
        return made < reached
            ? $"The model dates from generation {made}, and the search has reached {reached}. "
                + "It gets a new one when it ends; resume it if it has stopped."
            : null;
    }
}
