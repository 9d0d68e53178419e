using System.Xml.Linq;
using PuppeteerSharp;

namespace EvoExperts.Tests;

/// <summary>The pages of compare and study.</summary>
public sealed class PaperPageTests : BrowserTests
{
    [Fact]
    public async Task Study_Page_ShowsEveryRuleAndTheTableThatWasPrinted()
    {
        Outcome printed = Tool.Run("study", "--trials", "16", "--steps", "2000", "--out", Folder["study.html"])
            .Succeeded();

        IPage page = await OpenFile(Folder["study.html"]);

        string[] cells = await TextsOf(page, "#separations td");
        Assert.Equal(6 + (5 * 4), await CountOf(page, ".scatterlayer .trace"));
        Assert.Equal(6 * 5, cells.Length);
        Assert.All(cells, cell => Assert.Contains(cell, printed.Output, StringComparison.Ordinal));
    }

    [Fact]
    public async Task Compare_TwoSettings_ShowsEveryRunAndKeepsNamesAsText()
    {
        IPage page = await OpenComparison("<img src=x>", "--task", "xor");

        Assert.Equal(4 + 2, await CountOf(page, ".scatterlayer .trace"));
        Assert.Contains("<img src=x>", await TextOf(page, "runs"), StringComparison.Ordinal);
        Assert.Contains("--population 12", await TextOf(page, "shared"), StringComparison.Ordinal);
        Assert.Equal(["seconds", "evaluations"], await TextsOf(page, "#effort option"));
    }

    [Fact]
    public async Task Compare_Policies_PlotsAgainstEnvironmentStepsAndSavesChartAndNumbers()
    {
        IPage page = await OpenComparison("first", "--task", "pendulum");
        Directory.CreateDirectory(Folder["saved"]);
        await page.Client.SendAsync(
            "Page.setDownloadBehavior",
            new { behavior = "allow", downloadPath = Folder["saved"] }
        );

        await page.SelectAsync("#effort", "environment steps");
        await page.ClickAsync("#courses + .controls button:first-child");
        await page.ClickAsync("#courses + .controls button:last-child");

        string[] lines = Saved("searches.csv").TrimEnd().Split('\n');
        string steps = lines[2].Split(',')[^2];
        Assert.Equal("run,settings,generation,seconds,evaluations,environment steps,fitness", lines[0]);
        Assert.Equal(1 + (2 * 2), lines.Length);
        Assert.Equal(
            steps,
            await page.EvaluateExpressionAsync<string>("`${document.getElementById('courses').data[0].x[1]}`")
        );
        Assert.Contains(XElement.Parse(Saved("searches.svg")).Descendants(), element =>
            element.Value == "environment steps"
        );

        // A spreadsheet would run it.
        Assert.Equal("'--no-gates", lines[^1].Split(',')[1]);
    }

    private string Saved(string name)
    {
        string path = Path.Combine(Folder["saved"], name);
        Background.WaitUntil(() => File.Exists(path), () => $"{name} was not saved.");
        return File.ReadAllText(path);
    }

    private Task<IPage> OpenComparison(string firstName, params string[] problem)
    {
        string[] runs = [Folder[firstName], Folder["plain"]];
        string[] flags = ["evolve", .. problem, "--generations", "1", "--final-rounds", "0", .. Small];
        Tool.Run([.. flags, "--out", runs[0]]).Succeeded();
        Tool.Run([.. flags, "--out", runs[1], "--no-gates"]).Succeeded();
        Tool.Run(["compare", .. runs, "--out", Folder["compare.html"]]).Succeeded();
        return OpenFile(Folder["compare.html"]);
    }
}
