using static EvoExperts.Tests.Reading;

namespace EvoExperts.Tests;

/// <summary>Columns that were once lost or taken for another kind.</summary>
public sealed class ColumnTests
{
    private static readonly double[] Amounts = [.. Enumerable.Range(0, 40).Select(row => 100.0 + (row * 37 % 101))];

    [Theory]
    [InlineData("{0} km", "km")]
    [InlineData("{0}kg", "kg")]
    [InlineData("₹{0}", "₹")]
    [InlineData("CHF {0}", "CHF")]
    public void Input_NumbersWithOneUnit_AreNumbersWithoutANotice(string format, string unit)
    {
        Reading read = OfInput(Amounts.Select(amount => string.Format(null, format, amount)));

        Assert.Equal((FieldKind.Number, unit), (read.Input.Kind, read.Input.Unit));
        Assert.Equal(Amounts, read.Values);
        Assert.Empty(read.Notices);
    }

    [Fact]
    public void Input_IndianGroupingAlone_SettlesTheComma()
    {
        Reading read = Of("price,y\n\"4,25,000\",1\n\"45,000\",7\n900,3\n\"12,00,000\",9\n");

        Assert.Equal([425_000, 45_000, 900, 1_200_000], read.Values);
    }

    [Fact]
    public void Input_AFewCellsInOtherUnits_AreConvertedOrMissingAndNamed()
    {
        Reading read = OfInput([.. Amounts.Select(amount => $"{amount} km"), "500 m", "3 kg", "km", "7 KMS"]);

        Assert.Equal([0.5, double.NaN, double.NaN, 7], read.Values[^4..]);
        Assert.Collection(
            read.Notices,
            notice => AssertSays(notice, "converted", "line 42", "'500 m'"),
            notice => AssertSays(notice, "another unit", "line 43"),
            notice => AssertSays(notice, "without a number", "line 44")
        );
    }

    [Theory]
    [InlineData("{0} kmpl", "{0} km/kg")]
    [InlineData("${0}", "€{0}")]
    public void Input_HalfInAUnitThatCannotBeConverted_IsLeftOutForThatCause(string one, string other) =>
        OfInput(Amounts.Select((amount, row) => string.Format(null, row % 2 == 0 ? one : other, amount)))
            .AssertNotice("Left out 'x'", "mixes the units", "--numeric");

    [Fact]
    public void Input_ThousandsAsK_AreMultipliedOut() =>
        Assert.Equal(
            [1500, 2e6],
            OfInput([.. Amounts.Select(Words.Exact).Take(14), .. Cells(14, row => $"{row + 3}k"), "1.5K", "2M"]).Values[
                ^2..
            ]
        );

    [Theory]
    [InlineData("1st", "2nd", "3rd")]
    [InlineData("2WD", "4WD", "AWD")]
    [InlineData("1A", "1B", "2A")]
    public void Input_NamesThatStartWithADigit_StayACategory(params string[] names) =>
        Assert.Equal(names, OfInput(Cells(30, row => $"{names[row % 3]}")).Input.Levels);

    [Fact]
    public void Input_OffsetsThatDiffer_KeepTheLocalHour()
    {
        Reading read = OfInput(Cells(24, row => $"2023-01-{row + 1:00}T06:00:00+{row % 9:00}:00"));

        Assert.All(read.Values, day => Assert.Equal(0.25, day % 1, 9));
        read.AssertNotice("several zones");
    }

    [Fact]
    public void Input_LearnedInUtc_ConvertsALaterOffset()
    {
        Schema schema = OfInput(Cells(24, row => $"2023-01-{row + 1:00} 06:00:00+00")).Schema;
        Table later = Tables.Read("x,other\n1970-01-02 08:00:00+02,1\n", schema.Reading(new ReadOptions()));

        Assert.Equal(1.25, schema.ReadInputs(later)[0][0], 9);
    }

