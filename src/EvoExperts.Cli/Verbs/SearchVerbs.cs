using EvoExperts.Cluster;
using EvoExperts.Evolution;

namespace EvoExperts.Cli;

/// <summary>What evolve and resume share.</summary>
internal abstract class SearchVerb(string name, string help) : Verb(name, help)
{
    protected Func<SearchOptions> Code { get; private set; } = () => new SearchOptions();

    private Func<bool> Json { get; set; } = () => false;

    private Func<string?> Listen { get; set; } = () => null;

    private Func<string?> Key { get; set; } = () => null;

    protected void DeclareSharedFlags()
    {
        Listen = Text("--listen", "HOST:PORT", "Let workers join at this address of this machine.");
        Key = Text("--key", "FILE", "With --listen: the key that cluster-key made.");
        Code = CodeFlags();
        Json = JsonSwitch();
    }

    protected int Drive(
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

        Terminal.Show(result, Json());
        if (!Json())
            PrintNextSteps(result.Folder);
        return 0;
    }

    private static string Repeated(string flag, string? value) =>
        value is null ? "" : $" {flag} {Words.ForShell(value)}";

    private string ResumeCommand(string folder, SearchOptions options) =>
        $"evoexperts resume {Words.ForShell(folder)}"
        + Repeated("--plugin", options.Plugin)
        + Repeated("--env", options.EnvironmentCommand is null ? null : "COMMAND")
        + Repeated("--listen", Listen())
        + Repeated("--key", Key());

    private SearchOptions WithWorkers(SearchOptions options) =>
        (Listen(), Key()) switch
        {
            (null, null) => options,
            ({ } address, { } keyPath) => Workers.Listen(options, address, keyPath),
            _ => throw new InputException("--listen and --key go together. Make a key with cluster-key FILE."),
        };

    private void PrintNextSteps(string path)
    {
        using var run = SearchRun.Open(path);
        string folder = Words.ForShell(path);
        List<string[]> steps = [];
        if (run.Estimate?.Name != "score")
            steps.Add([$"evoexperts explain {folder}", "the experts, as rules that you can read"]);
        steps.Add([$"evoexperts inspect {folder}", "the generations and the champion"]);
        steps.Add([$"evoexperts report {folder}", "the same in pictures"]);
        steps.Add(
            run.Options.Data is null
                ? [$"evoexperts replay {folder}", "watch it learn"]
                : [$"evoexperts predict {folder} --data FILE", "use the model"]
        );
        if (run.IsControl)
            steps.Add([$"evoexperts act {folder}", "use the policy"]);
        steps.Add([$"evoexperts resume {folder} --time 10m", "search on"]);

        var text = new Printout();
        text.Line("Next:");
        text.Table(steps);
        Terminal.Output.WriteLine(text);
    }
}

internal sealed class EvolveVerb : SearchVerb
{
    private readonly Func<SearchOptions, SearchOptions> flags;
    private readonly Func<string?> config;

    public EvolveVerb()
        : base("evolve", "Search for the best network for a table, a stream or a task.")
    {
        flags = Settings([.. Setting.All.Select(setting => setting.Key)]);
        config = Text(
            "--config",
            "FILE",
            "Settings as JSON; flags override them. The config command writes the defaults."
        );
        DeclareSharedFlags();
    }

    protected override int Execute()
    {
        SearchOptions given = flags(Code());
        SearchOptions file = config() is { } path ? SearchOptions.Load(path) : new SearchOptions();

        // A problem named on the command line replaces the file's, whichever kind that is.
        if (given.Task is not null || given.Data is not null || given.EnvironmentCommand is not null)
            file = file with { Task = null, Data = null };

        return Drive(
            flags(file) with
            {
                Plugin = given.Plugin,
                EnvironmentCommand = given.EnvironmentCommand,
            },
            Search.Run
        );
    }
}

internal sealed class ResumeVerb : SearchVerb
{
    private const string Help =
        "Continue a search exactly where it stopped, or extend a finished one. "
        + "--time is added; --generations is the total.";

    private readonly Func<string> folder;
    private readonly Func<SearchOptions, SearchOptions> flags;

    public ResumeVerb()
        : base("resume", Help)
    {
        folder = Argument("RUN", "The run folder.");
        flags = Settings("time", "generations", "targetFitness", "patience", "finalRounds", "threads", "vectorBits");
        DeclareSharedFlags();
    }

    protected override int Execute() =>
        Drive(flags(Code()), (options, progress, stop) => Search.Resume(folder(), options, progress, stop));
}
