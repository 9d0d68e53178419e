using static EvoExperts.Tests.Commands;
using static EvoExperts.Tests.Reading;

namespace EvoExperts.Tests;

/// <summary>What a search and a prediction say about awkward rows, and what they make of them.</summary>
public sealed class NoticeTests : IDisposable
{
    private readonly Scratch folder = new();

    [Fact]
    public void Evolve_ANotice_IsKeptForInspectTheReportAndTheLibrary()
    {
        string data = folder.Write("rows.csv", Line(60, 1) + "1,1,999999\n");
        string test = folder.Write("test.csv", "a,b,y\n500,1,3\n");
        Outcome evolved = Run(["evolve", "--data", data, "--test", test, "--out", folder["run"], .. Brief]);
        using Run run = EvoExperts.Runs.Run.Open(folder["run"]);

        string[] places =
        [
            evolved.Log,
            evolved.Output,
            Run("inspect", folder["run"]).Output,
            $"{Json("inspect", folder["run"])["notices"]}",
            $"{new Reports.RunReport(run).Data()["notices"]}",
            string.Concat(Search.Resume(folder["run"]).Notices),
        ];
        Assert.All(places, text => AssertSays(text, "line 62", "In the test rows: 'a' is far outside"));
        Assert.True((bool)Json("replay", folder["run"])["exact"]!);
    }

    [Fact]
    public void Predict_RowsUnlikeTheTrainingRows_AreNamedAndCleanOnesAreNot()
    {
        string run = Evolved(Line(80, 1));
        string NoticesOf(string rows) =>
            string.Concat(Json("predict", run, "--data", folder.Write("new.csv", rows))["notices"]!);

        Assert.Empty(Json("inspect", run)["notices"]!);
        Assert.Empty(NoticesOf(Line(80, 2)));
        AssertSays(NoticesOf("a,b\n5,5\n11,5\n5000,5\n5,5\n-90,1\n"), "'a' is far outside", "lines 4, 6");
        AssertSays(NoticesOf("a,b\n1,\n2,\n3,\n"), "'b' is empty in all 3 rows");
        AssertSays(NoticesOf("a,b\n1,2\n2,\n"), "'b' is missing in 1 row (line 3)");
        AssertSays(NoticesOf("a,b\n1%,2\n2%,3\n"), "'a' has plain numbers, but also percentages");
    }

    [Theory]
    [InlineData("{0}%", "{0}", "lacks its % sign")]
    [InlineData("{0}", "0.{0}", "become a share")]
    public void Predict_APercentageWrittenOtherwise_NamesTheCause(string learned, string later, string cause)
    {
        string Table(string format) =>
            Lines("rate,y", Cells(40, row => $"{string.Format(null, format, 10 + (row * 7 % 41))},{Noise(row)}"));

        Outcome outcome = Run("predict", Evolved(Table(learned)), "--data", folder.Write("new.csv", Table(later)));

        AssertSays(outcome.Succeeded().Log, "notice: 'rate'", cause);
    }

    [Fact]
    public void Predict_KeptColumns_ComeThroughAsWrittenBesideTheirOwnRows()
    {
        string run = Evolved(Line(60, 1));
        string[] rows = Cells(700, row => $"1234567890123456{row:000},{(row == 3 ? "oops" : "1.50")},{Noise(row)}");
        string data = folder.Write("new.csv", Lines("id,a,b", rows));

        string[] lines = Predict(run, data, "--keep", "ID,a", "--skip-bad-rows");

        Assert.Equal("id,a,prediction", lines[0]);
        Assert.Equal(rows.Where((_, row) => row != 3).Select(row => row[..24]), lines[1..].Select(line => line[..24]));
        Commands.AssertRefused("--keep names 'di'", "predict", run, "--data", data, "--keep", "di");
    }

    [Fact]
    public void Predict_FromStdin_GivesWhatTheFileGives()
    {
        string run = Evolved(Line(60, 1));
        File.WriteAllBytes(folder["new.gz"], Packed.Gzip(Line(5, 2)));

        Outcome piped = Tool.RunProgram(
            "sh",
            "-c",
            "cat \"$0\" | \"$1\" \"$2\" predict \"$3\" --data -",
            folder["new.gz"],
            Tool.Dotnet,
            Tool.Assembly,
            run
        );

        Assert.Equal(Run("predict", run, "--data", folder["new.gz"]).Output, piped.Succeeded().Output);
        AssertSays(piped.Log, "Read stdin: 5 rows");
    }

    [Fact]
    public void Predict_TargetsWithALargeOffset_KeepTheirDigits()
    {
        string run = Evolved(Line(80, 1, offset: 1.7e12));

        Assert.Equal(1.7e12 + 20, Number(Predict(run, folder.Write("new.csv", "a,b\n5,5\n"))[1]), tolerance: 1);
    }

