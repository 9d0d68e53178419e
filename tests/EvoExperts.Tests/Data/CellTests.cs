using System.Globalization;
using CsCheck;

namespace EvoExperts.Tests;

public sealed class CellTests
{
    [Theory]
    [InlineData("4,25,000", 425_000, "")]
    [InlineData("₹1,02,34,567.50", 10_234_567.5, "₹")]
    [InlineData("Rs. 500/-", 500, "Rs.")]
    [InlineData("5.5 Lakh", 550_000, "")]
    [InlineData("-R$ 1.234,56", -1234.56, "R$")]
    [InlineData("($12.50)", -12.5, "$")]
    [InlineData("12,5 zł", 12.5, "zł")]
    [InlineData("USD 7", 7, "USD")]
    [InlineData("23.4 kmpl", 23.4, "kmpl")]
    [InlineData("1248CC", 1248, "CC")]
    [InlineData("−3.5 ℃", -3.5, "°C")]
    [InlineData("1 200 m²", 1200, "m2")]
    [InlineData("1’200 sq ft", 1200, "sq ft")]
    [InlineData("6.1 l/100km", 6.1, "l/100km")]
    [InlineData("12 %", 0.12, "%")]
    [InlineData("$450K", 450_000, "$")]
    [InlineData("CHF 45.-", 45, "CHF")]
    [InlineData("45,- €", 45, "€")]
    [InlineData("882.00 CR", 882, "CR")]
    [InlineData("2h 15m", 2.25, "h")]
    [InlineData("1:23.5", 83.5, "s")]
    public void Quantity_ASpelling_HasItsValueAndUnit(string text, double value, string unit) =>
        Assert.Equal(new Quantity(value, unit), Quantity.Parse(text, DecimalMark.Point));

    [Theory]
    [InlineData("")]
    [InlineData("2nd")]
    [InlineData("A12")]
    [InlineData("12 Main Street")]
    [InlineData("190Nm@ 2000rpm")]
    [InlineData("10-20 km")]
    [InlineData("1,2,3")]
    [InlineData("2h 15kg")]
    [InlineData("2m 3m")]
    [InlineData("2020-01-02")]
    public void Quantity_OtherText_IsNone(string text) => Assert.Null(Quantity.Parse(text, DecimalMark.Point));

    [Theory]
    [InlineData("MWh", "mWh", 1e9)]
    [InlineData("TB", "gb", 1000.0)]
    [InlineData("Mb", "MB", null)]
    public void Conversion_UnitsThatDifferByCase_AreToldApart(string from, string to, double? factor) =>
        Assert.Equal(factor, Conversions.Factor(from, to));

    [Fact]
    public void Quantity_AnyTextThatThePlainRulesReads_HasTheSameValue() =>
        Property.Holds(Gen.String[Gen.Char["0011,. -()$%e'"], 1, 7], 5000, text =>
        {
            // The first edition dropped a percent sign anywhere but at the end, and took 45.- for a negative number.
            bool isOdd =
                text.TrimEnd('%').Contains('%')
                || text.Contains(".-", StringComparison.Ordinal)
                || text.EndsWith("%%", StringComparison.Ordinal)
                || (text.Contains('%') && text.Contains('$'));
            if (!isOdd && Cells.Number(text.Trim(), DecimalMark.Point) is { } number && text == text.Trim())
                Assert.Equal(number, Quantity.Parse(text, DecimalMark.Point)?.Value);
        });

    [Theory]
    [InlineData("2023-06-20 21:39:33+00", 0.0)]
    [InlineData("2023-06-20 21:39:33 UTC", 0.0)]
    [InlineData("2023-06-20T21:39:33.000000000Z", 0.0)]
    [InlineData("2023-06-20T21:39:33-05:00", -5.0)]
    [InlineData("2023-06-20 21:39:33,000 +0530", 5.5)]
    [InlineData("2023-06-20 21:39:33 +0200 CEST", 2.0)]
    [InlineData("2023-06-20T21:39:33+02:00[Europe/Paris]", 2.0)]
    [InlineData("2023-06-20 21:39:33 America/New_York", null)]
    [InlineData("Tue, 20 Jun 2023 21:39:33 GMT", 0.0)]
    [InlineData("Tue Jun 20 21:39:33 EDT 2023", null)]
    [InlineData("20/Jun/2023:21:39:33 -0700", -7.0)]
    [InlineData("June 20th, 2023 at 9:39:33 PM", null)]
    [InlineData("20.06.2023 21.39.33", null)]
    [InlineData("20230620T213933Z", 0.0)]
    public void Timestamp_ASpelling_GivesItsOwnClockAndOffset(string text, double? hoursAhead)
    {
        double day = Timestamp.DaysSince1970(new DateTime(2023, 6, 20, 21, 39, 33));

        Assert.Equal(new Timestamp(day, hoursAhead / 24), Timestamp.Parse(text, DateOrder.Dmy));
    }

    [Fact]
    public void Timestamp_AnyTimeInAFormatOfThePlainRules_IsReadAsItWas()
    {
        string[] times = ["", " H:mm", " HH:mm:ss", "'T'HH:mm:ss.fff", " h:mm tt"];
        var drawn = Gen.Select(
            Gen.DateTime[new(1971, 1, 1), new(2040, 1, 1)],
            Gen.Enum<DateOrder>(),
            Gen.Int[0, 99],
            Gen.OneOfConst(times)
        );
        Property.Holds(drawn, 2000, draw =>
        {
            (DateTime time, DateOrder order, int at, string clock) = draw;
            string[] days = Cells.DayFormats(order);
            string text = time.ToString(days[at % days.Length] + clock, CultureInfo.InvariantCulture);
            Assert.Equal(Cells.Date(text, order)!.Value, Timestamp.Parse(text, order)!.Value.Day, 1e-9);
        });
    }

    [Theory]
    [InlineData("18.00")]
    [InlineData("10:30-11")]
    [InlineData("2023-02-30 10:00")]
    [InlineData("2023-06-20 25:00")]
    [InlineData("13:00 PM")]
    public void Timestamp_OtherText_IsNone(string text) => Assert.False(Timestamp.Fits(text));
}
