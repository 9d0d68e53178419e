using EvoExperts.Data;
using EvoExperts.Runs;

namespace EvoExperts;

/// <summary>A caller's options with their plugin loaded and their command ready. Disposing ends the command's processes.</summary>
internal sealed class Preparation : IDisposable
{
    private Preparation(SearchOptions options)
    {
        Options = options with { Env = EnvironmentOptions.EnvironmentOf(options) };
    }

    public SearchOptions Options { get; private set; }

    /// <summary>For options that say what is to be learned.</summary>
    public static Preparation ToStart(SearchOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        options = options with
        {
            Data = NameOf(options.Data, options.Rows, "Data or Rows"),
            Test = NameOf(options.Test, options.TestRows, "Test or TestRows"),
        };
        if (options.Plugin is { } path)
            options = Plugin.Load(path, options.Task, options) with { Task = null };

        var prepared = new Preparation(options);
        prepared.Options = options.Earlier.Complete(prepared.Options);
        return prepared;
    }

    /// <summary>For a run that exists, which says which of a plugin's classes it needs.</summary>
    public static Preparation ToOpen(string folder, SearchOptions? options)
    {
        options ??= new SearchOptions();
        if (options.Plugin is not { } path)
            return new Preparation(options);

        using Run run = Run.Open(folder);
        string? name = run.Facts.Code.GetValueOrDefault(RunFacts.CustomTask);
        return new Preparation(name is null ? options : Plugin.Load(path, name, options));
    }

    public void Dispose() => Options.Env?.Dispose();

    private static string? NameOf(string? path, Dataset? rows, string both)
    {
        if (rows is null)
            return path;
        return path is null or Dataset.Name ? Dataset.Name : throw new InputException($"give {both}, not both.");
    }
}
