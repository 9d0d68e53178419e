using System.Net;
using EvoExperts.Cluster;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using EvoExperts.Training;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

/// <summary>What evolve and resume share.</summary>
internal abstract class SearchVerb(string name, string help) : Verb(name, help)
{
    protected Func<string?> PluginPath { get; private set; } = () => null;

    protected Func<CommandEnvironment?> OpenEnv { get; private set; } = () => null;

    private Func<bool> Json { get; set; } = () => false;

    private Func<string?> Listen { get; set; } = () => null;

    private Func<string?> Key { get; set; } = () => null;

    protected void DeclareSharedFlags()
    {
        Listen = Text("--listen", "HOST:PORT", "Let workers join at this address of this machine.");
        Key = Text("--key", "FILE", "With --listen: the key that cluster-key made.");
        PluginPath = Text("--plugin", "FILE.dll", Plugin.Help);
        OpenEnv = EnvFlag();
        Json = JsonSwitch();
    }

    protected int Drive(SearchOptions options, Func<Run> open, bool isResume)
    {
        var clock = new SearchClock();
        using var interruption = new Interruption();

        // The lead starts before the progress view exists, and its notices must go through that view once it does.
        Action<string> notify = Terminal.Notice;
        RefuseWorkersIf(options.Readable);
        if (options.Env is not null && Listen() is not null)
            throw new InputException("--listen cannot go with --env: a worker starts no command.");

        using Lead? lead = StartLead(notice => notify(notice));
        using Run run = open();
        RefuseWorkersIf(run.Options.Readable);
        lead?.Dispatcher.Serve(run, options.ThreadCount);
        foreach (string notice in new[] { lead?.ReachNotice, LaneNetwork.SlownessNotice }.OfType<string>())
        {
            Terminal.Warn(notice);
            Intake.AddNotice(run, notice);
        }

        Announce(run, options.ThreadCount);

        var progress = new ProgressView(Terminal, run, AllowedTime(options, run, isResume));
        notify = progress.Notice;
        var driver = new SearchDriver(run, options, clock)
        {
            OnGeneration = progress.Show,
            Notify = progress.Notice,
            Cluster = lead?.Dispatcher,
        };

        RunLife life = progress.While(() => driver.Drive(isResume, interruption.Token));
        if (life.Phase == RunPhase.Interrupted)
            Terminal.Notice($"To go on: {ResumeCommand(run)}");

        if (!Json())
        {
            RunSummary.Print(Terminal, run);
            RunSummary.PrintNextSteps(Terminal, run);
            return 0;
        }

        JObject result = RunSummary.Json(run, run.Store.Last());
        result["stoppedBy"] = life.StoppedBy;
        result["seconds"] = clock.Elapsed.TotalSeconds;
        result["storingShare"] = driver.StoringShare;
        if (lead is not null)
            result["remoteEvaluations"] ??= 0;
        Terminal.Json(result);
        return 0;
    }

    private static TimeSpan? AllowedTime(SearchOptions options, Run run, bool isResume)
    {
        if (isResume)
            return options.Time;
        return options.Time ?? run.Options.Time;
    }

    private static string Repeated(string flag, string? value) =>
        value is null ? "" : $" {flag} {Terminal.Quoted(value)}";

    private string ResumeCommand(Run run) =>
        $"evoexperts resume {Terminal.Quoted(run.Folder)}"
        + Repeated("--plugin", PluginPath())
        + Repeated("--env", run.Options.Env is null ? null : "COMMAND")
        + Repeated("--listen", Listen())
        + Repeated("--key", Key());

    private void Announce(Run run, int threadCount)
    {
        long length = run.ExamOf(run.Store.Last()).Steps;
        string steps = Words.Count(length, "step") + (length < run.MostSteps ? " at first" : "");
        string threads = Words.Count(threadCount, "thread");
        string trials = run.Problem.Playground is null
            ? $"{run.Problem.Trials} times"
            : $"in {run.Problem.Trials} lanes";
        Terminal.Notice(
            $"Searching in {run.Folder}: {run.Settings.Population} genomes a generation, "
                + $"each trained {trials} for {steps}, on {threads}."
        );
    }

    private void RefuseWorkersIf(bool isReadable)
    {
        if (isReadable && Listen() is not null)
            throw new InputException(
                "--listen cannot go with --readable: its trainings are quicker than sending them."
            );
    }

    private Lead? StartLead(Action<string> notify)
    {
        string? address = Listen();
        string? keyPath = Key();
        if (address is null && keyPath is null)
            return null;
        if (address is null || keyPath is null)
            throw new InputException("--listen and --key go together. Make a key with cluster-key FILE.");

        IPEndPoint endpoint = InputException.At("--listen", () => Addresses.Parse(address));
        var lead = new Lead(endpoint, ClusterKey.Load(keyPath), notify)
        {
            ReachNotice = Addresses.ReachNotice(address, endpoint),
        };
        notify($"Workers can join with: evoexperts worker --join {address} --key {Terminal.Quoted(keyPath)}");
        return lead;
    }
}

internal sealed class EvolveVerb : SearchVerb
{
    private readonly Func<SearchOptions, SearchOptions> flags;
    private readonly Func<string?> config;

    public EvolveVerb()
        : base("evolve", "Search for the best network for a table, a stream or a task.")
    {
        flags = Settings(_ => true);
        config = Text(
            "--config",
            "FILE",
            "Settings as JSON; flags override them. The config command writes the defaults."
        );
        DeclareSharedFlags();
    }

    protected override int Execute()
    {
        SearchOptions given = flags(new SearchOptions());
        SearchOptions file = config() is { } path ? ConfigJson.Load(path) : new SearchOptions();

        using CommandEnvironment? env = OpenEnv();

        // A problem named on the command line replaces the file's, whichever kind that is.
        if (given.Task is not null || given.Data is not null || env is not null)
            file = file with { Task = null, Data = null };

        SearchOptions options = Plugin.Apply(PluginPath(), flags(file)) with { Env = env };
        return Drive(options, () => RunCreation.Create(options, Terminal.Notice), isResume: false);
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
        flags = Settings(setting => setting.About.Resumes);
        DeclareSharedFlags();
    }

    protected override int Execute()
    {
        SearchOptions given = flags(new SearchOptions());
        using CommandEnvironment? env = OpenEnv();
        SearchOptions options = Plugin.For(PluginPath(), folder(), given) with { Env = env };
        return Drive(options, () => Search.OpenToResume(folder(), options), isResume: true);
    }
}
