using PuppeteerSharp;

namespace EvoExperts.Tests;

public sealed class WatchTests : BrowserTests
{
    private const string Generation = "Number(document.getElementById('generation').textContent)";
    private const string Predictions =
        "JSON.stringify(document.querySelector('#predictions .js-plotly-plot')?.data[0].y)";

    private static readonly WaitForFunctionOptions Patiently = new() { PollingInterval = 200, Timeout = 120_000 };

    [Fact]
    public async Task Watch_ThroughARunsWholeLife_SaysHowItStandsAndShowsNothingStale()
    {
        string run = Folder["run"];
        string data = Folder.Write("rows.csv", Synthetic.Regression(300, 5, 1));
        string[] forLong = ["--time", "1h", "--threads", "1"];

        // This keeps rules from being the model. Further generations may leave those as they are, but networks are trained anew.
        string[] ofNetworks = ["--rule", "em", .. Small];
        using var search = new Background(["evolve", "--data", data, "--out", run, .. forLong, .. ofNetworks]);
        search.WaitFor("generation 0");
        using var watch = new Background("watch", run);
        watch.WaitFor("Open http");

        // It must close before the server does, or its next request fails.
        await using IPage page = await Open(watch.Log.Split(' ')[1]);

        await Reaches(page, "running");
        Assert.Matches(@"Last heard from it \d+ seconds? ago", await TextOf(page, "activity"));
        await Passes(page, await page.EvaluateExpressionAsync<int>(Generation));

        search.Signal("TERM");
        int interrupted = (int)Finished(search, run)["generations"]!;
        await Reaches(page, "interrupted");
        await Until(page, "document.getElementById('predictionNote').textContent.startsWith(\"The model's\")");
        string earlier = await page.EvaluateExpressionAsync<string>(Predictions);

        Tool.Run("resume", run, "--generations", $"{interrupted + 2}", "--final-rounds", "3,0,0,0,4").Succeeded();
        await Reaches(page, "finished");
        await ShowsTheScoreOf(page, run);
        Assert.NotEqual(earlier, await page.EvaluateExpressionAsync<string>(Predictions));

        using var resumed = new Background(["resume", run, .. forLong]);
        await Reaches(page, "running");
        await Passes(page, interrupted + 2);
        resumed.Kill();
        await Reaches(page, "died");

        // In one step, since the server's reading can add files to a folder that is being emptied.
        Directory.Move(run, Folder["gone"]);
        Directory.Delete(Folder["gone"], recursive: true);
        await Reaches(page, "missing");
        await Until(page, "document.getElementById('report').hidden");

        Tool.Run([
                "evolve",
                "--task",
                "xor",
                "--generations",
                "1",
                "--final-rounds",
                "3,0,0,0,4",
                "--out",
                run,
                .. Small,
            ])
            .Succeeded();
        await Reaches(page, "finished");
        await ShowsTheScoreOf(page, run);
        Assert.Equal(("EvoExperts: xor", "1"), (await TextOf(page, "title"), await TextOf(page, "generation")));
    }

    private static Newtonsoft.Json.Linq.JObject Finished(Background search, string run)
    {
        search.Finish().Succeeded();
        return Tool.Json("inspect", run);
    }

    private static Task<IJSHandle> Until(IPage page, string condition) =>
        page.WaitForExpressionAsync(condition, Patiently);

    private static Task<IJSHandle> Reaches(IPage page, string state) =>
        Until(page, $"document.getElementById('activity').dataset.state === '{state}'");

    private static Task<IJSHandle> Passes(IPage page, int generation) => Until(page, $"{Generation} > {generation}");

    private static Task<IJSHandle> ShowsTheScoreOf(IPage page, string run)
    {
        using var opened = SearchRun.Open(run);
        return Until(page, $"document.getElementById('answer').textContent.includes('{opened.Estimate}')");
    }
}
