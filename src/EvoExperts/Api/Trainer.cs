using System.Diagnostics;
using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Runs;
using EvoExperts.Studies;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts;

/// <summary>Trains independent trials of one genome, at a constant rate, on a task or a table.</summary>
public sealed class Trainer
{
    private const int UsualSteps = 20_000;
    private const double HighestRate = 100;
    private const string ScalingNotice =
        "The trained network works on encoded and scaled values. "
        + "For a model in the table's units, search --from it; for no scaling, use --raw.";

    /// <summary>The rule of every group. The default is the genome's.</summary>
    public LearningRule? Rule { get; init; }

    /// <summary>The selection of every group. The default is the genome's, or the paper's for another rule.</summary>
    public WinnerSelection? Selection { get; init; }

    /// <summary>The default is the genome's.</summary>
    public double? Rate { get; init; }

    /// <summary>The samples in each trial. The default is 20,000, or with <see cref="Raw"/> all rows.</summary>
    public int? Steps { get; init; }

    /// <summary>The default is 16, or 1 with <see cref="Raw"/>.</summary>
    public int? Trials { get; init; }

    /// <summary>Takes the rows once, in order and unscaled, under plain squared error.</summary>
    public bool Raw { get; init; }

    /// <summary>Starts from the weights that the genome gives, and draws the others.</summary>
    /// <param name="genome">It stays as it is.</param>
    /// <param name="options">Name the task or data, and the seed, threads and log. Their steps and rule count unless
    /// this has its own; what steers a search does not, and gets a notice.</param>
    /// <exception cref="InputException">An option or a file cannot be used, or the genome does not fit.</exception>
    public TrainResult Train(Genome genome, SearchOptions options)
    {
        ArgumentNullException.ThrowIfNull(genome);
        Limits.Require("--rate", Rate, 0, HighestRate);
        Limits.Require("--steps", Steps, 1, Limits.Steps);
        Limits.Require("--trials", Trials, 1, Limits.Trials);
        using var prepared = Preparation.ToStart(options);
        options = prepared.Options;
        OptionChecks.Check(options);

        if (options.Rule is { } rule)
            genome = genome.WithRule(rule);

        string[] notices = options.WarnOfUnused("This training", options.Given().Except(OptionsInUse(options)));
        options.Warn(LaneNetwork.SlownessNotice);
        var training = new FixedTraining(
            Steps: Steps ?? options.Steps ?? UsualSteps,
            Trials: Trials ?? (Raw ? 1 : LaneNetwork.Lanes),
            Seed: options.Seed,
            Threads: options.ThreadCount,
            VectorBits: options.VectorBits ?? 0
        );
        TrainResult Timed(FixedTraining plan, Func<(List<CurvePoint> Curve, Genome Trained)> train)
        {
            var clock = Stopwatch.StartNew();
            (List<CurvePoint> curve, Genome trained) = train();
            return TrainResult.Of(plan, curve, trained, clock.Elapsed.TotalSeconds, notices);
        }

        genome = Configure(genome);
        if (!Raw)
        {
            Problem problem = ProblemOf(options);
            return Timed(training, () => InputException.At("the genome", () => training.Run(genome, problem)));
        }

        (float[] samples, int rows) = RawSamples(genome, options);
        int[] inOrder = [.. Enumerable.Range(0, rows)];
        training = training with { Steps = Math.Min(rows, Steps ?? options.Steps ?? rows) };
        return Timed(training, () =>
            training.Run(FixedTraining.Plain(genome), Loss.Squared, _ => new RowFeed(samples, inOrder))
        );
    }

    private static Problem ProblemOf(SearchOptions options)
    {
        using Stream? data = options.OpenData();
        var said = new RunNotices();
        Problem problem = said.Telling(options, () => Problems.Create(options, data, said).Problem);
        if (data is not null)
            options.Warn(ScalingNotice);

        return problem;
    }

    private List<string> OptionsInUse(SearchOptions options)
    {
        List<string> used =
        [
            .. GivenOptions.Harmless,
            nameof(options.Seed),
            nameof(options.Task),
            nameof(options.Plugin),
            nameof(options.CustomTask),
        ];
        if (options.Data is not null)
            used.AddRange([
                nameof(options.Data),
                nameof(options.Rows),
                nameof(options.Target),
                .. GivenOptions.OfAFile,
            ]);
        if (options.Data is not null && !Raw)
            used.AddRange([.. GivenOptions.OfInputs, .. GivenOptions.OfRows]);
        if (!Raw)
            used.Add(nameof(options.Loss));
        if (Steps is null)
            used.Add(nameof(options.Steps));
        if (Rule is null)
            used.Add(nameof(options.Rule));
        return used;
    }

    private Genome Configure(Genome genome)
    {
        if (Rule is not null || Selection is not null)
            genome = ApplyRule(genome);
        return genome.With(genome.Learning with { Rate = Rate ?? genome.Learning.Rate });
    }

    private Genome ApplyRule(Genome genome)
    {
        LearningRule chosen = Rule ?? genome.Learning.Rule;

        // Another rule does not inherit the genome's selection; null stands for the paper's.
        WinnerSelection? usual = chosen == genome.Learning.Rule ? genome.Learning.Selection : null;
        return InputException.At("--selection", () => genome.WithRule(chosen, Selection ?? usual));
    }

    private static (float[] Samples, int Rows) RawSamples(Genome genome, SearchOptions options)
    {
        using Stream data = options.OpenData() ?? throw new InputException("--raw goes with --data.");

        // Its rows are taken exactly, so a cell that is no number stays an error.
        Table table = TableReader.Read(data, options.DataShown!, options.Reading) with { SkipsBadRows = false };
        Array.ForEach(table.Notices, options.Warn);
        return (FixedTraining.RawSamples(genome, table, options.Target), table.Rows);
    }
}