    [Fact]
    public void Input_DottedTimes_AreTimesEvenWhereTheyLookLikeDates()
    {
        Reading times = OfInput(["18.00.00", "10.03.04", "06.00.00", "12.00.00"]);
        Reading dates = OfInput(["18.01.20", "10.03.04", "06.02.21", "12.12.12"]);

        Assert.Equal(new TimeSpan(10, 3, 4).TotalDays, times.Values[1]);
        Assert.Equal(Timestamp.DaysSince1970(new DateTime(2004, 3, 10)), dates.Values[1]);
    }

    [Theory]
    [InlineData("sold", 45_292, 1, "serial")]
    [InlineData("order_date", 20_240_101, 1, "year, month and day")]
    [InlineData("createdAt", 1_704_067_200, 86_400, "seconds since 1970")]
    public void Input_DatesSavedAsNumbers_AreDatesWithANotice(string name, long first, long step, string way)
    {
        Reading read = OfInput(Cells(30, row => $"{first + (step * (row * 7 % 20))}"), name);

        Assert.Equal(FieldKind.Date, read.Input.Kind);
        Assert.Equal(Timestamp.DaysSince1970(new DateTime(2024, 1, 8)), read.Values[1]);
        read.AssertNotice(way, "2024-01-01", "--numeric");
    }

    [Theory]
    [InlineData("salary", 40_000)]
    [InlineData("time_ms", 40_000)]
    [InlineData("wait time", 12_000)]
    [InlineData("bytes_updated", 1_700_000_000)]
    public void Input_AmountsInTheRangeOfNumberedDates_StayNumbers(string name, int least) =>
        Assert.Empty(OfInput(Cells(30, row => $"{least + (row * 7 % 20 * 131)}"), name).Notices);

    [Fact]
    public void Input_VersionsThatLookLikeDates_AreACategory() =>
        Assert.Equal(FieldKind.Category, OfInput(Cells(30, row => $"{1 + (row % 3)}.2.10"), "app_version").Input.Kind);

    [Theory]
    [InlineData("2024-01-{0}", "9999-12-31", "--missing")]
    [InlineData("{0}.01.87", "13.05.45", "two digits")]
    [InlineData("1:{0}:15", "59:30", "minutes and seconds")]
    public void Input_ATimeThatMayMeanSomethingElse_HasANotice(string format, string odd, string words) =>
        OfInput([.. Enumerable.Range(10, 20).Select(at => string.Format(null, format, at)), odd])
            .AssertNotice(odd, words);

    [Fact]
    public void Input_PaddedCodesThatSeldomRepeat_AreNumbersWithANotice() =>
        OfInput(Cells(30, row => $"0{4000 + (row * 7 % 20 * 13)}")).AssertNotice("leading zeros", "--categorical");

    [Fact]
    public void Table_UnitsAfterBlanks_DoNotMakeBlanksItsSeparator()
    {
        Reading read = Of(
            Lines(
                "area,rent,days",
                Cells(30, row => $"{700 + (row * 7 % 20)} sqft,Rs. {581 + (row * 9 % 23)},{row * 11 % 37}")
            )
        );

        Assert.Equal(["sqft", "Rs."], read.Schema.Inputs.Select(input => input.Unit));
        Assert.Empty(read.Notices);
    }

    [Fact]
    public void Input_DollarsWithACommaAlone_AreThousands() =>
        Assert.Equal([5198, 950, 1200, 75], Of("price,y\n\"$5,198\",1\n$950,7\n\"$1,200\",3\n$75,9\n").Values);

    [Fact]
    public void Target_YesAndNoInSeveralWords_AreTwoClasses()
    {
        string[] words = ["Yes", "No", "Yes", "No", "Y", "false", "1", "N"];
        Reading read = OfTarget(Cells(40, row => $"{words[row % 8]}"));

        Assert.Equal(["No", "Yes"], read.Target.Levels);
        Assert.Equal([1, 0, 1, 0, 1, 0, 1, 0], read.Rows.Targets[0][..8]);
        read.AssertNotice("as 'Yes'");
    }

    [Theory]
    [InlineData("0", "1", "11")]
    [InlineData("benign", "malignant", "malignent")]
    public void Target_OneSlipBesideTwoClasses_IsNamed(string one, string other, string slip)
    {
        Reading read = OfTarget([.. Cells(50, row => $"{(row % 2 == 0 ? one : other)}"), slip]);

        Assert.True(read.Schema.Classifies);
        read.AssertNotice($"'{slip}' may be mistyped", "line 52", "--missing");
    }