    [Fact]
    public void Predict_ATargetThatWasNeverNegative_IsNotUntilOneIsLearned()
    {
        Model model = Model.Load(
            Evolved(
                MadeUp.Csv("a,y", 80, 1, random =>
                    random.NextDouble() is var a ? [a, Math.Exp(8 * a) * random.NextDouble()] : []
                )
            )
        );
        double Least() => Enumerable.Range(-10, 20).Min(step => model.Predict(step / 10.0)[0]);

        Assert.True(Least() >= 0);
        for (int row = 0; row < 3000; row++)
            model.Learn([0.1], [-500]);
        Assert.True(Least() < 0);
    }

    [Fact]
    public void Scores_ARareClass_GiveItsRecallAndTheAuc()
    {
        var schema = new Schema([], [new Field("y", FieldKind.Category, ["no", "yes"])], [], ByPosition: false);
        double[] chances = [0.1, 0.2, 0.3, 0.3, 0.4];

        Scores scores = Scorecard.Of(
            schema,
            new RawTable(
                [],
                [
                    [0, 0, 0, 1, 1],
                ],
                5
            ),
            chances.Select(chance => new[] { 1 - chance, chance })
        );

        JObject card = scores.ToJson();
        Assert.Equal(5.5 / 6, (double)card["auc"]!, 12);
        Assert.Equal((1, 0), ((double)card["recall"]!["no"]!, (double)card["recall"]!["yes"]!));
        AssertSays(scores.DescribeClasses()!, "ROC AUC 0.917", "'yes' 0%", "lower threshold");
    }

    [Fact]
    public void Learn_AMistypedTarget_IsNamedAndDoesNoHarmButALastingChangeIsLearned()
    {
        string run = Evolved(Line(300, 1), "--stream", "--lags", "1");
        string[] rows = Line(60, 2).TrimEnd().Split('\n')[1..];
        JObject Learned(params string[] middle) =>
            Json(
                "predict",
                run,
                "--learn",
                "--data",
                folder.Write("new.csv", Lines("a,b,y", [.. rows[..10], .. middle, .. rows[10..]]))
            );

        JObject spiked = Learned("5,5,99999");

        Assert.Equal($"{Learned("5,5,")["rows"]}", $"{spiked["rows"]}");
        AssertSays($"{spiked["notices"]}", "Did not learn 1 row (line 12)");
        AssertSays($"{Learned([.. Enumerable.Repeat("5,5,999", 9)])["notices"]}", "3 rows (lines 12 to 13, 21)");
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Learn_ANewClass_IsNamedAndLearnedAlikeInOneFileOrTwo(int known)
    {
        string[] Rows(int count, int seed, bool withNew)
        {
            var random = new SeededRandom(seed);
            string Row(double a, double b) =>
                FormattableString.Invariant(
                    $"{a:0.000},{b:0.000},{(withNew && b > 0.7 ? "late" : $"c{(int)(a * known)}")}"
                );
            return [.. Enumerable.Range(0, count).Select(_ => Row(random.NextDouble(), random.NextDouble()))];
        }

        string run = Evolved(Lines("a,b,y", Rows(400, 1, withNew: false)), "--stream");
        string[] rows = Rows(400, 2, withNew: true);
        JObject Learned(string model, string[] part) =>
            Json(
                "predict",
                model,
                "--data",
                folder.Write("new.csv", Lines("a,b,y", part)),
                "--learn",
                "--save",
                folder["now.json"]
            );

        JObject whole = Learned(run, rows);
        Learned(run, rows[..200]);
        JObject secondHalf = Learned(folder["now.json"], rows[200..]);

        int first = Array.FindIndex(rows, row => row.EndsWith("late", StringComparison.Ordinal));
        AssertSays($"{whole["notices"]}", $"'late', first on line {first + 2}");
        Assert.All(whole["rows"]!.Take(first + 1), row => Assert.Equal(0, (double)row.Last!));
        Assert.Equal(whole["rows"]!.Skip(200), secondHalf["rows"]!, JToken.EqualityComparer);
        Assert.All(secondHalf["score"]!["recall"]!.Values(), recall => Assert.InRange((double)recall, 0.7, 1));
    }

    [Fact]
    public void ClassGrowth_AnyModel_KeepsTheOddsOfItsClasses()
    {
        Model model = Model.Load(Evolved(Synthetic.Mixed(100, 1))).ToSingleNetwork();
        double[] row = [500, 1, 18_400];

        double[] before = model.Predict(row);
        double[] after = ClassGrowth.Add(model, 0, "maize").Predict(row);

        Assert.Equal(before, after[..3].Select(share => share / (1 - after[3])), (one, other) =>
            Math.Abs(one - other) < 1e-5
        );
    }

    public void Dispose() => folder.Dispose();

    private static string Line(int rows, int seed, double offset = 0) =>
        MadeUp.Csv("a,b,y", rows, seed, random =>
            (10 * random.NextDouble(), 10 * random.NextDouble()) is var (a, b) ? [a, b, offset + (3 * a) + b] : []
        ) + "\n";

    private string Evolved(string table, params string[] flags) =>
        Evolve(folder, "run", ["--data", folder.Write("rows.csv", table), .. Brief, .. flags]);
}
