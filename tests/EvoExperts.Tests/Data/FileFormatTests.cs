using Parquet;
using static EvoExperts.Tests.Reading;

namespace EvoExperts.Tests;

public sealed class FileFormatTests
{
    private static readonly string Text = Synthetic.Mixed(200, 1);

    // As bgzip ends a file.
    private static readonly byte[] EmptyGzip = Convert.FromHexString(
        "1f8b08040000000000ff0600424302001b0003000000000000000000"
    );

    [Fact]
    public void Archive_GzipOrZip_GivesTheSameTable()
    {
        int half = Text.IndexOf("\n100,", StringComparison.Ordinal);
        byte[][] archives =
        [
            Packed.Gzip(Text),
            [.. Packed.Gzip(Text[..half]), .. Packed.Gzip(Text[half..])],
            [.. Packed.Gzip(Text), .. new byte[100]],
            [.. Packed.Gzip(Text), .. EmptyGzip],
            Packed.Zip(("README.txt", "a,b\n1,2"), ("data/rows.csv", Text), ("__MACOSX/data/._rows.csv", "x")),
        ];

        Assert.All(archives, bytes =>
            Assert.Equal(ReaderTests.Meaning(Tables.Read(Text)), ReaderTests.Meaning(Tables.Read(bytes)))
        );
    }

    [Fact]
    public void Archive_SeveralTables_NeedsAChoice()
    {
        byte[] zip = Packed.Zip(("a.csv", "x,y\n1,2\n"), ("b.csv", Text));

        AssertRefused(() => Tables.Read(zip), "'a.csv', 'b.csv'", "--sheet");
        Assert.Equal(200, Tables.Read(zip, new ReadOptions { Sheet = "b.csv" }).Rows);
    }

    [Fact]
    public void Archive_CutShortAnywhere_IsRefused()
    {
        byte[] gzip = Packed.Gzip(Text);

        for (int length = 2; length < gzip.Length; length += 7)
        {
            AssertRefused(() => Tables.Read(gzip[..length]), "cut short");
            if (length < gzip.Length - sizeof(int))
                AssertRefused(() => Tables.Read([.. gzip[..length], .. new byte[gzip.Length - length]]), "cut short");
        }
    }

    [Theory]
    [InlineData(5)]
    [InlineData(30_000)]
    public void Nul_InACell_IsRefusedWithItsPlace(int row) =>
        AssertRefused(
            () => Tables.Read(Lines("x,kind,y", Cells(30_001, at => $"{at},{(at == row ? "a\0" : "a")},1"))),
            $"line {row + 2}, column 'kind' has a NUL"
        );

    [Fact]
    public void Dates_AsTheTarget_AreRefusedUnlessTheyAreToBeClasses()
    {
        string[] dates = Cells(60, row => $"2024-01-{1 + (row % 20):00}");

        AssertRefused(() => OfTarget(dates), "line 2, column 'y': '2024-01-01' is a date");
        Assert.Equal(20, OfTarget(dates, new ColumnChoices { Kind = TargetKind.Classification }).Target.Levels.Length);
    }

    [Fact]
    public void Archive_ThatUnpacksPastTheLimit_IsRefused()
    {
        byte[] megabyte = Packed.Gzip(new byte[1 << 20]);

        AssertRefused(
            () => Tables.Read([.. Enumerable.Repeat(megabyte, 70).SelectMany(part => part)]),
            "more than 64 MB"
        );
    }

    [Theory]
    [InlineData(CompressionMethod.None)]
    [InlineData(CompressionMethod.Snappy)]
    [InlineData(CompressionMethod.Zstd)]
    public void Parquet_AnyCompression_GivesTheTableOfItsCsv(CompressionMethod compression) =>
        Assert.Equal(
            ReaderTests.Meaning(Tables.Read(Packed.ParquetAsCsv)),
            ReaderTests.Meaning(Tables.Read(Packed.Parquet(compression)))
        );

