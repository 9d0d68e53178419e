using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

/// <summary>Each sequence of a stream has its own lags, scale and memory.</summary>
public sealed class SequenceTests : IDisposable
{
    private const int Days = 300;
    private static readonly string[] Quick = ["--stream", "--generations", "1", "--population", "8", .. FewFinalists];
    private static readonly Dictionary<string, double> Sizes = new()
    {
        ["mall"] = 50_000,
        ["kiosk"] = 0.5,
        ["corner"] = 80,
    };

    private readonly Scratch folder = new();

    [Theory]
    [InlineData("0")]
    [InlineData("2")]
    public void Shops_InBlocksOrInterleaved_EachGetTheirOwnForecast(string lags)
    {
        string Search(bool interleaved) =>
            Evolve(
                folder,
                $"run{interleaved}",
                ["--data", Shops("first", 0, Days, interleaved), "--sequence", "shop", "--lags", lags, .. Quick]
            );
        string[] Sorted(string run, bool interleaved) =>
            [
                .. Predict(run, Shops("next", Days, 5, interleaved), "--keep", "shop,date", "--learn")[1..]
                    .Order(StringComparer.Ordinal),
            ];

        string[] ofBlocks = Sorted(Search(interleaved: false), interleaved: false);

        Assert.Equal(ofBlocks, Sorted(Search(interleaved: true), interleaved: true));
        Assert.All(ofBlocks.Select(line => line.Split(',')), row =>
            Assert.InRange(Number(row[2]) / Sizes[row[0]], 0.85, 1.15)
        );
    }

    [Fact]
    public void Shops_SavedBetweenTwoFiles_GoOnAsIfThoseWereOne()
    {
        string run = Evolve(
            folder,
            "run",
            ["--data", Shops("first", 0, Days), "--sequence", "shop", "--lags", "1", .. Quick]
        );

        string[] whole = Predict(run, Shops("whole", Days, 40), "--learn");
        string[] first = Predict(run, Shops("early", Days, 15), "--learn", "--save", folder["now.json"]);
        string[] second = Predict(folder["now.json"], Shops("late", Days + 15, 25), "--learn");

        Assert.Equal(whole, (string[])[.. first, .. second[1..]]);
    }