    [Fact]
    public void Input_ALevelThatAnArffFileDeclares_IsNotMissing()
    {
        string header = "@relation r\n@attribute x {NA,EU}\n@attribute y numeric\n@data";
        Reading read = Of(Lines(header, ["NA,1.5", "EU,2.5", "?,4", "NA,7", "EU,3"]));

        Assert.Equal([1, 0, double.NaN, 1, 0], read.Values);
    }

    [Theory]
    [InlineData("inf")]
    [InlineData("#DIV/0!")]
    public void Input_TheResultOfAFailedSum_IsMissingWithANotice(string fault) =>
        OfInput([.. Amounts.Select(Words.Exact), fault]).AssertNotice(fault, "line 42");

    [Fact]
    public void Input_ASerialNumberAmongDates_IsThatDateWithANotice()
    {
        Reading read = OfInput(["2024-01-01", "45292", "2024-01-03", "2024-01-09"]);

        Assert.Equal(read.Values[0], read.Values[1]);
        read.AssertNotice("45292 is 2024-01-01");
    }

    [Theory]
    [InlineData("NO", 0, 47, true)]
    [InlineData("price index", 0, 47, true)]
    [InlineData("No", 0, 1, false)]
    [InlineData("order no", 500_000, 47, false)]
    public void Input_ANameThatIdsCouldHave_IsJudgedByItsValues(string name, int least, int step, bool isKept) =>
        Assert.Equal(isKept, OfInput(Cells(40, row => $"{least + (step * (row * 17 % 41))}"), name).Input.Name == name);

    [Theory]
    [InlineData("1", "NA")]
    [InlineData("1", "-")]
    [InlineData("yes", "null")]
    public void Input_OneValueAmongGaps_IsKept(string value, string gap)
    {
        Reading read = OfInput(Cells(20, row => $"{(row % 3 == 0 ? value : gap)}"));

        Assert.Equal("x", read.Input.Name);
        Assert.Empty(read.Notices);
    }

    [Fact]
    public void Input_CodesWithLeadingZeros_AreACategoryUnlessTheyAreMonths()
    {
        Reading codes = OfInput(Cells(3000, row => $"{row * 7 % 700 * 20:00000}"));
        Reading months = OfInput(Cells(60, row => $"{1 + (row % 12):00}"), "month");

        Assert.Equal(100, codes.Input.Levels.Length);
        codes.AssertNotice("leading zeros", "--numeric");
        Assert.Equal(FieldKind.Number, months.Input.Kind);
    }

    [Fact]
    public void Input_MoreCodesThanAreKeptAsWritten_AreAllLevels()
    {
        Reading read = OfInput(Cells(3000, row => $"{row % 600 * 30:00000}"));

        Assert.Equal(600, read.Values.Distinct().Count(level => level >= 0));
    }

    [Fact]
    public void Input_ManyLevels_AreAllUsedOrCounted()
    {
        Reading all = OfInput(Cells(900, row => $"S{row % 150}"));
        Reading withRareOnes = OfInput([.. Cells(900, row => $"S{row % 150}"), "lone", "single"]);

        Assert.Equal((150, 0), (all.Input.Levels.Length, all.Notices.Count));
        withRareOnes.AssertNotice("152 levels", "rarest 2");
    }

    [Theory]
    [InlineData("STONE")]
    [InlineData("stone.")]
    [InlineData("ｓｔｏｎｅ")]
    [InlineData("<b>stone</b>")]
    [InlineData("**stone**")]
    [InlineData("sto\u200Bne")]
    public void Input_AnotherSpellingOfALevel_IsThatLevelWithANotice(string spelling)
    {
        string[] cells = [.. Cells(12, row => $"{(row % 2 == 0 ? "stone" : "wood")}"), spelling];
        Reading read = OfInput(cells);

        Assert.Equal(["stone", "wood"], read.Input.Levels);
        Assert.Equal(0, read.Values[^1]);
        read.AssertNotice("as 'stone'", "--use");
        Assert.Equal(3, OfInput(cells, choices: new(Use: "x")).Input.Levels.Length);
    }

