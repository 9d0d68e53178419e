using System.Text;

namespace EvoExperts.Data;

/// <summary>A file's rows, before anything is decided about what its columns mean.</summary>
/// <param name="Source">The file, as messages name it.</param>
/// <param name="Columns">Their names are distinct.</param>
/// <param name="Lines">Each row's line in the file.</param>
/// <param name="HasHeader">Without one, the columns are named column1, column2 and so on.</param>
/// <param name="Form">How the file was read, in words.</param>
/// <param name="Dates">The order the user gave, if any.</param>
internal sealed record Table(
    string Source,
    Column[] Columns,
    List<int> Lines,
    bool HasHeader,
    string Form,
    DateOrder? Dates
)
{
    // As in 1/2/03.
    private const int ShortestDate = 6;

    // A day or a month of one or two digits, and the mark after it.
    private const int LongestDateOpening = 3;

    // A skipped row is named in full, within reason, since it may have to be mended.
    private const int MostSkipsNamed = 200;

    public int Rows => Lines.Count;

    /// <summary>What was skipped or guessed in reading it.</summary>
    public string[] Notices { get; init; } = [];

    /// <summary>Whether a cell that does not fit its column costs its row, and not the whole file.</summary>
    public bool SkipsBadRows { get; init; }

    private ILookup<string, Column> ByFoldedName =>
        field ??= Columns.ToLookup(column => Fold(column.Name), StringComparer.OrdinalIgnoreCase);

    public static string Skipped(IReadOnlyCollection<int> lines, string cause) =>
        $"Skipped {Words.Count(lines.Count, "row")} with {cause}: {Words.Lines(lines, MostSkipsNamed)}.";

    /// <summary>A name without what people vary, but for its letter case.</summary>
    public static string Fold(string name)
    {
        string composed = Words.Composed(Words.Printable(name), NormalizationForm.FormKC);
        string respelled = composed.Replace("ß", "ss", StringComparison.Ordinal);
        return respelled.Replace('_', ' ').Trim();
    }

    public static bool SameName(string first, string second) =>
        Fold(first).Equals(Fold(second), StringComparison.OrdinalIgnoreCase);

    public string Describe()
    {
        string rows = Words.Count(Rows, "row");
        string columns = Words.Count(Columns.Length, "column");
        return $"Read {Source}: {rows}, {columns}; {Form}.";
    }

    /// <summary>The exact name first, then in any letter case.</summary>
    public Column? Find(string name)
    {
        IEnumerable<Column> alike = ByFoldedName[Fold(name)];
        return alike.FirstOrDefault(column => column.Name == name) ?? alike.FirstOrDefault();
    }

    /// <summary>The columns that a flag lists by name or by number from 1.</summary>
    public Column[] Resolve(string? list, string flag)
    {
        if (list is null)
            return [];

        // A name may itself hold commas.
        if (Find(list) is { } whole)
            return [whole];

        IEnumerable<Column> listed = list.Split(',').Select(item => ResolveOne(item, flag));
        return [.. listed.Distinct()];
    }

    /// <summary>
    /// The order that a column's dates show; else <paramref name="known"/>, which is null only while no date needs one.
    /// </summary>
    public DateOrder? DateOrderOf(Column column, DateOrder? known)
    {
        if (Dates is not null)
            return Dates;

        string? unclear = null;
        foreach (string text in column.Texts.Where(text => MayNeedOrder(text, column.Rules)))
        {
            double? dayFirst = column.DateOf(text, DateOrder.Dmy)?.Day;
            double? monthFirst = column.DateOf(text, DateOrder.Mdy)?.Day;
            if (dayFirst is not null && monthFirst is null)
                return DateOrder.Dmy;

            if (dayFirst is null && monthFirst is not null)
                return DateOrder.Mdy;

            if (dayFirst != monthFirst)
                unclear ??= text;
        }

        if (known is null && unclear is not null)
        {
            const string Remedy = "Settle it with --dates dmy or --dates mdy.";
            throw Error(column, unclear, $"could have the day or the month first. {Remedy}");
        }

        return known;
    }

    /// <summary>Such as "3 rows (lines 4, 7 to 8)".</summary>
    public string Name(IReadOnlyCollection<int> rows) =>
        $"{Words.Count(rows.Count, "row")} ({Words.Lines(rows.Select(row => Lines[row]).Order())})";

    public InputException Error(string cause) => new($"{Source}: {cause}");

    public InputException Error(Column column, string text, string cause)
    {
        int row = column.RowsWhere(own => own == text).FirstOrDefault();
        string place = $"line {Lines[row]}, column {Words.Quote(column.Name)}";
        return Error($"{place}: {Words.Quote(text)} {cause}");
    }

    // In a timestamp, the name of a day may come first.
    private static bool MayNeedOrder(string text, ReadingRules rules)
    {
        if (text.Length < ShortestDate)
            return false;

        bool startsWithWord = rules.ReadsTimestamps && char.IsLetter(text[0]);
        return startsWithWord || text.AsSpan(0, LongestDateOpening).ContainsAny("/-.");
    }

    private Column ResolveOne(string item, string flag)
    {
        if (Find(item) is { } named)
            return named;

        if (int.TryParse(item, out int number) && number >= 1 && number <= Columns.Length)
            return Columns[number - 1];

        string[] names = [.. Columns.Select(column => column.Name)];
        string count = Words.Count(names.Length, "column");
        string listed = Words.List(names.Select(Words.Quote));
        string suggestion = Words.Suggest(item, names);
        throw Error($"{flag} names {Words.Quote(item)}, which is not among its {count} ({listed}). {suggestion}");
    }
}
