using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>What had to be guessed or given up in reading a table's cells as a schema's fields.</summary>
internal static partial class CellNotices
{
    // Many columns may share a fault, and a page of notices goes unread.
    private const int MostOfAKind = 8;

    // A mark for missing values lies at least this many widths away from the real ones.
    private const double GapBeforeAMark = 0.5;

    /// <summary>For any file, be it learned or predicted.</summary>
    public static IEnumerable<string> Of(Schema schema, Table table, RawTable rows, bool withTargets)
    {
        IEnumerable<string> notices = table.Notices;
        if (rows.Skipped.Length > 0)
        {
            int[] lines = Array.ConvertAll(rows.Skipped, row => table.Lines[row]);
            notices = notices.Append(Table.Skipped(lines, "a cell that does not fit its column"));
        }

        if (!schema.Rules.KnowsTrainingValues)
            return notices;

        Func<Field, Column?> locate = schema.Locator(table);
        IEnumerable<string> OfField(Field field) =>
            field.Kind switch
            {
                FieldKind.Number => new NumberColumn(table, locate(field)!, field.Unit).UnitNotices(),
                FieldKind.Date => new DateColumn(table, locate(field)!, field).Notices(),
                _ => [],
            };

        IEnumerable<Field> fields = withTargets ? schema.Inputs.Concat(schema.Targets) : schema.Inputs;
        return notices.Concat(Few(fields.SelectMany(OfField)));
    }

    /// <summary>For the training file: readings that may be wrong, and the flag for the other.</summary>
    public static IEnumerable<string> Doubts(Schema schema, Table table, RawTable rows)
    {
        (Field Field, double[] Values)[] columns =
        [
            .. schema.Inputs.Zip(rows.Inputs),
            .. schema.Targets.Zip(rows.Targets),
        ];
        var numbers = columns.Where(column => column.Field.Kind == FieldKind.Number);
        string? Thousands(Field field) =>
            new NumberColumn(table, table.Find(field.Name)!, field.Unit).ThousandsNotice();

        IEnumerable<string?> thousands = numbers.Select(column => Thousands(column.Field));
        IEnumerable<string?> codes = schema.Inputs.Select(input => MarkAmongCodes(table.Find(input.Name)!, input));
        var byMark = numbers.GroupBy(
            column => LikelyMark(column.Field, column.Values),
            column => Words.Quote(column.Field.Name)
        );
        IEnumerable<string> marks = byMark
            .Where(names => names.Key is not null)
            .Select(names => MarkNotice(names.Key!, names));
        IEnumerable<string?> times = columns.Select(column => DoubtAboutTimes(table, column.Field));
        return ((IEnumerable<string?>[])[thousands, codes, marks, times]).SelectMany(kind =>
            Few(kind.OfType<string>())
        );
    }

    public static string[] Few(IEnumerable<string> notices)
    {
        string[] all = [.. notices];
        if (all.Length <= MostOfAKind)
            return all;

        return [.. all.Take(MostOfAKind), $"And {Words.Count(all.Length - MostOfAKind, "more notice")} of that kind."];
    }

    /// <summary>As -999 is, which often stands for a missing value.</summary>
    public static bool IsRoundMark(double value) => RoundMark().IsMatch(Words.Exact(value));

    private static string MarkNotice(string mark, IEnumerable<string> names) =>
        $"{mark} stands far from all other values of {Words.List(names)}. If it marks a missing one, use --missing={mark}.";

    private static string? DoubtAboutTimes(Table table, Field field)
    {
        if (field.Kind == FieldKind.Category)
            return null;

        Column column = table.Find(field.Name)!;
        if (field.Kind == FieldKind.Date && field.Style != DateStyle.Clock)
            return new DateColumn(table, column, field).Doubt();

        string? WithColons(int count) =>
            ColumnContents
                .Sample(column)
                .Select(entry => entry.Text)
                .FirstOrDefault(text => text.AsSpan().Count(':') == count && Timestamp.Time(text) is not null);
        if (WithColons(1) is not { } brief || WithColons(2) is not { } full)
            return null;

        return $"{Words.Quote(field.Name)} has {Words.Quote(brief)} beside {Words.Quote(full)}, and it is read as hours and "
            + "minutes. If it means minutes and seconds, put 0: before it.";
    }

    /// <summary>NA beside EU is more likely North America.</summary>
    private static string? MarkAmongCodes(Column column, Field field)
    {
        const string Mark = "NA";
        bool areCodes = field.Levels.Length > 0 && field.Levels.All(level => Code().IsMatch(level));
        if (!areCodes || column.CountOf(Mark) == 0 || !column.IsMissing(Mark, amongNumbers: false))
            return null;

        return $"In {Words.Quote(field.Name)}, '{Mark}' counts as missing. If it is a code like {Words.Quote(field.Levels[0])}, use --missing not:{Mark}.";
    }

    private static string? LikelyMark(Field field, double[] values)
    {
        if (field.Seen is not { } seen)
            return null;

        bool StandsApart(double mark)
        {
            if (!IsRoundMark(mark) || values.AsSpan().Count(mark) < 2)
                return false;

            Extent? others = Extent.Of([.. values.Where(value => value != mark)]);
            return others is { Width: > 0 } && (others.IsBeyond(mark, GapBeforeAMark) || (mark < 0 && others.Low >= 0));
        }

        return ((double[])[seen.Low, seen.High]).Where(StandsApart).Select(Words.Exact).FirstOrDefault();
    }

    [GeneratedRegex("^[A-Z]{2,5}$")]
    private static partial Regex Code();

    [GeneratedRegex(@"^(-9{2,}(\.9+)?|9{3,}(\.9+)?|-[1-9]0{2,})$")]
    private static partial Regex RoundMark();
}
