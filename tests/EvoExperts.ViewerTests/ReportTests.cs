using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Newtonsoft.Json.Linq;
using PuppeteerSharp;

namespace EvoExperts.Tests;

/// <summary>A run's report, and its DOT in Graphviz.</summary>
public sealed class ReportTests : BrowserTests
{
    private const int Generations = 40;
    private const int WidthOfAPhone = 390;

    [Fact]
    public async Task Slider_InEveryGenerationOfARunWhoseChampionReturns_ShowsWhatInspectDoes()
    {
        string folder = Enumerable.Range(1, 10).Select(NoisySearch).First(HasAChampionThatReturns);
        using var run = SearchRun.Open(folder);
        IPage page = await OpenReport(folder);
        await page.FocusAsync("#slider");
        await page.Keyboard.PressAsync("Home");

        for (int generation = 0; generation <= Generations; generation++)
        {
            Description inspected = run.Inspect(generation);
            JToken champion = JObject.Parse(inspected.ToJson())["champion"]!;
            string fitness = ((double)champion["fitness"]!).ToString("g4", CultureInfo.InvariantCulture);
            string identity = $"{champion["hash"]}, fitness {fitness}";

            Assert.Equal($"{generation}", await TextOf(page, "generation"));
            Assert.StartsWith(
                $"{identity}: {champion["parameters"]} parameters",
                await TextOf(page, "about"),
                StringComparison.Ordinal
            );
            Assert.Contains(identity, $"{inspected}", StringComparison.Ordinal);
            Assert.Contains(await TextOf(page, "descent"), $"{inspected}", StringComparison.Ordinal);
            Assert.Equal(
                NeuronsIn(Reports.Export.Svg(run.BestOf(generation))).Select(WithoutItsChanges),
                (await TextsOf(page, "#drawing title")).Select(WithoutItsChanges)
            );
            await page.Keyboard.PressAsync("ArrowRight");
        }
    }

    [Fact]
    public async Task Report_OfManyLongClassNames_ShowsThemAllWithTheRecallsOfItsOwnCounts()
    {
        IPage page = await OpenSearch([
            "--data",
            Folder.Write("rows.csv", Synthetic.TwelveClasses(600, 1)),
            "--generations",
            "2",
            .. Small,
        ]);
        await page.SetViewportAsync(new ViewPortOptions { Width = 1280, Height = 900 });
        string[][] rows = await page.EvaluateExpressionAsync<string[][]>(
            "[...document.querySelectorAll('.confusion tr')].slice(1).map(row => [...row.cells].map(cell => cell.textContent))"
        );

        Assert.Equal(12, rows.DistinctBy(row => row[0].Split(". ")[1]).Count());
        foreach ((int at, string[] row) in rows.Index())
        {
            double[] counts =
            [
                .. row[2..].Select(cell => cell == "" ? 0 : double.Parse(cell, CultureInfo.InvariantCulture)),
            ];
            Assert.Equal(
                100 * counts[at] / counts.Sum(),
                double.Parse(row[1].TrimEnd('%'), CultureInfo.InvariantCulture),
                tolerance: 0.5
            );
        }

        Assert.False(await Overflows(page, "document.querySelector('.confusion')"));
        await page.SetViewportAsync(new ViewPortOptions { Width = WidthOfAPhone, Height = 800 });
        await page.ReloadAsync();
        await page.WaitForSelectorAsync("body[data-ready]");
        Assert.False(await Overflows(page, "document.documentElement"));
    }

    [Fact]
    public async Task Report_OfClasses_DrawsTheColumnsInTheOrderOfEvaluate()
    {
        string data = Folder.Write("rows.csv", Synthetic.TwelveClasses(600, 1));
        Tool.Json(["evolve", "--data", data, "--generations", "0", "--out", Folder["run"], .. Small]);
        JToken importance = Tool.Json("evaluate", Folder["run"])["importance"]!;

        IPage page = await OpenReport(Folder["run"]);

        Assert.NotEmpty(importance);
        Assert.Equal(
            importance.Select(one => (string)one["column"]!),
            await page.EvaluateExpressionAsync<string[]>(
                "document.querySelector('#importance .chart').layout.yaxis.ticktext.map(text => text.replaceAll('<br>', ''))"
            )
        );
        Assert.NotEmpty(await TextsOf(page, "#probabilities .scatterlayer .trace"));
    }

