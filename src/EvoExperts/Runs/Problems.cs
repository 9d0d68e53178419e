using EvoExperts.Data;
using EvoExperts.Tasks;

namespace EvoExperts.Runs;

/// <summary>The one place where options become a problem of some kind.</summary>
internal static class Problems
{
    /// <summary>The problem of a new search, and its encoder as it stands before the first row.</summary>
    /// <param name="options">Say what is learned.</param>
    /// <param name="data">The open data file, if they name one.</param>
    /// <param name="notify">Hears what was guessed about the data.</param>
    public static (Problem Problem, RowEncoder Encoder) Create(
        SearchOptions options,
        Stream? data,
        Action<string> notify
    )
    {
        if (data is null)
        {
            Problem generated = Generated(options, Database.Version);
            return (generated, generated.Encoder);
        }

        (RowEncoder encoder, RawTable rows) = Read(options, data, notify);
        DataProblems.FreeLeftovers(rows.Rows);
        return (DataProblems.Create(encoder, rows, options.Loss), encoder);
    }

    /// <summary>The problem of a search that has begun, which guesses nothing anew.</summary>
    public static Problem Restore(SearchOptions options, RowEncoder encoder, int runVersion, Func<Table> readData)
    {
        if (options.Data is null)
            return Generated(options, runVersion);

        RawTable rows = DataProblems.UsableRows(encoder.Schema, readData());
        return DataProblems.Create(encoder, rows, options.Loss, seals: runVersion >= Database.VersionWithExams);
    }

    private static GeneratedProblem Generated(SearchOptions options, int runVersion)
    {
        GeneratedTask task = options.CustomTask is { } own
            ? GeneratedTask.Of(own, own.GetType().Name)
            : BuiltInTasks.Find(options.Task ?? "");
        return new GeneratedProblem(runVersion == 1 ? FirstRunFormat.Of(task) : task, options.Loss);
    }

    private static (RowEncoder, RawTable) Read(SearchOptions options, Stream data, Action<string> notify)
    {
        List<string> notices = [];
        try
        {
            Table table = TableReader.Read(data, options.Data!, options.Reading);
            return DataProblems.Prepare(table, options.Columns, options.Stream, options.Lags, notices);
        }
        finally
        {
            // They may explain a refusal.
            notices.ForEach(notify);
        }
    }
}
