using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

public sealed class DatedStreamTests : IDisposable
{
    private const int Days = 600;
    private static readonly string[] Lagged =
    [
        "--stream",
        "--lags",
        "2",
        "--generations",
        "1",
        "--population",
        "8",
        .. FewFinalists,
    ];

    private readonly Scratch folder = new();

    [Fact]
    public void NewRows_InAnyOrder_GetTheSameAnswersAndANoticeUnlessTheyFollowOn()
    {
        string Walk(string name, IEnumerable<int> days) => Write(name, days, day => $"{day + Math.Sin(day):0.00}", "y");
        string run = Evolve(folder, "run", ["--data", Walk("first", Enumerable.Range(0, Days).Reverse()), .. Lagged]);
        string NoticesOf(int firstDay) =>
            $"{Json("predict", run, "--data", Walk("new", Enumerable.Range(firstDay, 5)), "--learn")["notices"]}";

        string[] inOrder = Predict(run, Walk("next", [Days, Days + 1, Days + 2]), "--learn")[1..];
        string[] mixed = Predict(run, Walk("mixed", [Days + 2, Days, Days + 1, Days]), "--learn")[1..];

        Assert.Equal(Days, Number(inOrder[0]), tolerance: 3);
        Assert.Equal([inOrder[2], inOrder[0], inOrder[1], inOrder[0]], mixed);
        Assert.DoesNotContain("seen", NoticesOf(Days), StringComparison.Ordinal);
        Assert.Contains("do not follow on: they start 31 days after", NoticesOf(Days + 30), StringComparison.Ordinal);
        Assert.Contains("no later in 2 rows (lines 2 to 3)", NoticesOf(Days - 2), StringComparison.Ordinal);
    }

    [Fact]
    public void Peaks_OnFlaggedDays_AreForecastAndLearned()
    {
        string Sales(string name, IEnumerable<int> days) =>
            Write(name, days, day => $"{(day % 31 == 7 ? 1 : 0)},{(day % 31 == 7 ? 50 : 0) + (day % 3)}", "promo,y");
        string run = Evolve(folder, "run", ["--data", Sales("first", Enumerable.Range(0, Days)), .. Lagged]);

        JObject learned = Json("predict", run, "--data", Sales("next", Enumerable.Range(Days, 31)), "--learn");

        Assert.InRange(learned["rows"]!.Max(row => (double)row[0]!), 42, 58);
        Assert.DoesNotContain("Did not learn", $"{learned["notices"]}", StringComparison.Ordinal);
    }

    [Fact]
    public void Series_ThatIsMostlyZero_GetsItsMean()
    {
        var random = new SeededRandom(1);
        string Sales(string name, IEnumerable<int> days) =>
            Write(name, days, _ => $"{(random.Chance(0.1) ? 10 + random.Next(11) : 0)}", "y");
        string run = Evolve(folder, "run", ["--data", Sales("first", Enumerable.Range(0, Days)), .. Lagged]);

        Assert.InRange(Predict(run, Sales("next", Enumerable.Range(Days, 50)))[1..].Average(Number), 1, 2.1);
    }

    public void Dispose() => folder.Dispose();

    private string Write(string name, IEnumerable<int> days, Func<int, FormattableString> cells, string header)
    {
        string Row(int day) =>
            $"{Spellings.Of(new DateOnly(2020, 1, 1).AddDays(day))},{FormattableString.Invariant(cells(day))}";
        return folder.Write($"{name}.csv", Reading.Lines($"date,{header}", days.Select(Row)));
    }
}