    [Fact]
    public void Shop_ThatIsNewOrLate_IsNamed()
    {
        string run = Evolve(
            folder,
            "run",
            ["--data", Shops("first", 0, Days), "--sequence", "shop", "--lags", "1", .. Quick]
        );
        string rows = folder.Write(
            "new.csv",
            $"date,shop\n{Day(Days)},MALL\n{Day(Days + 9)},kiosk\n{Day(Days)},stall\n"
        );

        string notices = $"{Json("predict", run, "--data", rows)["notices"]}";

        Assert.Contains("does not know 1 sequence ('stall')", notices, StringComparison.Ordinal);
        Assert.Contains(
            "The rows of 'kiosk' do not follow on: they start 10 days after",
            notices,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Export_OfAShop_HasItsScale()
    {
        string run = Evolve(
            folder,
            "run",
            ["--data", Shops("first", 0, Days), "--sequence", "shop", "--lags", "1", .. Quick]
        );
        string[] export = ["export", run, "--format", "csharp", "--out", folder["model.cs"]];
        Model model = Model.Load(run);
        model.EnterSequence("kiosk");

        Assert.Contains("right only for 'mall'", Run(export).Log, StringComparison.Ordinal);
        AssertRefused("no sequence 'stall'", [.. export, "--sequence", "stall"]);
        Assert.Equal(0, Run([.. export, "--sequence", "kiosk"]).Code);
        Assert.Equal(Reports.Export.CSharp(model, "EvolvedModel"), File.ReadAllText(folder["model.cs"]));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Machines_ThatTakeTurns_EachRememberTheirOwnRows(bool areDated)
    {
        const int Rows = 1500;
        const int Delay = 5;
        static double Input(int machine, int row) =>
            Math.Round(SeededRandom.For(row, Purpose.Samples, machine).NextNormal(), 2);
        string Write(string name, IEnumerable<(int Machine, int Row)> rows) =>
            folder.Write(
                name,
                Reading.Lines(
                    "date,machine,x,y",
                    rows.Select(at =>
                        FormattableString.Invariant(
                            $"{Day(at.Row)},m{at.Machine},{Input(at.Machine, at.Row)},{Input(at.Machine, at.Row - Delay)}"
                        )
                    )
                )
            );
        (int Machine, int Row)[] next = [.. Enumerable.Range(0, 3 * Delay).Select(at => (at % 3, Rows + (at / 3)))];
        string first = Write("first.csv", Enumerable.Range(0, 3 * Rows).Select(at => (at / Rows, at % Rows)));
        (RowEncoder encoder, RawTable rows) = DataProblems.Prepare(
            TableReader.Read(first, new ReadOptions()),
            new ColumnChoices(Sequence: "machine", Ignore: areDated ? null : "date") { IsStream = true },
            []
        );

        Problem problem = DataProblems.Create(encoder, rows, custom: null);
        var delayed = new Link(Array.FindIndex(encoder.Features, feature => feature.Name == "x"), problem.OutputIds[0])
        {
            Delay = Delay,
        };
        var genome = new Genome(problem.Terminals(), [delayed], new LearningGenes { Rate = 0.02 });
        Fit fit = problem.Train(genome, new TrainingPlan(1, rows.Rows, Stage.Final));
        ModelAssembly
            .Assemble(problem, [(fit.Learner!, 1)], Member.OneTrial(fit.Learner!, 0))
            .Save(folder["model.json"]);

        // A memory that was lost at each turn would leave 4% of the rows unexplained.
        Assert.InRange(fit.Error, 0, 0.02);
        foreach (
            string[] flags in (string[][])
                [
                    [],
                    ["--single"],
                ]
        )
        {
            IEnumerable<double> answers = Predict(folder["model.json"], Write("next.csv", next), flags)[1..]
                .Select(Number);
            Assert.All(next.Zip(answers), row =>
                Assert.Equal(Input(row.First.Machine, row.First.Row - Delay), row.Second, tolerance: 0.15)
            );
        }
    }

    [Fact]
    public void Rows_WithoutATarget_StillFeedTheLags()
    {
        var random = new SeededRandom(1);
        double[] inputs = [.. Enumerable.Range(0, 2000).Select(_ => Math.Round(random.NextNormal(), 2))];
        string Row(double last, double input) =>
            $"{Words.Exact(input)},{(random.Chance(0.3) ? "" : Words.Exact(3 * last))}";
        string rows = folder.Write("holes.csv", Reading.Lines("x,y", inputs.Zip(inputs.Skip(1), Row)));

        string run = Evolve(folder, "run", ["--data", rows, "--lags", "1", .. Quick]);

        Assert.InRange((double)Json("inspect", run)["model"]!["estimate"]!["rmse"]!, 0, 0.4);
        Assert.InRange((double)Json("explain", run)["estimate"]!["rmse"]!, 0, 0.05);
    }

    public void Dispose() => folder.Dispose();

    private static string Day(int day) => Spellings.Of(new DateOnly(2020, 1, 1).AddDays(day));

    private string Shops(string name, int firstDay, int days, bool interleaved = true)
    {
        IEnumerable<(int Day, string Line)> rows =
            from shop in Sizes.Index()
            from day in Enumerable.Range(firstDay, days)
            let sales = shop.Item.Value * (1 + (0.03 * SeededRandom.For(day, Purpose.Samples, shop.Index).NextNormal()))
            select (day, $"{Day(day)},{shop.Item.Key},{Words.Exact(sales)}");
        return folder.Write(
            $"{name}.csv",
            Reading.Lines("date,shop,sales", rows.OrderBy(row => interleaved ? row.Day : 0).Select(row => row.Line))
        );
    }
}