    [Fact]
    public void Workbook_TimesAndDurations_AreNumbersAndKeepTheirFractions()
    {
        const double HalfASecond = 0.5 / 86_400;
        object?[] Row(int at) =>
            [
                new Formatted(at / 8.0, Formatted.TimeOfDay),
                new Formatted(45_292 + at + HalfASecond, Formatted.DateAndTime),
                new Formatted(1.25 * at, Formatted.Duration),
            ];
        byte[] book = Workbook.Of(
            (
                "S",
                [
                    ["start", "stamp", "took"],
                    .. Enumerable.Range(0, 5).Select(Row),
                ]
            )
        );

        Reading read = Of(Tables.Read(book));

        Assert.Equal((FieldKind.Number, FieldKind.Number), (read.Input.Kind, read.Target.Kind));
        Assert.Equal([0, 0.125, 0.25, 0.375, 0.5], read.Values);
        Assert.Equal(HalfASecond, read.Rows.Inputs[1][0] % 1, 1e-9);
        Assert.Equal([0, 1.25, 2.5, 3.75, 5], read.Rows.Targets[0]);
        Assert.Equal(
            "1899-12-31 03:00:00",
            Tables.Read(book, new() { Rules = ReadingRules.Plain }).Columns[0].TextAt(1)
        );
    }

    [Fact]
    public void Arff_DatesEscapesWeightsAndComments_AreUnderstood()
    {
        const string Arff = """
            @relation r
            @attribute 'it\'s when' date "MM/dd/yyyy HH:mm" % month first
            @attribute share {'10%',other}
            @attribute y numeric
            @data
            "01/02/1970 06:00",'10%',1 % the first
            "1/3/1970 12:00",other,2,{0.5}
            {0 "01/04/1970 00:00", 2 7}, {3}
            ?,other,4,{1}
            """;

        Reading read = Of(Arff);

        Assert.Equal("it's when", read.Input.Name);
        Assert.Equal(
            [
                [1.25, 2.5, 3, double.NaN],
                [0, 1, 0, 1],
            ],
            read.Rows.Inputs
        );
        Assert.Equal([1, 2, 7, 4], read.Rows.Targets[0]);
        AssertSays(read.Notices[0], "weights on lines 7 to 8");
    }

    [Theory]
    [InlineData("bag relational\n@attribute f numeric\n@end bag", "line 2, attribute 'bag': it is relational")]
    [InlineData("d date 'yyyy-ww'", "date format 'yyyy-ww' is not understood")]
    [InlineData("d date 'yyyy-MM-dd'", "line 5: '1' does not fit its date format")]
    public void Arff_WhatCannotBeRead_IsRefusedByName(string attribute, string words) =>
        AssertRefused(
            () => Tables.Read($"@relation r\n@attribute {attribute}\n@attribute y real\n@data\n1,2\n"),
            words
        );

    [Fact]
    public void Text_InAnotherScriptsCodePage_GetsANoticeWhereWesternTextDoesNot()
    {
        string[] NoticesOf(byte[] word) => Tables.Read([.. "a,b\n"u8, .. word, .. ",1\n"u8]).Notices;

        AssertSays(Assert.Single(NoticesOf([0xEA, 0xE0, 0xEC, 0xE5, 0xED, 0xFC])), "--encoding");
        Assert.Empty(NoticesOf([.. "gr"u8, 0xF6, 0xDF, .. "e"u8]));
    }

    [Fact]
    public void Table_OfTwentyThousandColumns_IsRead()
    {
        string header = string.Join(';', Enumerable.Range(1, 20_000).Select(at => $"gene number {at}"));
        string Row(int row) => string.Join(';', Enumerable.Range(0, 20_000).Select(at => (row * 7 + at) % 9));

        Table table = Tables.Read(Lines(header, Enumerable.Range(0, 5).Select(Row)));

        Assert.Equal((5, 19_999), (table.Rows, Of(table).Schema.Inputs.Length));
    }

    [Fact]
    public void PlainRules_AwkwardRowsAndCells_AreReadAsTheyWere()
    {
        Field[] inputs = [new("wall", FieldKind.Category, ["stone", "wood"]), new("at", FieldKind.Date, [])];
        var stored = new Schema(inputs, [Field.Numeric("y")], ["wall", "at", "y"], ByPosition: false);
        string[] rows = [.. Cells(12, row => $"stone.,1970-01-02T08:00:00+02:00,{row}"), "Total,,66"];

        RawTable read = RawTable.Read(
            stored,
            Tables.Read(Lines("wall,at,y", rows), stored.Reading(new())),
            withTargets: true
        );

        Assert.Equal((13, Field.UnknownLevel, 1.25), (read.Rows, read.Inputs[0][0], read.Inputs[1][0]));
    }
}