    [Fact]
    public void Input_NaBesideOtherCodes_NamesTheFlagThatKeepsIt() =>
        OfInput(Cells(30, row => $"{(row % 3 == 0 ? "NA" : row % 3 == 1 ? "EU" : "APAC")}"))
            .AssertNotice("--missing not:NA");

    [Fact]
    public void Input_ARoundNumberFarFromTheRest_NamesTheFlagThatMakesItMissing() =>
        OfInput([.. Amounts.Select(Words.Exact), "-200", "-200"]).AssertNotice("--missing=-200");

    [Fact]
    public void Input_PointsThatCouldGroupThousands_AreRefusedOrNoted()
    {
        string[] rows = Cells(20, row => $"{(row % 5 == 0 ? $"9{row}" : $"{row}.{301 + row}")};{row % 7 * 20}");
        string text = Lines("km;y", rows);

        AssertRefused(() => Of(text), "could mark decimals or thousands", "--decimal");
        Assert.Equal(1302, Of(text, options: new() { Decimal = DecimalMark.Comma }).Values[1]);
        AssertSays(Of(text.Replace(';', '\t')).Notices[^1], "'1.302' beside '90'", "--decimal comma");
    }

    [Theory]
    [InlineData("TRUE True true FALSE false", "FALSE TRUE")]
    [InlineData("Y y N n", "N Y")]
    [InlineData("i I a", "I a i")]
    [InlineData("hid hId had hAd", "hAd hId had hid")]
    [InlineData("AA Aa aa", "AA Aa aa")]
    [InlineData("1.1 1.10 1.2", "1.1 1.10 1.2")]
    [InlineData("007 045 120", "007 045 120")]
    [InlineData("1 1.0 0 0.0", "0 1")]
    public void Target_Classes_AreThoseThatWereMeant(string written, string classes)
    {
        string[] cells = written.Split(' ');
        Reading read = OfTarget(Cells(60, row => $"{cells[row % cells.Length]}"));

        Assert.Equal(classes.Split(' '), read.Target.Levels);
        Assert.Equal(read.Target.Levels.Length, read.Rows.Targets[0].Distinct().Count(level => level >= 0));
    }

    [Theory]
    [InlineData(20)]
    [InlineData(600)]
    public void Target_APriceThatIsSometimesAWord_IsRefusedWithTheFlagThatMendsIt(int rows)
    {
        string[] cells = Cells(rows, row =>
            $"{(row % 5 == 1 ? "Ask For Price" : $"{1 + (row % 90)},{10 + (row / 90)},000")}"
        );

        AssertRefused(() => OfTarget(cells), "line 3", "is not a number", "--missing 'Ask For Price'");
        Reading read = OfTarget(cells, options: new() { Missing = ["Ask For Price"] });
        Assert.Equal((rows * 4 / 5, 110_000), (read.Rows.Rows, read.Rows.Targets[0][0]));
        read.AssertNotice("lines 3, 8, 13", "'Ask For Price'");
    }

    [Fact]
    public void Target_WithAUnitOrAsADuration_IsANumber()
    {
        Assert.Equal(Amounts, OfTarget(Amounts.Select(amount => $"{amount} bhp")).Rows.Targets[0]);
        Assert.Equal(1.25, OfTarget(Cells(20, row => $"{30 + row}:00:00")).Rows.Targets[0][0]);
    }

    [Fact]
    public void Target_TheClassNa_IsNamedWithTheFlagThatKeepsIt()
    {
        string[] cells = Cells(30, row => $"{(row % 3 == 0 ? "NA" : row % 3 == 1 ? "EU" : "APAC")}");

        OfTarget(cells).AssertNotice("10 rows", "'NA'", "--missing not:NA");
        Assert.Equal(["APAC", "EU", "NA"], OfTarget(cells, options: new() { Missing = ["not:NA"] }).Target.Levels);
    }
}
