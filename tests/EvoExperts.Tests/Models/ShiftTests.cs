using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

/// <summary>Streams whose target, twice a slow input with noise of 0.1, is changed from some row on.</summary>
public sealed class ShiftTests : IDisposable
{
    private const int SearchedRows = 1000;
    private const int ChangedRow = 60;

    private readonly Scratch folder = new();
    private readonly (double X, double Y)[] rows;

    public ShiftTests()
    {
        var random = new SeededRandom(1);
        IEnumerable<double> inputs = Enumerable
            .Range(0, SearchedRows + 200)
            .Select(row => Math.Sin(row / 7.0) + (0.2 * random.NextNormal()));
        rows = [.. inputs.Select(x => (x, 5 + (2 * x) + (0.1 * random.NextNormal())))];
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void PredictLearn_ALastingShift_IsFollowedWithinAFewRows(int lags)
    {
        string run = Search(lags);
        foreach ((double offset, double factor) in new[] { (100.0, 1.0), (-100, 1), (-4, 1), (0, 10), (0, 0.1) })
        {
            double[] errors = Errors(run, (row, y) => row < ChangedRow ? y : offset + (factor * y));

            Assert.InRange(Rmse(errors[(ChangedRow + 6)..(ChangedRow + 40)]) / factor, 0, 0.9);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void PredictLearn_OneWildTarget_IsShruggedOff(int lags)
    {
        string run = Search(lags);
        foreach (double wild in new[] { 40, -40, 1e9 })
        {
            double[] errors = Errors(run, (row, y) => row == ChangedRow ? wild : y);

            Assert.InRange(Rmse(errors[(ChangedRow + 1)..(ChangedRow + 20)]), 0, 0.3);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void PredictLearn_AGlitchOfTwoRowsOrAWildInput_LeavesNoTrace(int lags)
    {
        const int LoneSpike = 150;
        string run = Search(lags);
        double[] glitch = Errors(run, (row, y) => row is ChangedRow or ChangedRow + 1 or LoneSpike ? 9999 : y);
        rows[SearchedRows + ChangedRow].X = 1e6;
        double[] afterInput = Errors(run, (_, y) => y);

        Assert.InRange(Rmse([.. glitch[(ChangedRow + 10)..LoneSpike], .. glitch[(LoneSpike + 1)..]]), 0, 0.3);
        Assert.InRange(Rmse(afterInput[(ChangedRow + 10)..]), 0, 0.4);
    }

    [Fact]
    public void PredictLearn_OneOfTwoTargetsMissing_StillFollowsTheOther()
    {
        string Csv(IEnumerable<FormattableString> lines) =>
            folder.Write("two.csv", Reading.Lines("x,a,b", lines.Select(FormattableString.Invariant)));

        string first = Csv(rows[..SearchedRows].Select(row => (FormattableString)$"{row.X},{row.Y},{-row.Y}"));
        string run = Evolve(folder, "run", ["--data", first, "--stream", "--target", "a,b", .. Brief]);
        string later = Csv(rows[SearchedRows..].Select(row => (FormattableString)$"{row.X},{row.Y + 3},"));
        double last = Number(Predict(run, later, "--learn")[^1].Split(',')[0]);

        Assert.Equal(rows[^1].Y + 3, last, tolerance: 0.6);
    }

    [Fact]
    public void PredictLearn_AStream_IsHeldAgainstRepeatingTheLastTarget()
    {
        string run = Search(lags: 0);
        JObject won = Json("predict", run, "--learn", "--data", Write(rows[SearchedRows..]));
        Outcome lost = Run(
            "predict",
            run,
            "--learn",
            "--data",
            Write([.. rows[SearchedRows..].Select(row => (row.X, 5.0))])
        );
        double[] changes = [.. rows[SearchedRows..].Zip(rows[(SearchedRows + 1)..], (last, next) => next.Y - last.Y)];

        Assert.Equal(Rmse(changes), (double)won["repeatScore"]!["rmse"]!, 1e-9);
        Assert.Empty(won["notices"]!);
        Reading.AssertSays(lost.Log, "Repeating the last target: RMSE 0.", "did worse than repeating");
    }

    [Fact]
    public void Votes_AMemberThatFallsBehind_LosesItsSayAndWinsItBack()
    {
        Votes votes = Votes.Even(2);
        void Note(double first, double second)
        {
            for (int row = 0; row < 600; row++)
                votes.Note([first, second]);
        }

        Note(0.2, 0.4);
        Assert.Equal((1, true), (votes.ShareOf(0), votes.ShareOf(1) < 0.01));
        Note(0.4, 0.2);
        Assert.Equal((true, 1), (votes.ShareOf(0) < 0.02, votes.ShareOf(1)));
    }

    [Fact]
    public void Timetable_HourlyDates_HasOneInputOnForEachHour()
    {
        double[] days = [.. Enumerable.Range(0, 100).Select(hour => 20_000 + (hour / 24.0))];
        Feature[] hours = [.. Timetable.For("t", 0, days)];

        Assert.Equal(24, hours.Length);
        Assert.All(days.Index(), day =>
            Assert.Same(hours[day.Index % 24], Assert.Single(hours, hour => hour.Apply([day.Item], default) > 0.01))
        );
    }

    public void Dispose() => folder.Dispose();

    private static double Rmse(double[] errors) => Math.Sqrt(errors.Average(error => error * error));

    private double[] Errors(string run, Func<int, double, double> changed)
    {
        (double X, double Y)[] later = [.. rows[SearchedRows..].Select((row, at) => (row.X, changed(at, row.Y)))];
        return [.. Predict(run, Write(later), "--learn")[1..].Zip(later, (answer, row) => Number(answer) - row.Y)];
    }

    private string Search(int lags) =>
        Evolve(
            folder,
            "run",
            "--data",
            Write(rows[..SearchedRows]),
            "--stream",
            "--lags",
            $"{lags}",
            "--generations",
            "2",
            "--population",
            "12",
            "--max-parameters",
            "300"
        );

    private string Write((double X, double Y)[] some) =>
        folder.Write(
            "rows.csv",
            Reading.Lines("x,y", some.Select(row => $"{Words.Exact(row.X)},{Words.Exact(row.Y)}"))
        );
}
