using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

/// <summary>Two shops of very different sizes, whose sales grow and follow the week.</summary>
public sealed class GrowingShops : IDisposable
{
    public const int Days = 210;
    public const int Horizon = 10;
    public static readonly string[] Names = ["west", "east"];
    public static readonly string[] Quick = ["--stream", "--generations", "1", "--population", "6", .. FewFinalists];

    public GrowingShops() =>
        Run = Evolve(
            Folder,
            "run",
            [
                "--data",
                Write("first", 0, Days),
                "--test",
                Write("test", Days, 3 * Horizon),
                "--sequence",
                "shop",
                "--horizon",
                $"{Horizon}",
                .. Quick,
            ]
        );

    public string Run { get; }

    internal Scratch Folder { get; } = new();

    public static double SizeOf(string shop) => shop == "west" ? 1000 : 1;

    public static double Law(string shop, int day) => SizeOf(shop) * (50 + (0.5 * day) + (day % 7 == 3 ? 20 : 0));

    public static string Day(int day) => Spellings.Of(new DateOnly(2023, 1, 1).AddDays(day));

    public string Write(string name, int firstDay, int days, double factor = 1)
    {
        IEnumerable<string> rows =
            from shop in Names
            from day in Enumerable.Range(firstDay, days)
            let noise = 0.5 * SizeOf(shop) * SeededRandom.For(day, Purpose.Samples, shop[0]).NextNormal()
            select $"{Day(day)},{shop},{Words.Exact(factor * (Law(shop, day) + noise))}";
        return Folder.Write($"{name}.csv", Reading.Lines("date,shop,sales", rows));
    }

    public void Dispose() => Folder.Dispose();
}

public sealed class HorizonTests(GrowingShops shops) : IClassFixture<GrowingShops>
{
    private const int Days = GrowingShops.Days;
    private const int Horizon = GrowingShops.Horizon;

    [Fact]
    public void Forecast_WithoutData_CarriesOnEachShopsTrendAndWeek()
    {
        JObject forecast = Json("predict", shops.Run, "--horizon", $"{Horizon}");

        (string Shop, int Day)[] due =
        [
            .. GrowingShops.Names.SelectMany(shop => Enumerable.Range(Days, Horizon).Select(day => (shop, day))),
        ];
        Assert.Equal(["shop", "date", "prediction"], forecast["columns"]!.Values<string>());
        Assert.Equal(
            due.Select(row => $"{row.Shop} {GrowingShops.Day(row.Day)}"),
            forecast["rows"]!.Select(row => $"{row[0]} {row[1]}")
        );
        Assert.All(
            due.Zip(forecast["rows"]!, (row, answer) =>
                ((double)answer[2]! - GrowingShops.Law(row.Shop, row.Day)) / GrowingShops.SizeOf(row.Shop)
            ),
            miss => Assert.InRange(miss, -1.5, 1.5)
        );
        Assert.Empty(forecast["notices"]!);
    }

