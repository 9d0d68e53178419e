using EvoExperts.Reports;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class ReportVerb : Verb
{
    private readonly Func<string> folder;
    private readonly Func<string?> output;
    private readonly Func<SearchOptions> code;
    private readonly Func<bool> json;

    public ReportVerb()
        : base("report", "Write a run's report: one HTML file that works offline.")
    {
        folder = Argument("RUN", "The run folder.");
        output = Text("--out", "FILE.html", "Default: report.html in the run folder.");
        code = CodeFlags();
        json = JsonSwitch();
    }

    protected override int Execute()
    {
        using var run = SearchRun.Open(folder(), code());
        string path = Destination(output() ?? Path.Combine(folder(), "report.html"));
        Files.Replace(path, Report.Of(run));

        if (json())
            Terminal.Json(new JObject { ["file"] = path });
        else
            Terminal.Line($"Wrote {path}. Open it in a browser.");
        return 0;
    }
}

internal sealed class WatchVerb : Verb
{
    private const int AnyFreePort = 0;

    private readonly Func<string> folder;
    private readonly Func<int?> port;
    private readonly Func<SearchOptions> code;

    public WatchVerb()
        : base("watch", "Serve a run's report to this machine's browser, and update it as the search goes on.")
    {
        folder = Argument("RUN", "The run folder.");
        port = Whole("--port", 0, "Default: any free port.");
        code = CodeFlags();
    }

    protected override int Execute()
    {
        using var interruption = new Interruption();
        using var server = new WatchServer(folder(), code(), port() ?? AnyFreePort);

        Terminal.Line(server.Address + "/");
        Terminal.Output.Flush();
        Terminal.Notice($"Open {server.Address}/ in a browser. Ctrl+C stops watching, and not the search.");

        interruption.Token.WaitHandle.WaitOne();
        return 0;
    }
}
