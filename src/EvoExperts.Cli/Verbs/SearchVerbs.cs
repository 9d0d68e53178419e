using EvoExperts.Cluster;
using EvoExperts.Evolution;

namespace EvoExperts.Cli;

/// <summary>What evolve and resume share.</summary>
internal abstract class SearchVerb(Flags flags) : Verb(flags)
{
    private readonly Func<string?> listen = flags.Text(
        "--listen",
        "HOST:PORT",
        "Let workers join at this address of this machine."
    );
    private readonly Func<string?> key = flags.Text("--key", "FILE", "With --listen: the key that cluster-key made.");
    private readonly Func<bool> json = flags.Json();

    protected Func<SearchOptions, SearchOptions> Code { get; } = flags.Code();

    protected void Drive(
        SearchOptions options,
        Func<SearchOptions, IProgress<SearchProgress>, CancellationToken, SearchResult> search
    )
    {
        using var interruption = new Interruption();
        var progress = new ProgressView(Terminal);
        options = WithWorkers(options with { Log = progress.Notice });

        SearchResult result = progress.While(() => search(options, progress, interruption.Token));
        if (result.WasInterrupted)
            Terminal.Notice($"To go on: {ResumeCommand(result.Folder, options)}");

        Terminal.Show(result, json());
        if (!json())
            PrintNextSteps(result.Folder, options);
    }

    private static string Repeated(string flag, string? value) =>
        value is null ? "" : $" {flag} {Words.ForShell(value)}";

    /// <summary>No run starts the user's code by itself, so a command that needs it must name it again.</summary>
    private static string CodeFlags(SearchOptions options) =>
        Repeated("--plugin", options.Plugin)
        + Repeated("--env", options.EnvironmentCommand)
        + Repeated("--gym", options.Gym)
        + string.Concat(options.GymArguments.Select(argument => Repeated("--gym-arg", argument)))
        + Repeated("--python", options.Python);

    private static IEnumerable<string[]> WaysToLook(
        SearchRun run,
        string folder,
        string withCode,
        SearchOptions options
    )
    {
        if (run.Estimate?.Name != "score")
            yield return [$"evoexperts explain {withCode}", "the experts, as rules that you can read"];
        yield return [$"evoexperts inspect {folder}", "the generations and the champion"];
        yield return [$"evoexperts report {withCode}", "the same in pictures"];
        if (run.Options.Data is not null)
            yield return [$"evoexperts evaluate {folder}", "the scores in detail, and the columns that matter"];
        if (run.Options.Horizon is { } horizon)
            yield return
            [
                $"evoexperts predict {folder} --horizon {horizon}",
                "forecast; with other inputs than times, add --data FILE",
            ];
        else if (run.Options.Data is not null)
            yield return [$"evoexperts predict {folder} --data FILE", "use the model"];
        else if (options.Gym is not null)
            yield return
            [
                $"evoexperts replay {withCode} --video {Words.ForShell(Path.Combine(run.Folder, "episode.gif"))}",
                "watch it play",
            ];
        else
            yield return [$"evoexperts replay {withCode}", "watch it learn"];
    }

    private string ResumeCommand(string folder, SearchOptions options) =>
        $"evoexperts resume {Words.ForShell(folder)}"
        + CodeFlags(options)
        + Repeated("--listen", listen())
        + Repeated("--key", key());

    private SearchOptions WithWorkers(SearchOptions options) =>
        (listen(), key()) switch
        {
            (null, null) => options,
            ({ } address, { } keyPath) => Workers.Listen(options, address, keyPath),
            _ => throw new InputException("--listen and --key go together. Make a key with cluster-key FILE."),
        };

    private void PrintNextSteps(string path, SearchOptions options)
    {
        using var run = SearchRun.Open(path);
        string folder = Words.ForShell(path);
        string withCode = folder + CodeFlags(options);
        List<string[]> steps = [];
        if (run.History.Count > 0)
            steps.AddRange(WaysToLook(run, folder, withCode, options));
        if (run.IsControl)
            steps.Add([$"evoexperts act {folder}", "use the policy"]);
        steps.Add([$"evoexperts resume {withCode} --time 10m", "search on"]);

        var text = new Printout();
        text.Line("Next:");
        text.Table(steps);
        Terminal.Output.WriteLine(text);
    }
}

internal sealed class EvolveVerb(Flags flags) : SearchVerb(flags)
{
    private readonly Func<SearchOptions, SearchOptions> settings = flags.Settings([
        .. Setting.All.Select(setting => setting.Key),
    ]);
    private readonly Func<string?> config = flags.Text(
        "--config",
        "FILE",
        "Settings as JSON; flags override them. The config command writes the defaults."
    );

    protected override string Help => "Search for the best network for a table, a stream or a task.";

    protected override void Execute()
    {
        SearchOptions given = settings(Code(Options));
        SearchOptions file = config() is { } path ? SearchOptions.Load(path) : new SearchOptions();

        // A problem named on the command line replaces the file's, whichever kind that is.
        if (
            given.Task is not null
            || given.Data is not null
            || given.EnvironmentCommand is not null
            || given.Gym is not null
        )
            file = file with { Task = null, Data = null };

        Drive(settings(Code(file)), Search.Run);
    }
}

internal sealed class ResumeVerb(Flags flags) : SearchVerb(flags)
{
    private readonly Func<string> folder = flags.Argument("RUN", "The run folder.");
    private readonly Func<SearchOptions, SearchOptions> settings = flags.Settings(
        "time",
        "generations",
        "targetFitness",
        "patience",
        "maxEnvironmentSteps",
        "finalRounds",
        "threads",
        "vectorBits"
    );

    protected override string Help =>
        "Continue a search exactly where it stopped, or extend a finished one. "
        + "--time is added; --generations and --max-environment-steps are totals.";

    protected override void Execute() =>
        Drive(settings(Code(Options)), (options, progress, stop) => Search.Resume(folder(), options, progress, stop));
}
