using System.Net;
using EvoExperts.Cluster;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Cli;

internal sealed class ClusterKeyVerb : Verb
{
    private readonly Func<string> file;

    public ClusterKeyVerb()
        : base("cluster-key", "Make the credential that a search and its workers share.")
    {
        file = Argument("FILE", "The new key file.");
    }

    protected override int Execute()
    {
        const string Advice =
            "Copy it to each machine, and keep it secret: whoever has it can join a search and see its data.";

        ClusterKey.Create(file());
        Terminal.Line($"Wrote {file()}. {Advice}");
        return 0;
    }
}

internal sealed class WorkerVerb : Verb
{
    private readonly Func<string> join;
    private readonly Func<string> key;
    private readonly Func<string?> name;
    private readonly Func<string?> plugin;
    private readonly Func<SearchOptions, SearchOptions> flags;

    public WorkerVerb()
        : base("worker", "Lend this machine's cores to a search, whenever there is one, until Ctrl+C.")
    {
        join = RequiredText("--join", "HOST:PORT", "The address that the search was given with --listen.");
        key = RequiredText("--key", "FILE", "The search's key file.");
        name = Text(
            "--name",
            "TEXT",
            "How progress and reports name this worker. Default: the machine's name and the process id."
        );
        plugin = Text(
            "--plugin",
            "FILE.dll",
            "The assembly with your own ITask or IEnvironment, if the search uses one."
        );
        flags = Settings(setting => setting.Key is "threads" or "vectorBits");
    }

    protected override int Execute()
    {
        SearchOptions options = flags(new SearchOptions());
        string address = join();
        using var interruption = new Interruption();

        IPEndPoint lead = InputException.At("--join", () => Addresses.Parse(address));
        var worker = new Worker(lead, ClusterKey.Load(key()), Terminal.Notice)
        {
            Name = name() ?? $"{Environment.MachineName}-{Environment.ProcessId}",
            Threads = options.ThreadCount,
            VectorBits = options.VectorBits ?? 0,
            LoadTask = LoadTask,
        };

        Terminal.Warn(LaneNetwork.SlownessNotice);
        worker.Run(interruption.Token).GetAwaiter().GetResult();
        return 0;
    }

    private SearchOptions LoadTask(string task, SearchOptions options)
    {
        if (plugin() is { } path)
            return Plugin.Load(path, task, options);

        throw new InputException(
            $"the search learns a task of your own, {Words.Quote(task)}. Name its assembly with --plugin."
        );
    }
}
