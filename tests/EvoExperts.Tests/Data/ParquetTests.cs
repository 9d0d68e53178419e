using EvoExperts.Legacy;
using static EvoExperts.Tests.Reading;

namespace EvoExperts.Tests;

/// <summary>Files that pyarrow and pandas wrote, by Parquet/make.py.</summary>
public sealed class ParquetTests
{
    private const int Rows = 40;
    private static readonly DateTime Start = new(2024, 3, 30, 23, 30, 0);

    [Theory]
    [InlineData("plain")]
    [InlineData("delta")]
    [InlineData("split")]
    public void Columns_InAnyEncodingAndAroundAnEmptyGroup_HaveTheirValues(string name)
    {
        Table table = Read(name);

        Assert.Equal(Cells(Rows, row => $"{Spellings.Of(row < 20 || row % 3 == 0)}"), TextsOf(table, "flag"));
        Assert.Equal(
            Cells(Rows, row => $"{(row % 5 == 0 ? "" : Spellings.Of(row % 2 == 0))}"),
            TextsOf(table, "maybe")
        );
        Assert.Equal(Cells(Rows, row => $"{Start.AddDays(row):yyyy-MM-dd}"), TextsOf(table, "day"));
        Assert.Equal(Cells(Rows, row => $"{Start.AddHours(row):yyyy-MM-dd HH:mm:ss}"), TextsOf(table, "moment"));
        Assert.Equal(Cells(Rows, row => $"{row - 20}"), TextsOf(table, "small"));
        Assert.Equal(Cells(Rows, row => $"{4_000_000_000L + row}"), TextsOf(table, "large"));
        Assert.Equal(Cells(Rows, row => $"{row / 4.0}"), TextsOf(table, "price"));
        Assert.Equal(Cells(Rows, row => $"{row / 4.0}"), TextsOf(table, "half"));
        AssertSays(Assert.Single(table.Notices), "Left out 'bytes'");
    }

    [Fact]
    public void Metadata_GivesLocalTimesAndSecondsAndDropsRowLabels()
    {
        Table table = Read("noted");

        Assert.Equal(["berlin", "fixed", "utc", "nanos", "millis"], table.Columns.Select(column => column.Name));
        Assert.Equal(
            ["2024-03-31 00:30:00+01:00", "2024-03-31 01:30:00+01:00", "2024-03-31 03:30:00+02:00"],
            TextsOf(table, "berlin")
        );
        Assert.Equal("2024-03-30 18:00:00-05:30", TextsOf(table, "fixed")[0]);
        Assert.Equal("2024-03-30 23:30:00Z", TextsOf(table, "utc")[0]);
        Assert.All(["nanos", "millis"], column => Assert.Equal(["7.5", "60", ""], TextsOf(table, column)));
    }

    [Fact]
    public void Index_OfDates_StaysAndComesFirst() =>
        Assert.Equal(["__index_level_0__", "y"], Read("dated-index").Columns.Select(column => column.Name));

    [Fact]
    public void Metadata_InTheSecondEdition_IsNotRead()
    {
        ReadingRules second = Editions.RulesOf(JsonField.Parse("""{"edition": 2}""")["edition"]);

        Table table = Read("noted", new ReadOptions { Rules = second });

        Assert.Equal(
            ["7", "2024-03-30 23:30:00Z", "7500000000"],
            ((int[])[0, 1, 4]).Select(at => table.Columns[at].TextAt(0))
        );
    }

    [Theory]
    [InlineData("delta")]
    [InlineData("split")]
    [InlineData("noted")]
    public void Damage_ToAnyByte_GivesATableOrAClearError(string name)
    {
        byte[] sound = File.ReadAllBytes(PathOf(name));
        var random = new SeededRandom(1);
        bool IsRefused(int at)
        {
            byte[] bytes = [.. sound];
            bytes[at] ^= (byte)(1 << random.Next(8));
            Exception? error = Record.Exception(() => Tables.Read(bytes));
            return error is not null && Assert.IsType<InputException>(error).Message.Length > 0;
        }

        Assert.InRange(Enumerable.Range(0, 300).Count(_ => IsRefused(random.Next(sound.Length))), 1, 299);
    }

    private static string PathOf(string name) => Repository.At($"tests/EvoExperts.Tests/Data/Parquet/{name}.parquet");

    private static Table Read(string name, ReadOptions? options = null) =>
        TableReader.Read(PathOf(name), options ?? new());

    private static string[] TextsOf(Table table, string column) =>
        [.. Enumerable.Range(0, table.Rows).Select(table.Find(column)!.TextAt)];
}
