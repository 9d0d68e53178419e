using CsCheck;
using static EvoExperts.Tests.Reading;

namespace EvoExperts.Tests;

/// <summary>How a stream's training file is put in order, and which of its peaks are believed.</summary>
public sealed class TimeOrderTests
{
    private const int Days = 200;
    private static readonly DateTime Start = new(2024, 1, 1);

    [Fact]
    public void Rows_InAnyOrderAndWithCopies_AreLearnedOnceAndInTime() =>
        Property.Holds(
            Gen.Int[0, Days - 1]
                .Array[0, 30]
                .SelectMany(copies => Gen.Shuffle((int[])[.. Enumerable.Range(0, Days), .. copies])),
            times: 20,
            days =>
                Assert.Equal(
                    Enumerable.Range(0, Days).Select(day => (double)day),
                    Stream("date,y", days.Select(Dated)).Rows.Targets[0]
                )
        );

    [Fact]
    public void Rows_NewestFirstWithSeveralADay_AreTurnedRound()
    {
        Reading read = Stream("date,y", Enumerable.Range(0, Days).Reverse().Select(row => $"{Day(row / 4)},{row}"));

        Assert.Equal(Enumerable.Range(0, Days).Select(row => (double)row), read.Rows.Targets[0]);
        Assert.Contains(read.Notices, notice =>
            notice.StartsWith("The newest rows by 'date'", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Rows_ThroughTheEndOfSummerTime_KeepTheirOrder()
    {
        string Quarter(int row) => $"{Start.AddMinutes(15 * (row < 100 ? row : row - 4)):yyyy-MM-dd HH:mm},{row}";

        Assert.Equal(
            Enumerable.Range(0, Days).Select(row => (double)row),
            Stream("time,y", Enumerable.Range(0, Days).Select(Quarter)).Rows.Targets[0]
        );
    }

    [Fact]
    public void Series_ThatShareTheirDates_AreOrderedOnlyOnceTheyAreToldApart()
    {
        string[] inBlocks =
        [
            .. Enumerable.Range(0, Days).Select(row => $"{Day(row % 100)},{(row < 100 ? "north" : "south")},{row}"),
        ];
        double[] rising = [.. Enumerable.Range(0, Days).Select(row => (double)row)];

        Reading asOne = Stream("date,shop,y", inBlocks);
        Reading interleaved = Stream("date,shop,y", inBlocks.Order(StringComparer.Ordinal), new(Sequence: "shop"));

        Assert.Equal(rising, asOne.Rows.Targets[0]);
        Assert.Contains(asOne.Notices, notice => notice.Contains("--sequence", StringComparison.Ordinal));
        Assert.Equal(rising.OrderBy(row => row % 100), interleaved.Rows.Targets[0]);
    }

    [Fact]
    public void Use_OfTheTimeColumn_KeepsTheFilesOrder() =>
        Assert.Equal(
            Days - 1,
            Stream("date,y", Enumerable.Range(0, Days).Reverse().Select(Dated), new(Use: "date")).Rows.Targets[0][0]
        );

    [Fact]
    public void Gap_InRegularDates_IsNamed() =>
        Assert.Contains(
            Stream("date,y", Enumerable.Range(0, Days).Where(day => day is < 50 or >= 60).Select(Dated)).Notices,
            notice => notice.Contains("1 gap; the longest is 11 days, before line 52", StringComparison.Ordinal)
        );

    [Theory]
    [InlineData("year", true)]
    [InlineData("weight", false)]
    public void Numbers_ThatCountTime_PutTheRowsInOrder(string name, bool isTime) =>
        Assert.Equal(
            isTime ? 0 : Days - 1,
            Stream($"{name},y", Enumerable.Range(0, Days).Reverse().Select(row => $"{1800 + row},{row}")).Rows.Targets[
                0
            ][0]
        );

    [Theory]
    [InlineData("{0}Q{1}", 4)]
    [InlineData("Q{1} {0}", 4)]
    [InlineData("{0}{1:00}", 12)]
    [InlineData("{0}{1:00}", 52)]
    [InlineData("{0}-W{1:00}", 52)]
    public void Periods_NewestFirst_AreReadAsRegularDates(string format, int inAYear)
    {
        string Row(int row) => $"{string.Format(null, format, 1950 + (row / inAYear), 1 + (row % inAYear))},{row}";

        Reading read = Stream("period,y", Enumerable.Range(0, Days).Reverse().Select(Row));

        Assert.Equal(0, read.Rows.Targets[0][0]);
        Assert.True(read.Schema.Time is { IsCount: false, IsRegular: true });
    }

    [Theory]
    [InlineData("date,hour")]
    [InlineData("year,month")]
    public void Rows_ThatShareATime_AreOrderedByTheSmallerOne(string header)
    {
        IEnumerable<int> newestFirst = Enumerable.Range(0, Days).OrderByDescending(row => row / 10);
        string Row(int row) => $"{(header[0] == 'd' ? Day(row / 10) : 2000 + (row / 10))},{row % 10},{row}";

        Assert.Equal(
            Enumerable.Range(0, Days).Select(row => (double)row),
            Stream($"{header},y", newestFirst.Select(Row)).Rows.Targets[0]
        );
    }

    [Fact]
    public void Dates_ThatWereRescaledToNumbers_AreNoTime() =>
        Assert.Null(
            Stream(
                "date,hour,y",
                Enumerable.Range(0, Days).Select(row => $"{Words.Exact(row / 10 / 64.0)},{row % 10},{row}")
            ).Schema.Time
        );

    [Fact]
    public void Durations_NamedTime_KeepTheFilesOrder() =>
        Assert.Null(Stream("time,y", Enumerable.Range(0, Days).Select(row => $"{Noise(row)},{row}")).Schema.Time);

    [Theory]
    [InlineData("working days", "2024-10-07 2024-10-08")]
    [InlineData("ends of months", "2040-08-31 2040-09-30")]
    [InlineData("the 28th", "2039-03-28 2039-04-28")]
    [InlineData("quarters", "2074-01-01 2074-04-01")]
    [InlineData("office hours", "2024-01-30 09:00:00 2024-01-30 10:00:00")]
    public void Rows_WithARhythm_HaveNoGapsAndKnowWhenTheNextAreDue(string rhythm, string due)
    {
        (int rows, Func<int, DateTime> TimeOf) = rhythm switch
        {
            "working days" => (Days, row => Start.AddDays((row / 5 * 7) + (row % 5))),
            "ends of months" => (Days, row => Start.AddMonths(row).AddDays(-1)),
            "the 28th" => (182, row => Start.AddMonths(row).AddDays(27)),
            "quarters" => (Days, row => Start.AddMonths(3 * row)),
            _ => (29 * 8, (Func<int, DateTime>)(row => Start.AddDays(row / 8).AddHours(9 + (row % 8)))),
        };

        Reading read = Stream("date,y", Enumerable.Range(0, rows).Select(row => $"{TimeOf(row):s},{Noise(row)}"));

        TimeColumn time = read.Schema.Time!;
        Assert.Empty(read.Notices);
        Assert.Equal(due, string.Join(' ', time.After(read.Rows.Inputs[0][^1]).Take(2).Select(time.Format)));
    }

    [Theory]
    [InlineData(0, Days - 2)]
    [InlineData(3, Days)]
    public void LastRows_WithoutTargets_AreStillToComeUnlessTheStreamHasSuchHoles(int hole, int kept)
    {
        bool IsEmpty(int day) => day >= Days - 2 || (day >= 50 && day < 50 + hole);

        Reading read = Stream(
            "date,y",
            Enumerable.Range(0, Days).Select(day => IsEmpty(day) ? $"{Day(day)}," : Dated(day))
        );

        Assert.Equal(kept, read.Rows.Rows);
    }

    [Theory]
    [InlineData(2, true, 500, true)]
    [InlineData(2, false, 500, false)]
    [InlineData(5, false, 500, true)]
    [InlineData(5, false, -999, false)]
    public void Peaks_AreKeptIfAnInputExplainsThemOrTheyRecur(int peaks, bool areFlagged, double height, bool areKept)
    {
        const int Rows = 1000;
        bool IsPeak(int row) => row % 150 == 100 && row / 150 < peaks;
        string Row(int row) =>
            $"{Noise(row)},{((areFlagged ? IsPeak(row) : row % 2 == 0) ? 1 : 0)},{(IsPeak(row) ? Words.Exact(height) : Noise(-row))}";

        Reading read = Stream("x,flag,y", Enumerable.Range(0, Rows).Select(Row));

        Assert.Equal(
            (areKept, areKept ? Rows : Rows - peaks),
            (read.Target.HasPeaks, read.Rows.Targets[0].Count(double.IsFinite))
        );
    }

    [Fact]
    public void Peaks_FromTheFirstRowsOn_AreKnownAsSuchButExcuseNoSlip()
    {
        string Row(int row) => $"{Noise(row)},{(row == 500 ? "50000" : row % 100 == 3 ? "50" : Noise(-row))}";

        Reading read = Stream("x,y", Enumerable.Range(0, 1000).Select(Row));

        Assert.True(read.Target.HasPeaks);
        Assert.Equal(500, Assert.Single(read.Rows.OriginsWhere(row => !read.Rows.HasTargets(row))));
    }

    private static string Day(int day) => Spellings.Of(Start.AddDays(day));

    private static string Dated(int day) => $"{Day(day)},{day}";

    private static Reading Stream(string header, IEnumerable<string> rows, ColumnChoices? choices = null)
    {
        List<string> notices = [];
        (Schema schema, RawTable read) = TrainingRows.Settle(
            Tables.Read(Lines(header, rows)),
            (choices ?? new()) with
            {
                IsStream = true,
            },
            notices
        );
        return new Reading(schema, read, notices);
    }
}
