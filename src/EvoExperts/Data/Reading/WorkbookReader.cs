using System.Globalization;
using ExcelDataReader;

namespace EvoExperts.Data;

/// <summary>One sheet of an Excel workbook: the one named, or the only one that holds a table.</summary>
internal static class WorkbookReader
{
    public static Table Read(Stream file, string source, ReadOptions options)
    {
        try
        {
            using IExcelDataReader book = ExcelReaderFactory.CreateReader(file, new ExcelReaderConfiguration { LeaveOpen = true });
            int chosen = ChooseSheet(book, options.Sheet);
            book.Reset();
            for (int sheet = 0; sheet < chosen; sheet++)
                book.NextResult();
            var table = new TableBuilder(options with { UsualDecimal = options.UsualDecimal ?? DecimalMark.Point }, null);
            int margin = Margin(book, chosen);
            for (int line = 1; book.Read(); line++)
                table.Add([.. Enumerable.Range(margin, book.FieldCount - margin).Select(column => Text(book.GetValue(column)))], line);
            return table.Finish(source, $"workbook sheet {Words.Quote(book.Name)}");
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // The library reports damage through many exception types.
            throw new InputException($"not a readable workbook ({Words.Printable(error.Message).TrimEnd('.')}). Save it again as xlsx or CSV, without a password.", error);
        }
    }

    private static int ChooseSheet(IExcelDataReader book, string? wanted)
    {
        List<(string Name, bool HoldsTable)> sheets = [];
        do
        {
            int rows = 0;
            while (rows < 3 && book.Read())
                rows += Enumerable.Range(0, book.FieldCount).Count(column => !book.IsDBNull(column)) > 1 ? 1 : 0;
            sheets.Add((book.Name, rows == 3 && book.VisibleState is null or "visible"));
        }
        while (book.NextResult());

        string names = Words.List(sheets.Select(sheet => Words.Quote(sheet.Name)));
        if (wanted is null)
        {
            return sheets.Count(sheet => sheet.HoldsTable) <= 1 ? Math.Max(0, sheets.FindIndex(sheet => sheet.HoldsTable))
                : throw new InputException($"several sheets hold tables ({names}). Choose one with --sheet.");
        }

        int named = sheets.FindIndex(sheet => Table.SameName(sheet.Name, wanted));
        return named >= 0 ? named : int.TryParse(wanted, out int number) && number >= 1 && number <= sheets.Count ? number - 1
            : throw new InputException($"--sheet names {Words.Quote(wanted)}, but the sheets are {names}.");
    }

    /// <summary>Counts the empty columns left of the table, and returns to the sheet's first row.</summary>
    private static int Margin(IExcelDataReader book, int sheet)
    {
        int margin = book.FieldCount;
        while (margin > 0 && book.Read())
            margin = Enumerable.Range(0, margin).TakeWhile(book.IsDBNull).Count();
        book.Reset();
        for (; sheet > 0; sheet--)
            book.NextResult();
        return margin;
    }

    private static string Text(object? value) => value switch
    {
        // A fourth decimal keeps 1.234 from being read as thousands, whatever mark the sheet's texts use.
        double number => Words.Exact(number) is [.., '.', _, _, _] text ? text + "0" : Words.Exact(number),
        DateTime date => date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
        bool flag => flag ? "TRUE" : "FALSE",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };
}
