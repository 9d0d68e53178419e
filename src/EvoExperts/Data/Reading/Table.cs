using System.Text;

namespace EvoExperts.Data;

/// <summary>A file's rows, before anything is decided about what its columns mean.</summary>
/// <param name="Source">The file, as messages name it.</param>
/// <param name="Columns">Their names are distinct.</param>
/// <param name="Lines">Each row's line in the file.</param>
/// <param name="HasHeader">Without one, the columns are named column1, column2 and so on.</param>
/// <param name="Form">How the file was read, in words.</param>
/// <param name="Dates">The order the user gave, if any.</param>
internal sealed record Table(string Source, Column[] Columns, List<int> Lines, bool HasHeader, string Form, DateOrder? Dates)
{
    public int Rows => Lines.Count;

    /// <summary>The columns that the file itself declares to be categories.</summary>
    public Column[] Nominal { get; init; } = [];

    public static bool SameName(string first, string second) => Fold(first).Equals(Fold(second), StringComparison.OrdinalIgnoreCase);

    public string Describe() => $"Read {Source}: {Words.Count(Rows, "row")}, {Words.Count(Columns.Length, "column")}; {Form}.";

    /// <summary>The exact name first, then in any letter case.</summary>
    public Column? Find(string name) => Array.Find(Columns, column => column.Name == name) ?? Array.Find(Columns, column => SameName(column.Name, name));

    /// <summary>The columns that a flag lists by name or by number from 1.</summary>
    public Column[] Resolve(string? list, string flag) => list is null ? [] : Find(list) is { } whole ? [whole] : [.. list.Split(',').Select(item =>
        Find(item) ?? (int.TryParse(item, out int number) && number >= 1 && number <= Columns.Length ? Columns[number - 1]
            : throw Error($"{flag} names {Words.Quote(item)}, which is not among its {Words.Count(Columns.Length, "column")} ({Words.List(Columns.Select(column => Words.Quote(column.Name)))}). "
                + Words.Suggest(item, Columns.Select(column => column.Name))))).Distinct()];

    /// <summary>The order that a column's dates show; else <paramref name="known"/>, which is null only while no date needs one.</summary>
    public DateOrder? DateOrderOf(Column column, DateOrder? known)
    {
        string? unclear = null;
        foreach (string text in column.Texts.Where(text => Dates is null && text.Length > 5 && text.AsSpan(0, 3).ContainsAny("/-.")))
        {
            (double? dayFirst, double? monthFirst) = (Cells.Date(text, DateOrder.Dmy), Cells.Date(text, DateOrder.Mdy));
            if (dayFirst is null != monthFirst is null)
                return dayFirst is null ? DateOrder.Mdy : DateOrder.Dmy;
            unclear ??= dayFirst != monthFirst ? text : null;
        }

        return Dates ?? known ?? (unclear is null ? null : throw Error(column, unclear, "could have the day or the month first. Settle it with --dates dmy or --dates mdy."));
    }

    public InputException Error(string cause) => new($"{Source}: {cause}");

    public InputException Error(Column column, string text, string cause) =>
        Error($"line {Lines[Math.Max(0, column.FirstRowOf(text))]}, column {Words.Quote(column.Name)}: {Words.Quote(text)} {cause}");

    private static string Fold(string name) => Words.Composed(Words.Printable(name), NormalizationForm.FormKC).Replace("ß", "ss", StringComparison.Ordinal).Replace('_', ' ').Trim();
}
