using System.Globalization;
using EvoExperts.Reports;

namespace EvoExperts.Tests;

[Collection(nameof(Crops))]
public sealed class SearchRunTests(Crops crops) : IDisposable
{
    private readonly Scratch folder = new();

    [Fact]
    public void Run_Opened_GivesItsHistoryFrontAndScores()
    {
        using var run = SearchRun.Open(crops.Result.Folder);

        Assert.Equal([0, 1, 2], run.History.Select(generation => generation.Number));
        Assert.All(run.History, generation =>
        {
            Assert.Equal(generation.ParameterCount, run.BestOf(generation.Number).ParameterCount);
            Assert.Equal(generation.Fitness, run.Replay(generation.Number).Fitness);
        });
        double[] errors = [.. run.Front.Select(member => member.Error)];
        Assert.NotEmpty(errors);
        Assert.Equal(errors.OrderDescending(), errors);
        Assert.Equal(("logLoss", null), (run.Estimate!.Name, run.Test));
        Assert.Equal(
            (double)JObject.Parse(crops.Result.ToJson())["model"]!["estimate"]!["logLoss"]!,
            run.Estimate.Value
        );
        Assert.Equal(crops.Result.Notices, run.Notices);
    }

    [Fact]
    public void ResultsAndExports_UnderADecimalComma_AreTheSameText()
    {
        using var run = SearchRun.Open(crops.Result.Folder);
        string[] Texts(CultureInfo culture)
        {
            CultureInfo.CurrentCulture = culture;
            ExplainResult rules = run.Explain();
            Description[] results =
            [
                run.Inspect(),
                run.Replay(),
                rules,
                Comparison.Of(run.Folder),
                Description.OfTasks(),
            ];
            return
            [
                .. results.SelectMany(result => new[] { result.ToString(), result.ToJson() }),
                Export.CSharp(rules.Model, "Rules"),
                Export.Svg(run.BestOf()),
                Export.Dot(crops.Result.Champion),
                Export.Csv(run),
                new TablePredictor(rules.Model).Predict(Dataset.FromRecords(crops.Plots)).ToJson(),
            ];
        }

        // Swedish also has a minus sign of its own.
        var foreign = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        foreign.NumberFormat.NumberDecimalSeparator = ",";
        foreign.NumberFormat.NegativeSign = "\u2212";

        string[] abroad = Texts(foreign);
        Assert.Equal(Texts(CultureInfo.InvariantCulture), abroad);
    }

    [Fact]
    public void Compare_TwoSettingsWithRepeats_GivesWelchsInterval()
    {
        string Searched(string name, long seed, int steps) =>
            Search
                .Run(
                    Crops.Small with
                    {
                        Data = crops.File,
                        Generations = 0,
                        Seed = seed,
                        Steps = steps,
                        Out = folder[name],
                    }
                )
                .Folder;
        string[] runs = [Searched("a1", 1, 20), Searched("b1", 1, 900), Searched("a2", 2, 20), Searched("b2", 2, 900)];

        var comparison = Comparison.Of([.. runs, runs[0]]);

        Assert.Equal(["--steps 20", "--steps 900"], comparison.Groups.Select(group => group.Name));
        Reading.AssertSays(comparison.Notices[0], "same settings and seed");

        // Of two values, the mean's standard error is half their distance. Student's quantile is 12.706 for one degree
        // of freedom and 4.303 for two, and Welch's degrees lie between.
        double[] errors = [.. comparison.Groups.Select(group => Math.Abs(group.Scores[0] - group.Scores[1]) / 2)];
        RunGroup second = comparison.Groups[1];
        Assert.Equal(12.706, (second.Interval!.Value.High - second.Mean) / errors[1], 0.001);
        Assert.Equal(second.Mean - comparison.Groups[0].Mean, second.Difference);
        double reach = second.DifferenceInterval!.Value.High - second.Difference!.Value;
        Assert.InRange(reach / double.Hypot(errors[0], errors[1]), 4.302, 12.707);

        JObject single = Commands.Json("compare", runs[0], runs[1]);
        Assert.Equal("needs repeats", (string?)single["groups"]![1]!["verdict"]);
    }

    [Fact]
    public void Compare_RunsOfDifferentThings_SetsNoneAgainstTheOther()
    {
        Repository.CopyFolder("tests/EvoExperts.Tests/Formats/v1/runs/classes", folder["other"]);

        var comparison = Comparison.Of(crops.Result.Folder, folder["other"]);

        Assert.Null(comparison.Groups[1].Difference);
        Reading.AssertSays(comparison.Notices[0], "different things");
    }

    public void Dispose() => folder.Dispose();
}
