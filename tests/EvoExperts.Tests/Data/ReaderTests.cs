using System.Text;
using CsCheck;

namespace EvoExperts.Tests;

internal static class Tables
{
    public static Table Read(byte[] bytes, ReadOptions? options = null) =>
        TableReader.Read(new MemoryStream(bytes), "file", options ?? new ReadOptions());

    public static Table Read(string text, ReadOptions? options = null) => Read(Encoding.UTF8.GetBytes(text), options);

    public static Problem Problem(string text, int lags = 0)
    {
        (RowEncoder encoder, RawTable rows) = DataProblems.Prepare(
            Read(text),
            new ColumnChoices { IsStream = lags > 0, Lags = lags },
            []
        );
        return DataProblems.Create(encoder, rows, null);
    }
}

public class ReaderTests
{
    private const string Clean = "größe,soil,yield\n1.5,clay,10\n2.25,sand,1200.5\n,clay,30\n-4,loam,40\n5,sand,50\n";

    public static TheoryData<string> Spellings =>
        [
            Clean.Replace("\n", "\r\n", StringComparison.Ordinal),
            Clean.Replace('\n', '\r'),
            "\uFEFF" + Clean,
            Clean.Replace(',', '\t'),
            Clean.Replace(',', '|'),
            Clean.TrimEnd(),
            Clean.Replace(',', ';').Replace('.', ','),
            "sep=;\n" + Clean.Replace(',', ';'),
            "Harvest, by field\n\n" + Clean,
            "Harvest,,\n,,\n" + Clean,
            "# exported\n" + Clean,
            Clean.Replace("\n", "\n\n", StringComparison.Ordinal) + ",,\n",
            Clean.Replace("\n", ",\n", StringComparison.Ordinal),
            Clean.Replace(",", " , ", StringComparison.Ordinal),
            Clean.Replace("\n,", "\nNA,", StringComparison.Ordinal).Replace(",", "  \t", StringComparison.Ordinal),
            Clean.Replace("\n,", "\n#N/A,", StringComparison.Ordinal),
            Clean
                .Replace("1200.5", "\"$1,200.50\"", StringComparison.Ordinal)
                .Replace("clay", "\"clay\"", StringComparison.Ordinal)
                .Replace('-', '\u2212'),
            Clean.Replace("-4", "(4)", StringComparison.Ordinal),
            Clean.Replace("-4", "４-", StringComparison.Ordinal),
            Clean.Replace("-4", "größe,soil,yield\n-4", StringComparison.Ordinal),
            "% note\n@RELATION r\n@attribute 'größe' numeric\n@attribute soil {clay,loam,sand}\n@attribute yield real\n@data\n1.5,clay,10\n2.25,'sand',1200.5\n?,clay,30\n{0 -4,1 loam,2 40}\n5,sand,50\n",
        ];

    [Theory]
    [MemberData(nameof(Spellings))]
    public void Read_AnotherSpelling_GivesTheSameTable(string text) =>
        Assert.Equal(Meaning(Tables.Read(Clean)), Meaning(Tables.Read(text)));

