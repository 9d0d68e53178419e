using EvoExperts.Reports;

namespace EvoExperts.Cli;

internal sealed class ReplayVerb(Flags flags) : Verb(flags)
{
    private readonly Func<string> folder = flags.Argument("RUN", "The run folder.");
    private readonly Func<int?> generation = flags.Whole("--generation", 0, "Default: the last.");
    private readonly Func<int?> episodes = flags.Whole(
        "--episodes",
        1,
        "On a control task: also play so many fresh episodes."
    );
    private readonly Func<string?> video = flags.Text(
        "--video",
        "FILE",
        "With --gym: also record an episode, with the expert in charge, as a .gif or an .mp4."
    );
    private readonly Func<SearchOptions, SearchOptions> settings = flags.Settings("vectorBits");
    private readonly Func<SearchOptions, SearchOptions> code = flags.Code();
    private readonly Func<bool> json = flags.Json();

    protected override string Help =>
        "Train a generation's best again, show its learning curve, and check that its fitness comes out exactly.";

    protected override void Execute()
    {
        using var run = SearchRun.Open(folder(), settings(code(Options)));
        if (video() is { } path)
        {
            double episodeReturn = Video.Record(run, Destination(path), generation());
            Terminal.Notice($"Wrote {path}: an episode with a return of {Words.Number(episodeReturn)}.");
        }

        ReplayResult replay = run.Replay(generation(), episodes());
        Terminal.Show(replay, json());
        ExitCode = replay.IsExact ? 0 : Program.Failed;
    }
}
