using EvoExperts.Reports;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class ReportVerb(Flags flags) : Verb(flags)
{
    private readonly Func<string> folder = flags.Argument("RUN", "The run folder.");
    private readonly Func<string?> output = flags.Text("--out", "FILE.html", "Default: report.html in the run folder.");
    private readonly Func<SearchOptions, SearchOptions> code = flags.Code();
    private readonly Func<bool> json = flags.Json();

    protected override string Help => "Write a run's report: one HTML file that works offline.";

    protected override void Execute()
    {
        using var run = SearchRun.Open(folder(), code(Options));
        string path = Destination(output() ?? Path.Combine(folder(), "report.html"));
        Files.Replace(path, Report.Of(run));

        Terminal.Show($"Wrote {path}. Open it in a browser.", new JObject { ["file"] = path }, json());
    }
}

internal sealed class WatchVerb(Flags flags) : Verb(flags)
{
    private const int AnyFreePort = 0;

    private readonly Func<string> folder = flags.Argument("RUN", "The run folder.");
    private readonly Func<int?> port = flags.Whole("--port", 0, "Default: any free port.");
    private readonly Func<SearchOptions, SearchOptions> code = flags.Code();

    protected override string Help =>
        "Serve a run's report to this machine's browser, and update it as the search goes on.";

    protected override void Execute()
    {
        using var interruption = new Interruption();
        using var server = new WatchServer(folder(), code(Options), port() ?? AnyFreePort);

        Terminal.Line(server.Address + "/");
        Terminal.Output.Flush();
        Terminal.Notice($"Open {server.Address}/ in a browser. Ctrl+C stops watching, and not the search.");

        interruption.Token.WaitHandle.WaitOne();
    }
}
