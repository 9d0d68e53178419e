using System.Net;
using EvoExperts.Reports;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Cli;

internal sealed class ReportVerb : Verb
{
    private readonly Func<string> folder;
    private readonly Func<string?> output;
    private readonly Func<string?> plugin;
    private readonly Func<CommandEnvironment?> openEnv;
    private readonly Func<bool> json;

    public ReportVerb()
        : base("report", "Write a run's report: one HTML file that works offline.")
    {
        folder = Argument("RUN", "The run folder.");
        output = Text("--out", "FILE.html", "Default: report.html in the run folder.");
        plugin = Text("--plugin", "FILE.dll", Plugin.Help);
        openEnv = EnvFlag();
        json = JsonSwitch();
    }

    protected override int Execute()
    {
        using CommandEnvironment? env = openEnv();
        using Run run = Run.Open(folder(), Plugin.For(plugin(), folder()) with { Env = env });
        var report = new RunReport(run);
        string path = Destination(output() ?? Path.Combine(folder(), "report.html"));

        string page = Page.Build(report.Title, "report", report.Data());
        Files.Replace(path, page);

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
    private readonly Func<string?> plugin;
    private readonly Func<CommandEnvironment?> openEnv;

    public WatchVerb()
        : base("watch", "Serve a run's report to this machine's browser, and update it as the search goes on.")
    {
        folder = Argument("RUN", "The run folder.");
        port = Whole("--port", 0, IPEndPoint.MaxPort, "Default: any free port.");
        plugin = Text("--plugin", "FILE.dll", Plugin.Help);
        openEnv = EnvFlag();
    }

    protected override int Execute()
    {
        using var interruption = new Interruption();
        using CommandEnvironment? env = openEnv();
        SearchOptions options = Plugin.For(plugin(), folder()) with { Env = env };
        using var server = new WatchServer(folder(), options, port() ?? AnyFreePort);

        Terminal.Line(server.Address + "/");
        Terminal.Output.Flush();
        Terminal.Notice($"Open {server.Address}/ in a browser. Ctrl+C stops watching, and not the search.");

        interruption.Token.WaitHandle.WaitOne();
        return 0;
    }
}
