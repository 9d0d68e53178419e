using EvoExperts.Cluster;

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

        Workers.CreateKey(file());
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
        plugin = PluginFlag();
        flags = Settings("threads", "vectorBits");
    }

    protected override int Execute()
    {
        SearchOptions options = flags(Options) with { Plugin = plugin() };
        string ownName = name() ?? $"{Environment.MachineName}-{Environment.ProcessId}";

        using var interruption = new Interruption();
        Workers.JoinAsync(join(), key(), ownName, options, interruption.Token).GetAwaiter().GetResult();
        return 0;
    }
}
