using EvoExperts.Data;
using EvoExperts.Policies;
using EvoExperts.Readable;
using EvoExperts.Tasks;

namespace EvoExperts.Runs;

/// <summary>The one place where options become a problem of some kind.</summary>
internal static class Problems
{
    /// <summary>The problem of a new search, and its encoder as it stands before the first row.</summary>
    /// <param name="options">Say what is learned.</param>
    /// <param name="data">The open data file, if they name one.</param>
    /// <param name="said">Takes what there is to say about the data.</param>
    public static (Problem Problem, RowEncoder Encoder) Create(SearchOptions options, Stream? data, RunNotices said)
    {
        if (data is null)
        {
            Problem generated = Generated(options, RunFormat.Current, stored: null);
            return (generated, generated.Encoder);
        }

        (RowEncoder encoder, RawTable rows) = Read(options, data, said);
        DataProblems.FreeLeftovers(rows.Rows);
        Problem problem = DataProblems.Create(encoder, rows, options.Loss);
        InputException.At(options.DataShown!, () => SequenceEnd.CheckLimit(problem.SequenceEnds));
        return (problem, encoder);
    }

    /// <summary>The problem of a search that has begun, which guesses nothing anew.</summary>
    public static Problem Restore(
        SearchOptions options,
        RowEncoder encoder,
        RunFormat format,
        Func<ReadOptions, Table> readData
    )
    {
        if (options.Data is null)
            return Generated(options, format, encoder);

        RawTable rows = TrainingRows.Read(
            encoder.FileSchema,
            readData(options.Reading with { Rules = encoder.Schema.Rules }),
            options.Stream
        );
        return DataProblems.Create(encoder, rows, options.Loss, format.RowsOf(rows));
    }

    /// <summary>The same rows or episodes for readable models, on the inputs that their genomes read if they have begun.</summary>
    public static ReadableProblem Readable(Problem source, RunFormat format, RowEncoder? stored) =>
        source.Episodes is null ? format.RulesFor(source, stored) : new PolicyProblem(source);

    /// <summary>
    /// Whether a new search grows lines. It does where steps are dear, unless an option asks for what only a search of whole
    /// networks can give.
    /// </summary>
    public static bool GrowsLines(SearchOptions options, RunNotices said)
    {
        if (!options.HasDearSteps)
            return false;

        ControlTask task = ControlTaskOf(options)!;
        string[] ofAnyNetwork =
        [
            nameof(options.From),
            nameof(options.Mutations),
            nameof(options.Selection),
            nameof(options.Crossover),
        ];
        string? obstacle = ofAnyNetwork.Intersect(options.Given()).Select(GivenOptions.Spell).FirstOrDefault();
        if (options.MaxParameters < LineProblem.ParametersOfAFounder(task, options.MinExperts ?? 1))
            obstacle = "a --max-parameters too small for linear experts";
        if (obstacle is null)
            return true;

        string cause = $"With {obstacle}, every network learns from nothing";
        if (options.MaxEnvironmentSteps is not null)
            throw new InputException($"{cause}, which cannot keep to --max-environment-steps.");
        if (!task.HasPlainActions)
            throw new InputException(
                $"{cause}, which needs an action that is one choice, or real numbers between bounds."
            );

        said.Notices.Add($"{cause}. That takes far more steps than growing one policy, and may overrun --time.");
        return false;
    }

    private static ControlTask? ControlTaskOf(SearchOptions options) =>
        options.CustomEnvironment is { } make
            ? ClassSlots.TaskOf(make)
            : options.Env?.Task ?? ControlTask.Find(options.Task);

    private static Problem Generated(SearchOptions options, RunFormat format, RowEncoder? stored)
    {
        if (options.CustomFitness is { } fitness)
            return new FitnessProblem(fitness);
        if (ControlTaskOf(options) is { } control)
        {
            return options.GrowsLines
                ? LineProblem.Of(control, stored, options.ThreadCount)
                : ControlProblem.Of(control with { TellsTruncation = format.TellsTruncation }, stored);
        }

        GeneratedTask task = options.CustomTask is { } own
            ? GeneratedTask.Of(own, own.GetType().Name)
            : BuiltInTasks.Find(options.Task ?? "");
        return new GeneratedProblem(format.AdjustTask(task), options.Loss);
    }

    private static (RowEncoder, RawTable) Read(SearchOptions options, Stream data, RunNotices said)
    {
        Table table = TableReader.Read(data, options.DataShown!, options.Reading);
        said.Reading.Add(table.Describe());
        var prepared = DataProblems.Prepare(table, options.Columns, said.Notices);
        said.Reading.AddRange(DataProblems.Describe(prepared.Encoder, prepared.Rows));
        return prepared;
    }
}