    [Fact]
    public async Task Report_OfAStreamWithTwoTargets_ChartsEachAndItsErrorOverTime()
    {
        string data = Folder.Write("rows.csv", Synthetic.TwoRandomWalks(400, 1));
        IPage page = await OpenSearch([
            "--data",
            data,
            "--target",
            "a,b",
            "--stream",
            "--lags",
            "1",
            "--generations",
            "2",
            .. Small,
        ]);

        Assert.Collection(
            await TextsOf(page, "#predictions h3"),
            title => Assert.StartsWith("a: RMSE ", title, StringComparison.Ordinal),
            title => Assert.StartsWith("b: RMSE ", title, StringComparison.Ordinal)
        );
        Assert.Equal(2 * 3, await CountOf(page, "#overTime .scatterlayer .trace"));
        Assert.Contains("the last value", await TextOf(page, "scores"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 3)]
    public async Task Charts_OfGenerations_NeedTwoPointsAndHaveWholeTicks(int generations, int charts)
    {
        IPage page = await OpenSearch([
            "--task",
            "xor",
            "--generations",
            $"{generations}",
            "--final-rounds",
            "0",
            .. Small,
        ]);

        Assert.Equal(charts, await CountOf(page, ":is(#fitness, #size, #species).js-plotly-plot"));
        Assert.Equal(generations == 0 ? [] : ["0", "1"], await TextsOf(page, "#fitness .xtick"));
    }

    [Fact]
    public async Task ReportAndDot_HostileNames_StayText()
    {
        IPage page = await OpenSearch([
            "--data",
            Folder.Write("rows.csv", Hostile.Table),
            "--generations",
            "2",
            .. Small,
        ]);
        Assert.Contains(Hostile.Markup, await TextOf(page, "predictions"), StringComparison.Ordinal);
        Assert.Contains("</script><img src=x", await TextOf(page, "rules"), StringComparison.Ordinal);
        Assert.Equal(0, await CountOf(page, "img"));

        Tool.Run("export", Folder["run"], "--format", "dot", "--out", Folder["champion.dot"]).Succeeded();
        Outcome drawn = Tool.RunProgram("dot", "-Tsvg", Folder["champion.dot"]).Succeeded();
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
        IPage page = await OpenSearch("--task", "pendulum", "--readable", "--generations", "1", "--population", "4");

        string first = await page.EvaluateExpressionAsync<string>(Scene);
        await page.WaitForExpressionAsync($"{Scene} !== '{first}'");

        Assert.Matches(@"^Step \d+ of 200, [A-F]: action = ", await TextOf(page, "moment"));
        Assert.Equal(1, await CountOf(page, "#returns .trace"));
    }

    private static Task<bool> Overflows(IPage page, string element) =>
        page.EvaluateExpressionAsync<bool>($"{element}.scrollWidth > {element}.clientWidth");

    private static string WithoutItsChanges(string title) => Regex.Replace(title, @" \([^(]*changed\)$", "");

    private static IEnumerable<string> NeuronsIn(string svg) =>
        XElement
            .Parse(svg)
            .Descendants()
            .Where(element => element.Name.LocalName == "title")
            .Select(title => title.Value);

    private static bool HasAChampionThatReturns(string folder)
    {
        string[] hashes = [.. Tool.Json("inspect", folder)["history"]!.Select(record => (string)record["hash"]!)];
        int reigns = hashes.Where((hash, at) => at == 0 || hash != hashes[at - 1]).Count();
        return reigns > hashes.Distinct().Count();
    }

    private string NoisySearch(int seed)
    {
        // Few rows and no rules that lead for good: equal networks then take turns as champion.
        string data = Folder.Write("rows.csv", Synthetic.Regression(100, 5, 1));
        string[] flags =
        [
            "--generations",
            $"{Generations}",
            "--seed",
            $"{seed}",
            "--final-rounds",
            "3,0,0,0,4",
            "--no-gates",
            .. Small,
        ];
        Tool.Run(["evolve", "--data", data, "--out", Folder[$"run{seed}"], .. flags]).Succeeded();
        return Folder[$"run{seed}"];
    }
}
