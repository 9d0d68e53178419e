using static EvoExperts.Tests.Reading;

namespace EvoExperts.Tests;

/// <summary>Workbooks as programs other than Excel save them, and as people leave them.</summary>
public sealed class WorkbookTests
{
    private const string Sheet = "xl/worksheets/s0.xml";
    private const double FirstOfMarch2024 = 45_352;

    private static readonly ReadOptions SecondEdition = new()
    {
        Rules = ReadingRules.Full with { ReadsMetadata = false },
    };

    [Theory]
    [InlineData("03/04/2025", Formatted.DateAndTime)]
    [InlineData("1.5", Formatted.DateAndTime)]
    [InlineData("10:30", Formatted.TimeOfDay)]
    [InlineData("12", Formatted.Duration)]
    public void Text_InACellWithADatesFormat_StaysAsItWasTyped(string text, int format) =>
        Assert.Equal(text, FirstCell(BookOf(new Formatted(text, format))));

    [Fact]
    public void Date_InAnEastAsianFormat_IsADateSinceTheThirdEdition()
    {
        byte[] book = BookOf(new Formatted(FirstOfMarch2024, Formatted.EastAsianDate));

        Assert.Equal(("2024-03-01", "45352"), (FirstCell(book), FirstCell(book, SecondEdition)));
    }

    [Theory]
    [InlineData("1", "2024-03-01")]
    [InlineData("true", "2020-02-29")]
    public void Date_CountedFrom1904_IsRightHoweverThatIsSaid(string flag, string inTheSecondEdition)
    {
        byte[] plain = BookOf(new Formatted(FirstOfMarch2024 - 1462, Formatted.DateAndTime));
        byte[] book = Workbook.Edited(
            plain,
            "xl/workbook.xml",
            "<sheets>",
            $"<workbookPr date1904=\"{flag}\"/><sheets>"
        );

        Assert.Equal(("2024-03-01", inTheSecondEdition), (FirstCell(book), FirstCell(book, SecondEdition)));
    }

    [Fact]
    public void LastCell_OfASheet_IsRefusedByNameOnlyIfItHasAValue()
    {
        static byte[] WithLastCell(string content) =>
            Workbook.Edited(
                BookOf(1),
                Sheet,
                "</sheetData>",
                $"<row r=\"1048576\"><c r=\"XFD1048576\" s=\"1\">{content}</c></row></sheetData>"
            );

        AssertRefused(() => Tables.Read(WithLastCell("<v>1</v>")), "XFD1048576");
        Assert.Equal(Tables.Read(BookOf(1)).Describe(), Tables.Read(WithLastCell("")).Describe());
    }

    private static byte[] BookOf(object cell) =>
        Workbook.Of(
            (
                "S",
                [
                    ["x", "y"],
                    [cell, 1],
                    [cell, 2],
                    [cell, 3],
                ]
            )
        );

    private static string FirstCell(byte[] book, ReadOptions? options = null) =>
        Tables.Read(book, (options ?? new()) with { Header = true }).Columns[0].TextAt(0);
}