    [Theory]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("iso-8859-1", false)]
    public void Read_AnotherEncoding_GivesTheSameTable(string encoding, bool marked) =>
        Assert.Equal(
            Meaning(Tables.Read(Clean)),
            Meaning(Tables.Read(Encoding.GetEncoding(encoding).GetBytes((marked ? "\uFEFF" : "") + Clean)))
        );

    [Fact]
    public void Read_Workbook_TakesTheOnlyTableOrAsks()
    {
        object?[][] rows =
        [
            [null, "Harvest"],
            [null, "größe", "soil", "yield"],
            [null, 1.5, "clay", 10],
            [null, 2.25, "sand", 1200.5],
            [null, null, "clay", 30],
            [null, -4, "loam", 40],
            [null, 5, "sand", 50],
        ];
        Assert.Equal(
            Meaning(Tables.Read(Clean)),
            Meaning(
                Tables.Read(
                    Workbook.Of(
                        (
                            "Notes",
                            [
                                ["read me"],
                            ]
                        ),
                        ("Data", rows)
                    )
                )
            )
        );
        Assert.Contains(
            "--sheet",
            Assert.Throws<InputException>(() => Tables.Read(Workbook.Of(("A", rows), ("B", rows)))).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(5, Tables.Read(Workbook.Of(("A", rows[..5]), ("B", rows)), new ReadOptions { Sheet = "b" }).Rows);
    }

    [Fact]
    public void Read_AnyQuotedCells_ComeBackAsWritten() =>
        Property.Holds(
            Gen.String[Gen.Char["ab ,;\"\n\té"], 0, 8].Select(text => $"<{text}>").Array[3].Array[1, 6],
            300,
            rows =>
            {
                Table table = Tables.Read(
                    "a,b,c\n" + string.Concat(rows.Select(row => Csv.Row(row) + "\n")),
                    new ReadOptions { Separator = ',', Header = true }
                );
                Assert.Equal(
                    rows,
                    Enumerable
                        .Range(0, table.Rows)
                        .Select(row => table.Columns.Select(column => column.TextAt(row)).ToArray())
                );
            }
        );

    [Fact]
    public void Read_AnyNumbers_ComeBackExactly() =>
        Property.Holds(Gen.Double[-1e9, 1e9].Array[600, 700].Select(Gen.Bool), 20, drawn =>
        {
            Table table = Tables.Read(
                "x;y\n"
                    + string.Concat(drawn.Item1.Select(value => $"{Words.Exact(value)};0.5\n"))
                        .Replace('.', drawn.Item2 ? ',' : '.')
            );
            Assert.Equal(drawn.Item1, Field.Numeric("x").Read(table, table.Columns[0]));
        });

    [Fact]
    public void Read_StrayByteInUtf8_NamesItsLine() =>
        Assert.Contains(
            "line 7 has a byte",
            Assert
                .Throws<InputException>(() =>
                    Tables.Read([.. Encoding.UTF8.GetBytes(Clean + "6,x"), 0xE9, .. ",7\n"u8])
                )
                .Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Read_AccentStoredTwoWays_IsOneCategory() =>
        Assert.Equal(["é"], Tables.Read("a,b\né,1\ne\u0301,2\n").Columns[0].Texts);

    [Theory]
    [InlineData("a\n1,5\n3,25\n", "a", "1.5 3.25")]
    [InlineData("400,410\n7,8\n", "400", "7")]
    [InlineData("a;b\n1.250;3\n", "a", "1250")]
    [InlineData("a;b\n-999,0;3\n2;1\n", "a", "NaN 2")]
    public void Read_LaterFile_FollowsTheTrainingFile(string text, string column, string expected)
    {
        var schema = new Schema([Field.Numeric(column)], [Field.Numeric("y")], [column, "y"], ByPosition: false)
        {
            Decimal = DecimalMark.Comma,
            MissingMarks = ["-999"],
        };
        Assert.Equal(
            expected,
            string.Join(
                ' ',
                schema.ReadInputs(Tables.Read(text, schema.Reading(new ReadOptions())))[0].Select(Words.Exact)
            )
        );
    }

    [Fact]
    public void Read_WorkbookWithNumbersAndGermanTexts_ReadsBoth()
    {
        Table table = Tables.Read(
            Workbook.Of(
                (
                    "S",
                    [
                        ["a", "b"],
                        [1.234, "1,5"],
                        [0.5, "2,125"],
                        [7.25, "3"],
                    ]
                )
            )
        );
        Assert.Equal(
            [
                [1.234, 0.5, 7.25],
                [1.5, 2.125, 3],
            ],
            table.Columns.Select(column => Field.Numeric("").Read(table, column))
        );
    }

    [Fact]
    public void Guess_YearsOrdinalsAndFloatLabels_AreKeptForWhatTheyAre()
    {
        Table table = Tables.Read(
            "year,children,region,label\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 40)
                        .Select(row =>
                            $"{1980 + row},{(row < 2 ? "3+" : row % 3)},{(row % 2 == 0 ? "EU" : "NA")},{row % 3}.0\n"
                        )
                ),
            new ReadOptions { Missing = ["not:NA"] }
        );
        Schema schema = new SchemaGuesser(table, new ColumnChoices(), []).Guess();
        Assert.Equal([0, 4, 2, 3], schema.Inputs.Concat(schema.Targets).Select(field => field.Levels.Length));
        Assert.True(Tables.Read("country,2019,2020,2021\nA,5,3,9\nB,1,8,2\n").HasHeader);
    }

    [Fact]
    public void Read_QuoteInsideACell_SwallowsNoRow() =>
        Assert.Equal(3, Tables.Read("n,size\n1,5\" disk\n2,3\" disk\n3,tape\n").Rows);

    [Theory]
    [InlineData("", "empty")]
    [InlineData("a,b\n", "no rows")]
    [InlineData("a,b\n1,2\n3,4\n5\n7,8\n", "line 4 has 1 cell")]
    [InlineData("a,b\n1,2\n\"3,4\n5,6\n", "line 3: a quote opens")]
    [InlineData("a\tb\n1,234\t2\n5,678\t3\n", "--decimal")]
    [InlineData("d,y\n1/2/2020,1\n3/4/2020,2\n5/6/2020,3\n7/8/2020,4\n", "--dates")]
    [InlineData(
        "a,y\n1,1\n3,2\n2,3\n7,4\n5,5\n9,6\n4,7\n8,8\n6,9\n3,1\noops,2\n",
        "line 12, column 'a': 'oops' is not a number"
    )]
    [InlineData("a,y\n1,x\n2,x\n3,x\n4,x\n", "nothing to learn")]
    [InlineData("\u0001\0\0\0\0\0binary", "not a text table")]
    public void Read_BadOrAmbiguousFile_NamesTheCause(string text, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<InputException>(() => Tables.Problem(text)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Read_BeyondTheLimits_IsRefused()
    {
        Assert.Contains(
            "limit",
            Assert.Throws<InputException>(() => Tables.Read(string.Join(',', Enumerable.Range(0, 20_001)))).Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "256 classes",
            Assert
                .Throws<InputException>(() =>
                    Tables.Problem(
                        "a,y\n" + string.Concat(Enumerable.Range(0, 300).Select(row => $"{row % 7},c{row}\n"))
                    )
                )
                .Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Guess_IdsTextAndConstants_AreLeftOutUnlessAskedFor()
    {
        Table table = Tables.Read(
            ",note,same,day,x,y\n"
                + string.Concat(
                    Enumerable
                        .Range(1, 40)
                        .Select(row =>
                            $"{row},remark number {row},7,2020-01-{1 + (row % 28)},{row * 7 % 11},{row % 2}\n"
                        )
                )
        );
        List<string> notices = [];
        Schema schema = new SchemaGuesser(table, new ColumnChoices(), notices).Guess();
        Assert.Equal(
            [("day", FieldKind.Date), ("x", FieldKind.Number)],
            schema.Inputs.Select(input => (input.Name, input.Kind))
        );
        Assert.Equal((true, 3), (schema.Classifies, notices.Count));
        Schema overruled = new SchemaGuesser(
            table,
            new ColumnChoices(Kind: TargetKind.Regression, Ignore: "DAY", Use: "1", Categorical: "x"),
            []
        ).Guess();
        Assert.Equal(
            [("column1", FieldKind.Number), ("x", FieldKind.Category)],
            overruled.Inputs.Select(input => (input.Name, input.Kind))
        );
        Assert.False(overruled.Classifies);
    }

    [Theory]
    [InlineData("genome")]
    [InlineData("config")]
    [InlineData("table")]
    [InlineData("cells")]
    [InlineData("archive")]
    [InlineData("parquet")]
    [InlineData("model")]
    public void Reader_FuzzedFiles_ReadsOrRefusesClearly(string reader) =>
        Assert.InRange(Fuzzer.Run(reader, 1500, seed: 1).Read, 30, 1400);

    internal static string Meaning(Table table)
    {
        Schema schema = new SchemaGuesser(table, new ColumnChoices(), []).Guess();
        return string.Join(
            '\n',
            schema
                .Inputs.Concat(schema.Targets)
                .Zip(schema.ReadInputs(table).Concat(schema.ReadTargets(table)), (field, values) =>
                    $"{field.Name} {field.Kind} {string.Join('|', field.Levels)}: {string.Join(' ', values.Select(Words.Exact))}"
                )
        );
    }
}