    [Fact]
    public void Scores_AreInTheUsersUnits_BesideTheLastSeason()
    {
        JToken model = Json("inspect", shops.Run)["model"]!;
        JObject backtest = Json("predict", shops.Run, "--data", shops.Folder["test.csv"], "--learn");

        // The larger shop has a noise of 500, and grows by 3,500 a week.
        Assert.InRange((double)model["estimate"]!["rmse"]!, 300, 800);
        Assert.InRange((double)model["baselines"]!["constant"]!["rmse"]!, 2500, 4500);
        Assert.Equal((double)model["test"]!["rmse"]!, (double)backtest["score"]!["rmse"]!);
        Assert.InRange((double)backtest["repeatScore"]!["rmse"]!, 2500, 4500);
        Assert.Contains("repeating the last 7 rows", Run("inspect", shops.Run).Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Backtest_SeesNoTargetOfItsWindow_AndASavedModelGoesOn()
    {
        IEnumerable<double> Answers(JObject result) => result["rows"]!.Select(row => (double)row.Last!);
        JObject Learn(string model, string data) =>
            Json("predict", model, "--data", data, "--learn", "--save", shops.Folder["now.json"]);

        double[] future = [.. Answers(Json("predict", shops.Run, "--horizon", $"{Horizon}"))];
        double[][] both = [.. Answers(Learn(shops.Run, shops.Write("both", Days, 2 * Horizon))).Chunk(Horizon)];

        Assert.Equal(future, Answers(Learn(shops.Run, shops.Write("doubled", Days, Horizon, factor: 2))));
        Assert.Equal(future, Answers(Learn(shops.Run, shops.Write("early", Days, Horizon))));
        Assert.Equal(
            [.. both[1], .. both[3]],
            Answers(Json("predict", shops.Folder["now.json"], "--horizon", $"{Horizon}"))
        );
    }

    [Fact]
    public void Rows_AfterAGap_AreForecastForTheirOwnDay()
    {
        JObject all = Json("predict", shops.Run, "--horizon", $"{Horizon}");

        JObject late = Json("predict", shops.Run, "--data", shops.Write("late", Days + 3, 1));

        Assert.Equal((double)all["rows"]![3]![2]!, (double)late["rows"]![0]![0]!);
        Assert.Empty(late["notices"]!);
    }

    [Fact]
    public void Rows_ThatOverlapOrFillInLater_DoNotShiftTheSeason()
    {
        double[] Forecast(string model, params string[] flags) =>
            [.. Json(["predict", model, .. flags])["rows"]!.Select(row => (double)row.Last!)];
        string blanks = shops.Folder.Write(
            "blanks.csv",
            $"date,shop,sales\n{GrowingShops.Day(Days)},west,\n{GrowingShops.Day(Days + 1)},west,\n"
        );
        double[] expected = Forecast(shops.Run, "--horizon", $"{Horizon}")[..Horizon];

        Forecast(shops.Run, "--data", blanks, "--learn", "--save", shops.Folder["blanks.json"]);

        Assert.Equal(
            expected,
            Forecast(shops.Run, "--data", shops.Write("overlap", Days - 4, 4 + Horizon))[4..(4 + Horizon)]
        );
        Assert.Equal(
            expected,
            Forecast(shops.Folder["blanks.json"], "--data", shops.Write("filled", Days, Horizon), "--learn")[..Horizon]
        );
    }

    [Fact]
    public void WorkingDays_WithAStrayACorrectedAndAnUndatedRow_RepeatTheirWeek()
    {
        // The first is a Sunday.
        IEnumerable<string> days = Enumerable
            .Range(0, 138)
            .Where(day => day % 7 is > 0 and < 6 || day == 132)
            .Select(day => $"{GrowingShops.Day(day)},{day % 7}");
        string rows = shops.Folder.Write(
            "week.csv",
            Reading.Lines(
                "date,y",
                [.. days.SkipLast(1), $"{GrowingShops.Day(137)},4.01", $"{GrowingShops.Day(137)},4", ",5"]
            )
        );
        string run = Evolve(shops.Folder, "week", ["--data", rows, "--horizon", "5", .. GrowingShops.Quick]);

        JToken forecast = Json("predict", run, "--horizon", "5")["rows"]!;

        Assert.Equal(Enumerable.Range(141, 5).Select(GrowingShops.Day), forecast.Select(row => (string)row[0]!));
        Assert.All(forecast.Index(), row => Assert.Equal(row.Index + 1, (double)row.Item[1]!, tolerance: 0.1));
    }

    [Fact]
    public void Intervals_OfARandomWalk_HoldAndWidenWithEachStep()
    {
        var random = new SeededRandom(1);
        double level = 0;
        string[] walk = [.. Enumerable.Range(0, 5000).Select(_ => Words.Exact(level += random.NextNormal()))];
        string run = Evolve(
            shops.Folder,
            "walk",
            [
                "--data",
                shops.Folder.Write("walk.csv", Reading.Lines("y", walk[..1000])),
                "--horizon",
                "4",
                .. GrowingShops.Quick,
            ]
        );
        string rest = shops.Folder.Write("rest.csv", Reading.Lines("y", walk[1000..]));

        double[][] rows =
        [
            .. Predict(run, rest, "--learn", "--interval", "0.9", "--keep", "y")[1..]
                .Select(line => line.Split(',').Select(Number).ToArray()),
        ];

        Assert.All(rows.Index().GroupBy(row => 1 + (row.Index % 4), row => row.Item), step =>
        {
            Assert.Equal(0.9, step.Average(row => row[2] <= row[0] && row[0] <= row[3] ? 1.0 : 0), tolerance: 0.05);
            Assert.InRange(step.Average(row => row[3] - row[2]) / (2 * 1.645 * Math.Sqrt(step.Key)), 0.85, 1.2);
        });
        AssertRefused("for 4 rows ahead, and 5 were", "predict", run, "--horizon", "5", "--interval", "0.9");
        AssertRefused("for 4 rows ahead", "predict", run, "--data", rest, "--interval", "0.9");

        Model model = Model.Load(run);
        for (int step = 0; step < 4; step++)
        {
            Assert.Single(model.Interval(0.9));
            model.MoveOn();
        }

        Assert.Throws<InputException>(() => model.Interval(0.9));
    }

    [Fact]
    public void Library_Forecasts_AsTheToolDoesAndStaysWhereItIs()
    {
        Model model = Model.Load(shops.Run);
        PredictResult forecast = new TablePredictor(model).Forecast();

        model.EnterSequence("west");

        Assert.Equal(GrowingShops.Names, model.Sequences);
        Assert.Equal(Run("predict", shops.Run, "--horizon", $"{Horizon}").Output, forecast.ToString());
        Assert.Equal(forecast.Answers[2], model.Predict(model.ValueOf("date", GrowingShops.Day(Days + 2))));
        Assert.Equal(forecast.Answers[0], model.Predict(model.ValueOf("date", GrowingShops.Day(Days))));
    }

    [Fact]
    public void Forecast_BeyondTheHorizon_SaysSo() =>
        Assert.Contains(
            "searched for 10 rows ahead",
            $"{Json("predict", shops.Run, "--horizon", "11")["notices"]}",
            StringComparison.Ordinal
        );

    [Fact]
    public void Series_OfOneColumn_IsForecastByAModelWithLagsToo()
    {
        string Series(string name, int first, int rows) =>
            shops.Folder.Write(
                name,
                Reading.Lines(
                    "y",
                    Enumerable.Range(first, rows).Select(row => Words.Exact((2 * row) + (0.1 * Math.Sin(row))))
                )
            );
        string run = Evolve(
            shops.Folder,
            "lagged",
            ["--data", Series("series.csv", 0, 400), "--lags", "1", .. GrowingShops.Quick]
        );

        double[] future = [.. Json("predict", run, "--horizon", "4")["rows"]!.Select(row => (double)row[0]!)];
        double[] backtest =
        [
            .. Predict(run, Series("next.csv", 400, 8), "--learn", "--horizon", "4")[1..].Select(Number),
        ];

        Assert.Equal(future, backtest[..4]);
        Assert.All(backtest.Index(), row => Assert.Equal(2 * (400 + row.Index), row.Item, tolerance: 1));
    }

    [Fact]
    public void Horizon_ThatCannotBe_IsRefusedWithItsCause()
    {
        string[] evolve = ["evolve", "--data", shops.Folder["first.csv"], "--out", shops.Folder["refused"]];
        string withInputs = Evolve(
            shops.Folder,
            "inputs",
            ["--data", shops.Folder.Write("mixed.csv", Synthetic.Mixed(100, seed: 1)), .. GrowingShops.Quick]
        );

        AssertRefused("--horizon needs --stream", [.. evolve, "--horizon", "5"]);
        AssertRefused(
            "its longest sequence has 210",
            [.. evolve, "--stream", "--sequence", "shop", "--horizon", "120"]
        );
        AssertRefused("'shop' holds classes", [.. evolve, "--stream", "--target", "shop", "--horizon", "5"]);
        AssertRefused("give it the coming rows with --data", "predict", withInputs, "--horizon", "5");
        AssertRefused(
            "an export does not keep",
            "export",
            shops.Run,
            "--format",
            "onnx",
            "--out",
            shops.Folder["model.onnx"]
        );
    }
}
