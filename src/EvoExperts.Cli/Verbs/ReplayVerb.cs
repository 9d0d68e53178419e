namespace EvoExperts.Cli;

internal sealed class ReplayVerb : Verb
{
    private const string Help =
        "Train a generation's best again, show its learning curve, and check that its fitness comes out exactly.";

    private readonly Func<string> folder;
    private readonly Func<int?> generation;
    private readonly Func<int?> episodes;
    private readonly Func<SearchOptions, SearchOptions> flags;
    private readonly Func<SearchOptions> code;
    private readonly Func<bool> json;

    public ReplayVerb()
        : base("replay", Help)
    {
        folder = Argument("RUN", "The run folder.");
        generation = Whole("--generation", 0, "Default: the last.");
        episodes = Whole("--episodes", 1, "On a control task: also play so many fresh episodes.");
        flags = Settings("vectorBits");
        code = CodeFlags();
        json = JsonSwitch();
    }

    protected override int Execute()
    {
        using var run = SearchRun.Open(folder(), flags(code()));
        ReplayResult replay = run.Replay(generation(), episodes());
        Terminal.Show(replay, json());
        return replay.IsExact ? 0 : Program.Failed;
    }
}
