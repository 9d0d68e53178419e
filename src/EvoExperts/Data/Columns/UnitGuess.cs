namespace EvoExperts.Data;

/// <summary>The unit in which most of a column's cells can be read.</summary>
/// <param name="Unit">As it is most often written; empty for plain numbers.</param>
/// <param name="IsClear">Whether the cells in other units are few enough to do without.</param>
/// <param name="Written">All the units that it has, the commonest first.</param>
internal sealed record UnitGuess(string Unit, bool IsClear, string[] Written)
{
    private const double ClearShare = 0.75;

    // More different endings than these are those of names, such as 12A and 14F.
    private const int MostUnitsOfAMixture = 4;

    /// <summary>Whether its cells look like measures in units that cannot be converted.</summary>
    public bool IsMixture =>
        !IsClear
        && Written.Length is > 1 and <= MostUnitsOfAMixture
        && Written.Any(unit => unit is not [>= 'A' and <= 'z']);

    public string Mixture => $"it mixes the units {Words.List(Written.Select(Words.Quote))}";

    public static UnitGuess Of(Column column)
    {
        Dictionary<string, int> cells = new() { [""] = column.BareNumbers };
        foreach ((string text, int count) in ColumnContents.Sample(column))
        {
            if (!column.IsMissing(text, amongNumbers: true) && column.QuantityOf(text) is { } quantity)
                cells[quantity.Unit] = cells.GetValueOrDefault(quantity.Unit) + count;
        }

        int CellsReadableIn(string unit) =>
            cells.Where(entry => Conversions.Factor(entry.Key, unit) is not null).Sum(entry => entry.Value);

        string[] written =
        [
            .. cells.Keys.Except([""]).OrderByDescending(unit => cells[unit]).DistinctBy(Conversions.Key),
        ];
        string[] likeliest = [.. written.Take(MostUnitsOfAMixture)];
        int all = cells.Values.Sum();
        int bare = cells[""];

        // Plain numbers stay plain where they are the most, and beside the likes of 1.2k.
        bool arePlain = written.Length == 0 || (bare > 0 && (2 * bare > all || CellsReadableIn("") == all));
        if (arePlain)
            return new UnitGuess("", IsClear: CellsReadableIn("") == all, written);

        string best = likeliest.MaxBy(CellsReadableIn)!;
        return new UnitGuess(best, IsClear: CellsReadableIn(best) + bare >= ClearShare * all, written);
    }
}
