using System.Collections.Concurrent;
using System.Xml.Linq;
using PuppeteerSharp;

namespace EvoExperts.Tests;

/// <summary>The pages in real headless Chromium, and DOT in Graphviz.</summary>
public sealed class ViewerTests : IAsyncLifetime, IDisposable
{
    private const string Drawing = "document.getElementById('drawing').innerHTML";
    private static readonly string[] Small = ["--population", "12", "--steps", "800", "--max-parameters", "200"];
    private readonly Scratch folder = new();
    private readonly ConcurrentQueue<string> problems = [];
    private IBrowser browser = null!;

    public async Task InitializeAsync() =>
        browser = await Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = Environment.GetEnvironmentVariable("CHROMIUM") ?? "/usr/bin/chromium",
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--disable-component-update",
                    .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
                ],
            }
        );

    public async Task DisposeAsync() => await browser.DisposeAsync();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Report_Slider_ChangesTheDrawing()
    {
        IPage page = await OpenReport([
            "--data",
            folder.Write("rows.csv", Synthetic.Regression(300, 5, 1)),
            "--generations",
            "10",
            .. Small,
        ]);
        string last = await page.EvaluateExpressionAsync<string>(Drawing);
        await page.FocusAsync("#slider");
        await page.Keyboard.PressAsync("Home");
        Assert.Equal(
            "0",
            await page.EvaluateExpressionAsync<string>("document.getElementById('generation').textContent")
        );
        Assert.NotEqual(last, await page.EvaluateExpressionAsync<string>(Drawing));
        Task<int> DrawnCharts(string selector) =>
            page.EvaluateExpressionAsync<int>(
                $"[...document.querySelectorAll('{selector}')].filter(chart => chart.querySelector('.trace')).length"
            );

        Assert.Equal(8, await DrawnCharts(":not(#curves) > .js-plotly-plot"));
        Assert.InRange(await DrawnCharts("#curves > .js-plotly-plot"), 1, 5);
        Assert.Empty(problems);
    }

    [Fact]
    public async Task ReportAndDot_HostileNames_StayText()
    {
        IPage page = await OpenReport([
            "--data",
            folder.Write("rows.csv", Hostile.Table),
            "--generations",
            "2",
            .. Small,
        ]);
        Assert.Contains(
            Hostile.Markup,
            await page.EvaluateExpressionAsync<string>("document.getElementById('pairs').textContent"),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "</script><img src=x",
            await page.EvaluateExpressionAsync<string>("document.getElementById('rules').textContent"),
            StringComparison.Ordinal
        );
        Assert.Equal(0, await page.EvaluateExpressionAsync<int>("document.images.length"));
        Assert.Empty(problems);
        Tool.Run("export", folder["run"], "--format", "dot", "--out", folder["champion.dot"]).Succeeded();
        Outcome drawn = Tool.RunProgram("dot", "-Tsvg", folder["champion.dot"]).Succeeded();
        Assert.Empty(drawn.Log);
        Assert.Contains(
            XElement.Parse(drawn.Output[drawn.Output.IndexOf("<svg", StringComparison.Ordinal)..]).Descendants(),
            element => element.Value == Hostile.Markup
        );
    }

    [Fact]
    public async Task Report_OfAPolicy_PlaysAnEpisode()
    {
        const string Scene = "document.getElementById('scene').toDataURL()";
        IPage page = await OpenReport(["--task", "pendulum", "--readable", "--generations", "1", "--population", "4"]);

        string first = await page.EvaluateExpressionAsync<string>(Scene);
        await page.WaitForExpressionAsync($"{Scene} !== '{first}'");

        Assert.Matches(
            @"^Step \d+ of 200, [A-F]: action = ",
            await page.EvaluateExpressionAsync<string>("document.getElementById('moment').textContent")
        );
        Assert.True(await page.EvaluateExpressionAsync<bool>("!!document.querySelector('#returns .trace')"));
        Assert.Empty(problems);
    }

    [Fact]
    public async Task Watch_RunningSearch_ShowsNewGenerations()
    {
        using var search = new Background([
            "evolve",
            "--task",
            "piecewise",
            "--time",
            "1h",
            "--threads",
            "1",
            "--out",
            folder["run"],
            .. Small,
        ]);
        search.WaitFor("generation 0");
        using var watch = new Background("watch", folder["run"]);
        watch.WaitFor("Open http");
        IPage page = await Open(watch.Log.Split(' ')[1]);
        int first = await page.EvaluateExpressionAsync<int>(
            "Number(document.getElementById('generation').textContent)"
        );
        await page.WaitForExpressionAsync(
            $"Number(document.getElementById('generation').textContent) > {first}",
            new WaitForFunctionOptions { PollingInterval = 200 }
        );
        Assert.Contains("<svg", await page.EvaluateExpressionAsync<string>(Drawing), StringComparison.Ordinal);
        Assert.Empty(problems);
    }

    [Fact]
    public async Task Study_Figures_ShowEveryRule()
    {
        Tool.Run("study", "--trials", "16", "--steps", "2000", "--out", folder["study.html"]).Succeeded();
        IPage page = await Open(new Uri(folder["study.html"]).AbsoluteUri);
        Assert.Equal(
            6 + (5 * 4),
            await page.EvaluateExpressionAsync<int>("document.querySelectorAll('.scatterlayer .trace').length")
        );
        Assert.Empty(problems);
    }

    [Fact]
    public async Task Compare_TwoSettings_ShowsEveryRunAndKeepsNamesAsText()
    {
        string[] runs = [folder["<img src=x>"], folder["plain"]];
        string[] flags = ["evolve", "--task", "xor", "--generations", "1", "--final-rounds", "0", .. Small];
        Tool.Run([.. flags, "--out", runs[0]]).Succeeded();
        Tool.Run([.. flags, "--out", runs[1], "--no-gates"]).Succeeded();
        Tool.Run(["compare", .. runs, "--out", folder["compare.html"]]).Succeeded();

        IPage page = await Open(new Uri(folder["compare.html"]).AbsoluteUri);

        Assert.Equal(
            4 + 2,
            await page.EvaluateExpressionAsync<int>("document.querySelectorAll('.scatterlayer .trace').length")
        );
        Assert.Contains(
            "<img src=x>",
            await page.EvaluateExpressionAsync<string>("document.getElementById('runs').textContent"),
            StringComparison.Ordinal
        );
        Assert.Empty(problems);
    }

    private Task<IPage> OpenReport(string[] flags)
    {
        Tool.Run(["evolve", "--out", folder["run"], .. flags]).Succeeded();
        return Open(new Uri((string)Tool.Json("report", folder["run"])["file"]!).AbsoluteUri);
    }

    private async Task<IPage> Open(string address)
    {
        IPage page = await browser.NewPageAsync();
        page.Console += (_, console) => Note(console.Message.Type == ConsoleType.Error, console.Message.Text);
        page.PageError += (_, error) => Note(true, error.Message);
        page.Dialog += (_, dialog) => Note(true, dialog.Dialog.Message);
        page.Request += (_, sent) =>
            Note(
                !sent.Request.Url.StartsWith(address, StringComparison.Ordinal)
                    && !sent.Request.Url.StartsWith("data:", StringComparison.Ordinal),
                sent.Request.Url
            );
        await page.GoToAsync(address);
        await page.WaitForSelectorAsync("body[data-ready]");
        return page;
    }

    private void Note(bool isProblem, string what)
    {
        if (isProblem)
            problems.Enqueue(what);
    }
}
