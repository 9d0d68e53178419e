using EvoExperts.Cluster;

namespace EvoExperts.Cli;

internal sealed class ClusterKeyVerb(Flags flags) : Verb(flags)
{
    private readonly Func<string> file = flags.Argument("FILE", "The new key file.");

    protected override string Help => "Make the credential that a search and its workers share.";

    protected override void Execute()
    {
        const string Advice =
            "Copy it to each machine, and keep it secret: whoever has it can join a search and see its data.";

        Workers.CreateKey(file());
        Terminal.Line($"Wrote {file()}. {Advice}");
    }
}

internal sealed class WorkerVerb(Flags flags) : Verb(flags)
{
    private readonly Func<string> join = flags.RequiredText(
        "--join",
        "HOST:PORT",
        "The address that the search was given with --listen."
    );
    private readonly Func<string> key = flags.RequiredText("--key", "FILE", "The search's key file.");
    private readonly Func<string?> name = flags.Text(
        "--name",
        "TEXT",
        "How progress and reports name this worker. Default: the machine's name and the process id."
    );
    private readonly Func<SearchOptions, SearchOptions> code = flags.Code();
    private readonly Func<SearchOptions, SearchOptions> settings = flags.Settings("threads", "vectorBits");

    protected override string Help => "Lend this machine's cores to a search, whenever there is one, until Ctrl+C.";

    protected override void Execute()
    {
        SearchOptions options = settings(code(Options));
        string ownName = name() ?? $"{Environment.MachineName}-{Environment.ProcessId}";

        using var interruption = new Interruption();
        Workers.JoinAsync(join(), key(), ownName, options, interruption.Token).GetAwaiter().GetResult();
    }
}
