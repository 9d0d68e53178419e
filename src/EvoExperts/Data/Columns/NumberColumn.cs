namespace EvoExperts.Data;

/// <summary>A column read as numbers in one unit, and what there is to say about that.</summary>
internal sealed class NumberColumn(Table table, Column column, string unit)
{
    private const int MostMarksSuggested = 5;

    // With fewer numbers like 12.345, it may be chance that none has one or two decimals.
    private const int FewestThatSuggestThousands = 8;
    private const int DigitsInAGroup = 3;

    private enum Outcome
    {
        Missing,
        Unreadable,
        Bare,
        InUnit,
        Converted,
        OtherUnit,
        UnitAlone,
    }

    public double[] Read()
    {
        double OfText(string text)
        {
            (Outcome outcome, double value) = ReadCell(text);
            return outcome == Outcome.Unreadable && !table.SkipsBadRows ? throw Refusal(text) : value;
        }

        return column.Map(OfText);
    }

    /// <summary>The cells that were converted, or that count as missing although they are not empty.</summary>
    public IEnumerable<string> UnitNotices()
    {
        ILookup<Outcome, string> texts = column.Texts.ToLookup(text => ReadCell(text).Outcome);
        string name = Words.Quote(column.Name);
        string usual = unit.Length > 0 ? $"is in {Words.Quote(unit)}" : "has plain numbers";
        string Some(Outcome outcome)
        {
            HashSet<string> own = [.. texts[outcome]];
            return $"{table.Name(column.RowsWhere(own.Contains))}, such as {Words.Quote(texts[outcome].First())}";
        }

        if (texts[Outcome.Converted].Any())
            yield return $"{name} {usual}; converted {Some(Outcome.Converted)}.";
        if (texts[Outcome.OtherUnit].Any())
            yield return $"{name} {usual}; another unit counts as missing in {Some(Outcome.OtherUnit)}.";
        if (texts[Outcome.UnitAlone].Any())
            yield return $"{name} has a unit without a number, which counts as missing, in {Some(Outcome.UnitAlone)}.";

        // Unlike an empty cell, these say that a sum went wrong.
        HashSet<string> faults =
        [
            .. texts[Outcome.Missing].Where(text => IsFault(text) && !column.MissingMarks.Contains(text)),
        ];
        if (faults.Count > 0)
            yield return $"In {name}, {Words.List(faults.Select(Words.Quote))} counts as missing, in {table.Name(column.RowsWhere(faults.Contains))}.";

        string? percentage = texts[Outcome.Bare].FirstOrDefault(text => text.Contains('%'));
        if (percentage is not null)
        {
            yield return $"{name} {usual}, but also percentages: {Words.Quote(percentage)} is read as "
                + $"{Words.Number(ReadCell(percentage).Value)}. If that is wrong, remove the sign.";
        }

        // A share such as 0.12 needs no sign.
        string? unsigned = texts[Outcome.Bare].FirstOrDefault(text => Math.Abs(ReadCell(text).Value) > 1);
        if (unit == Quantity.Percent && unsigned is not null)
        {
            yield return $"{name} holds percentages, and {Words.Quote(unsigned)} probably lacks its % sign: it is "
                + "read as a hundred times that. Add the sign, or divide such numbers by 100.";
        }
    }

    /// <summary>Null unless it has the likes of 12.345 beside 950, which a mark for thousands would explain.</summary>
    public string? ThousandsNotice()
    {
        char mark = column.Mark == DecimalMark.Comma ? ',' : '.';
        bool HasMark(string text) => text.Contains(mark) && Quantity.DigitsOf(text).TrimEnd('.').Contains(mark);

        string[] marked = [.. column.Texts.Where(HasMark).Take(FewestThatSuggestThousands)];
        if (marked.Length < FewestThatSuggestThousands || !column.HasBorrowedMark)
            return null;

        string? whole = column.Texts.Find(text =>
            Quantity.DigitsOf(text) is { Length: > 0 and <= DigitsInAGroup } digits && digits.All(char.IsAsciiDigit)
        );
        if (whole is null)
            return null;

        string otherMark = column.Mark == DecimalMark.Comma ? "point" : "comma";
        return $"{Words.Quote(column.Name)} has {Words.Quote(marked[0])} beside {Words.Quote(whole)}, and is read with "
            + $"three decimals. If the mark groups thousands, use --decimal {otherMark}.";
    }

    private static bool IsFault(string text) =>
        text.EndsWith('!') || text.Contains("inf", StringComparison.OrdinalIgnoreCase);

    private (Outcome Outcome, double Value) ReadCell(string text)
    {
        if (column.IsMissing(text, amongNumbers: true))
            return (Outcome.Missing, double.NaN);

        if (!column.Rules.ReadsUnits)
            return column.NumberOf(text) is { } number
                ? (Outcome.InUnit, number)
                : (Outcome.Unreadable, Field.Unreadable);

        if (column.QuantityOf(text) is { } quantity)
            return InOwnUnit(quantity);
        if (unit.Length > 0 && Conversions.Key(text) == Conversions.Key(unit))
            return (Outcome.UnitAlone, double.NaN);
        if (unit.Length == 0 && text.Contains(':') && Timestamp.Time(text) is { } days)
            return (Outcome.InUnit, days);

        return (Outcome.Unreadable, Field.Unreadable);
    }

    private (Outcome Outcome, double Value) InOwnUnit(Quantity quantity)
    {
        if (quantity.Unit == unit)
            return (Outcome.InUnit, quantity.Value);
        if (quantity.Unit.Length == 0 || (unit.Length == 0 && quantity.IsSurelyNumber))
            return (Outcome.Bare, quantity.Value);

        if (Conversions.Factor(quantity.Unit, unit) is { } factor && double.IsFinite(quantity.Value * factor))
            return (factor == 1 ? Outcome.InUnit : Outcome.Converted, quantity.Value * factor);

        return unit.Length == 0 ? (Outcome.Unreadable, Field.Unreadable) : (Outcome.OtherUnit, double.NaN);
    }

    private InputException Refusal(string text)
    {
        string[] words = [.. column.Texts.Where(other => ReadCell(other).Outcome == Outcome.Unreadable)];
        int cells = words.Sum(column.CountOf);
        string others = cells > 1 ? $" ({Words.Count(cells, "such cell")} in all)" : "";

        bool canBeNamed = words.Length <= MostMarksSuggested && !words.Any(word => word.Contains(','));
        string marks = canBeNamed ? " " + Words.Quote(string.Join(',', words)) : "";
        string remedy =
            $"Mend it, count it as missing with --missing{marks}, or skip such rows with --skip-bad-rows. "
            + "To learn such a column as levels or classes, use --categorical.";
        return table.Error(column, text, $"is not a number{others}. {remedy}");
    }
}
