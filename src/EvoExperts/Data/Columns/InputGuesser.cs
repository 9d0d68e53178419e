namespace EvoExperts.Data;

/// <summary>Decides whether each input is a number, a date or a category, or of no use.</summary>
internal sealed class InputGuesser(Table table, NamedColumns named, List<string> notices)
{
    // Every category may have so many levels. Those with more share a budget, which shrinks on a long table.
    private const int UsualLevels = 64;
    private const int MostLevels = 1000;
    private const int LevelBudget = 1500;
    private const long LevelCellBudget = 12_000_000;

    private const int FewestTextsOfAMeasure = 3;

    // Codes that repeat less than this are of more use as numbers, since neighbours tend to be alike.
    private const double MostDistinctCodes = 0.3;

    // So many columns are left out one by one; any more share a line.
    private const int MostNoticesForAReason = 3;
    private const int MostColumnsNamed = 50;

    /// <summary>In a table, quarters and the like serve better as levels.</summary>
    public bool ReadsPeriods { get; init; }

    public Field[] Guess(Column[] offered)
    {
        int namedCount = offered.Count(column => column.IsNamed);
        List<Input> inputs = [];
        List<(string Name, string Reason)> leftOut = [];
        foreach (Column column in offered)
        {
            Input input = InputOf(column);
            bool isAlone = column.IsNamed && namedCount == 1;
            if (
                named.IsAskedFor(column)
                || UselessInputs.ReasonToLeaveOut(table, column, input.Field, isAlone) is not { } reason
            )
                inputs.Add(input);
            else
                leftOut.Add((Words.Quote(column.Name), input.Mixture ?? reason));
        }

        NoteLeftOut(leftOut);
        notices.AddRange(inputs.Select(input => input.Notice).OfType<string>());
        int mostLevels = MostLevelsOfEach(inputs.Count(input => input.Levels.Length > UsualLevels));
        return [.. inputs.Select(input => WithCommonestLevels(input, mostLevels))];
    }

    private int MostLevelsOfEach(int largeCategories)
    {
        long budget = Math.Min(LevelBudget, LevelCellBudget / table.Rows);
        return (int)Math.Clamp(budget / Math.Max(1, largeCategories), UsualLevels, MostLevels);
    }

    private void NoteLeftOut(List<(string Name, string Reason)> leftOut)
    {
        foreach (IGrouping<string, string> names in leftOut.GroupBy(column => column.Reason, column => column.Name))
        {
            if (names.Count() <= MostNoticesForAReason)
                notices.AddRange(names.Select(name => $"Left out {name}: {names.Key}. --use keeps it."));
            else
                notices.Add($"Left out each of {Words.List(names, MostColumnsNamed)}: {names.Key}. --use keeps it.");
        }
    }

    private Input InputOf(Column column)
    {
        if (named.Categorical.Contains(column))
            return Category(column);
        if (named.Numeric.Contains(column))
            return Number(column, UnitGuess.Of(column));
        if (column.DeclaredLevels is not null)
            return Category(column);
        if (ReadsPeriods && DateColumn.GuessPeriods(column) is { } periods)
            return new Input(periods);
        if (ColumnContents.AreDatesAndTheirNumbers(column) && !DisguisedNumbers.IsNamedAsAVersion(column.Name))
            return new Input(DateColumn.Guess(table, column));
        if (ColumnContents.HoldsNumbers(column))
            return OfNumbers(column);
        if (ColumnContents.AreMostlyDates(column) && !DisguisedNumbers.IsNamedAsAVersion(column.Name))
            return new Input(DateColumn.Guess(table, column));

        return OfWords(column);
    }

    private Input OfNumbers(Column column)
    {
        string name = Words.Quote(column.Name);
        if (DisguisedNumbers.SignOfCodes(column) is { } sign)
            return OfCodes(column, $"{name} {sign}");

        var dates = new Field(column.Name, FieldKind.Date, []) { Style = DateStyle.Numbered };
        if (DisguisedNumbers.AreDates(column))
        {
            string reading = new DateColumn(table, column, dates).FirstNumberedDate() ?? "numbers";
            return new Input(dates)
            {
                Notice = $"{name} is read as dates, written as {reading}. --numeric keeps the numbers.",
            };
        }

        UnitGuess guess = UnitGuess.Of(column);
        return guess.IsMixture && guess.Unit.Length > 0 ? Mixed(column, guess) : Number(column, guess);
    }

    private Input OfCodes(Column column, string sign)
    {
        if (LevelColumn.HoldsVersions(column) || LevelColumn.LevelsOf(column).Length <= MostDistinctCodes * table.Rows)
            return Category(column, $"{sign}, so it is read as a category. --numeric reads it as a number.");

        return Number(column, UnitGuess.Of(column)) with
        {
            Notice = $"{sign}, but seldom repeats, so it is read as a number. --categorical reads it as a category.",
        };
    }

    private Input OfWords(Column column)
    {
        UnitGuess guess = UnitGuess.Of(column);
        if (column.Texts.Count < FewestTextsOfAMeasure || !ColumnContents.AreMostlyQuantities(column, guess.Unit))
            return Category(column);

        // Few values lose nothing as levels, so they are numbers only beyond doubt.
        if (ColumnContents.AreFew(column))
            return guess is { IsClear: true, Written: [_] } ? Number(column, guess) : Category(column);
        if (guess.IsClear)
            return Number(column, guess);

        return guess.IsMixture ? Mixed(column, guess) : Category(column);
    }

    private static Input Number(Column column, UnitGuess guess) =>
        new(Field.Numeric(column.Name) with { Unit = guess.Unit });

    private Input Mixed(Column column, UnitGuess guess)
    {
        string mixture = $"{guess.Mixture}, and --numeric would read only {Words.Quote(guess.Unit)}";
        return Category(column, $"{Words.Quote(column.Name)} is read as a category: {mixture}.") with
        {
            Mixture = mixture,
        };
    }

    private Input Category(Column column, string? notice = null)
    {
        Level[] levels = LevelColumn.LevelsOf(column, mergesSpellings: !named.Used.Contains(column));
        var field = new Field(column.Name, FieldKind.Category, [.. levels.Select(level => level.Name)]);
        notice ??= LevelColumn.MergerNotice(column, levels) ?? Slips.Notice(table, column, levels, isTarget: false);
        return new Input(field) { Levels = levels, Notice = notice };
    }

    private Field WithCommonestLevels(Input input, int most)
    {
        // Beyond the usual number, a level is not worth an input for a single row.
        Level[] commonestFirst = [.. input.Levels.OrderByDescending(level => level.Count)];
        Level[] kept = [.. commonestFirst.Take(most).TakeWhile((level, rank) => rank < UsualLevels || level.Count > 1)];
        if (kept.Length < commonestFirst.Length)
        {
            Level[] rest = commonestFirst[kept.Length..];
            string rows = Words.Count(rest.Sum(level => level.Count), "row");
            notices.Add(
                $"{Words.Quote(input.Field.Name)} has {Words.Count(commonestFirst.Length, "level")}. "
                    + $"The rarest {Words.Number(rest.Length)}, in {rows}, are not told apart."
            );
        }

        return input.Field with
        {
            Levels = [.. kept.Select(level => level.Name).Order(StringComparer.Ordinal)],
        };
    }

    /// <summary>A guess about one column, which may yet be left out.</summary>
    private sealed record Input(Field Field)
    {
        public Level[] Levels { get; init; } = [];

        public string? Notice { get; init; }

        /// <summary>Why it is no number, if that is for its units.</summary>
        public string? Mixture { get; init; }
    }
}
