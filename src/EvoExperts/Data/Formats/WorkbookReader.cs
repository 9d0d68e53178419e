using System.Globalization;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace EvoExperts.Data;

/// <summary>One sheet of an Excel workbook: the one named, or the only one that holds a table.</summary>
internal static partial class WorkbookReader
{
    // A sheet holds a table if this many of its rows fill more than one cell.
    private const int RowsOfSmallestTable = 3;

    // The library gives a time without a date as one on the workbook's day 0, which is one of these.
    private static readonly DateTime UsualDayZero = new(1899, 12, 31);
    private static readonly DateTime MacDayZero = new(1904, 1, 1);

    public static Table Read(Stream file, string source, ReadOptions options, bool isZip)
    {
        try
        {
            using FileStream? copy = isZip ? new WorkbookCopy(options.Rules).Of(file) : null;
            var configuration = new ExcelReaderConfiguration { LeaveOpen = true };
            using IExcelDataReader book = ExcelReaderFactory.CreateReader(copy ?? file, configuration);

            int sheet = ChooseSheet(book, options.Sheet);
            return ReadSheet(book, sheet, source, options);
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // The library reports damage through many exception types.
            const string Remedy = "Save it again as xlsx or CSV, without a password.";
            string reason = Words.Reason(error);
            throw new InputException($"not a readable workbook ({reason}). {Remedy}", error);
        }
    }

    private static Table ReadSheet(IExcelDataReader book, int sheet, string source, ReadOptions options)
    {
        GoToStart(book, sheet);
        int margin = Margin(book);

        DecimalMark usualMark = options.UsualDecimal ?? DecimalMark.Point;
        var table = new TableBuilder(options with { UsualDecimal = usualMark }, separator: null);

        GoToStart(book, sheet);
        bool hasTimes = false;
        string CellAt(int column)
        {
            if (!options.Rules.ReadsMetadata && SerialOfEastAsianDate(book, column) is { } serial)
                return NumberText(serial);
            if (!options.Rules.ReadsTimestamps || DaysOfTime(book, column) is not { } days)
                return Text(book.GetValue(column), options.Rules);

            hasTimes = true;
            return NumberText(days);
        }

        for (int line = 1; book.Read(); line++)
            table.Add([.. Enumerable.Range(margin, book.FieldCount - margin).Select(CellAt)], line);

        string times = hasTimes ? ", times and durations in days" : "";
        return table.Finish(source, $"workbook sheet {Words.Quote(book.Name)}{times}");
    }

    private static int ChooseSheet(IExcelDataReader book, string? wanted)
    {
        List<(string Name, bool HoldsTable)> sheets = [];
        do
        {
            bool holdsTable = HoldsVisibleTable(book);
            sheets.Add((book.Name, holdsTable));
        } while (book.NextResult());

        string names = Words.List(sheets.Select(sheet => Words.Quote(sheet.Name)));
        if (wanted is null)
        {
            if (sheets.Count(sheet => sheet.HoldsTable) > 1)
                throw new InputException($"several sheets hold tables ({names}). Choose one with --sheet.");

            int withTable = sheets.FindIndex(sheet => sheet.HoldsTable);
            return Math.Max(0, withTable);
        }

        int named = sheets.FindIndex(sheet => Table.SameName(sheet.Name, wanted));
        if (named >= 0)
            return named;

        if (int.TryParse(wanted, out int number) && number >= 1 && number <= sheets.Count)
            return number - 1;

        throw new InputException($"--sheet names {Words.Quote(wanted)}, but the sheets are {names}.");
    }

    private static bool HoldsVisibleTable(IExcelDataReader book)
    {
        int rows = 0;
        while (rows < RowsOfSmallestTable && book.Read())
        {
            int filled = Enumerable.Range(0, book.FieldCount).Count(column => !book.IsDBNull(column));
            if (filled > 1)
                rows++;
        }

        if (rows < RowsOfSmallestTable)
            return false;

        return book.VisibleState is null or "visible";
    }

    private static void GoToStart(IExcelDataReader book, int sheet)
    {
        book.Reset();
        for (int skipped = 0; skipped < sheet; skipped++)
            book.NextResult();
    }

    /// <summary>Counts the empty columns left of the table.</summary>
    private static int Margin(IExcelDataReader book)
    {
        int margin = book.FieldCount;
        while (margin > 0 && book.Read())
            margin = Enumerable.Range(0, margin).TakeWhile(book.IsDBNull).Count();

        return margin;
    }

    /// <summary>A time of day or a duration as the number that the workbook itself holds; null for any other cell.</summary>
    private static double? DaysOfTime(IExcelDataReader book, int column)
    {
        object? value = book.GetValue(column);
        if (value is not DateTime date)
            return (value as TimeSpan?)?.TotalDays;

        bool showsDay = DayInFormat()
            .IsMatch(Literals().Replace(book.GetNumberFormatString(column, CultureInfo.InvariantCulture) ?? "", ""));
        if (date.Date == UsualDayZero || (!showsDay && date.Year <= UsualDayZero.Year + 1))
            return (date - UsualDayZero).TotalDays;

        return !showsDay && date.Year == MacDayZero.Year ? (date - MacDayZero).TotalDays : null;
    }

    /// <summary>Null for a cell that has none of those built-in formats.</summary>
    private static double? SerialOfEastAsianDate(IExcelDataReader book, int column) =>
        book.GetValue(column) is DateTime date
        && book.GetNumberFormatIndex(column) is (>= 27 and <= 36) or (>= 50 and <= 58)
            ? (date.Date == UsualDayZero ? date.TimeOfDay.TotalDays : date.ToOADate())
            : null;

    private static string Text(object? value, ReadingRules rules) =>
        value switch
        {
            double number => NumberText(number),
            DateTime date => DateText(date, rules),
            bool flag => flag ? "TRUE" : "FALSE",
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    // A fourth decimal keeps 1.234 from being read as thousands, whatever mark the sheet's texts use.
    private static string NumberText(double number)
    {
        string text = Words.Exact(number);
        bool hasThreeDecimals = text is [.., '.', _, _, _];
        return hasThreeDecimals ? text + "0" : text;
    }

    private static string DateText(DateTime date, ReadingRules rules)
    {
        string time = !rules.ReadsTimestamps ? " HH:mm:ss" : " HH:mm:ss.FFF";
        string format = date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd" + time;
        return date.ToString(format, CultureInfo.InvariantCulture);
    }

    // Quoted words, colours and languages.
    [GeneratedRegex("""\[[^\]]*\]|"[^"]*"|\\.""")]
    private static partial Regex Literals();

    [GeneratedRegex("[dDyY]")]
    private static partial Regex DayInFormat();
}
