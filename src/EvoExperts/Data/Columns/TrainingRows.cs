namespace EvoExperts.Data;

/// <summary>The rows of a training file that are learned, and the schema by which they are found again.</summary>
internal static class TrainingRows
{
    private const int LeastRows = 4;
    private const int LeastGroups = 4;
    private const int MostMarksNamed = 3;

    // Fewer copies than one row in so many are kept together without a word.
    private const int RowsPerNotableCopy = 100;

    /// <summary>For a new search. Each guess goes into the schema, and each doubt into the notices.</summary>
    public static (Schema Schema, RawTable Rows) Settle(
        Table table,
        ColumnChoices choices,
        bool isStream,
        List<string> notices
    )
    {
        notices.AddRange(table.Notices);
        Schema schema = new SchemaGuesser(table, choices, notices).Guess();
        RawTable all = RawTable.Read(schema, table, withTargets: true);
        notices.AddRange(CellNotices.Of(schema, table, all, withTargets: true).Except(table.Notices));

        Column[] used = table.Resolve(choices.Use, "--use");
        bool IsTakenAsWritten(Field field) => used.Any(column => column.Name == field.Name);
        if (isStream)
            (schema, all) = InTime(schema, table, all, IsTakenAsWritten, notices);

        schema = WithTameTargets(schema, all, isStream, IsTakenAsWritten);
        notices.AddRange(
            schema.Targets.Zip(all.Targets).SelectMany(target => LeftOut(table, all, target.First, target.Second))
        );

        RawTable rows = Usable(schema, table, all);
        Field[] inputs =
        [
            .. schema.Inputs.Zip(rows.Inputs, (input, values) => input with { Seen = Extent.Of(values) }),
        ];
        int copies = isStream || schema.GroupColumns.Length > 0 ? 0 : Grouping.CountCopies(rows);
        schema = schema with { Inputs = inputs, GroupsCopies = copies > 0 };
        if (copies * RowsPerNotableCopy >= rows.Rows)
        {
            notices.Add(
                $"{Words.Number(copies)} of {Words.Count(rows.Rows, "row")} repeat an earlier one in all that is learned. "
                    + "Copies are held out together, so the estimate is for rows that are new."
            );
        }

        notices.AddRange(ShortSequences(schema, rows));
        notices.AddRange(CellNotices.Doubts(schema, table, rows));
        notices.AddRange(Leaks.Notices(schema, rows));
        return (schema, Grouped(schema, table, rows));
    }

    /// <summary>For a search that has begun, which guesses nothing anew.</summary>
    public static RawTable Read(Schema schema, Table table)
    {
        RawTable all = RawTable.Read(schema, table, withTargets: true);
        return Grouped(schema, table, Usable(schema, table, TimeOrder.Of(schema, all)?.Rows ?? all));
    }

    private static (Schema, RawTable) InTime(
        Schema schema,
        Table table,
        RawTable all,
        Func<Field, bool> keepsFileOrder,
        List<string> notices
    )
    {
        schema = schema with { Time = TimeColumn.Guess(schema, all, keepsFileOrder) };
        TimeOrder? order = TimeOrder.Of(schema, all);
        notices.AddRange(
            order is null
                ? TimeNotices.WithoutAnOrder(schema, keepsFileOrder)
                : new TimeNotices(schema, table, all, order).OfTraining()
        );
        return (schema, order?.Rows ?? all);
    }

    private static IEnumerable<string> ShortSequences(Schema schema, RawTable rows)
    {
        int starts = Enumerable.Range(1, rows.Rows - 1).Count(row => !rows.AreOfOneSequence(row, row - 1));
        if (2 * starts > rows.Rows)
        {
            yield return $"{Words.Quote(schema.SequenceColumn!)} changes in most rows, and each change clears the memory. "
                + "If several sequences take turns, sort the file by that column first.";
        }
    }

    private static Schema WithTameTargets(
        Schema schema,
        RawTable all,
        bool isStream,
        Func<Field, bool> isTakenAsWritten
    )
    {
        Field Tamed(Field target, double[] values)
        {
            if (schema.Classifies)
                return target;
            if (isTakenAsWritten(target))
                return target with { HasPeaks = isStream };
            if ((isStream ? WildTargets.TameExtentOfStream(values) : WildTargets.TameExtent(values)) is not { } tame)
                return target;

            double[] peaks = Peaks.Among(schema, all, values, tame, isStream);
            return target with
            {
                Seen = peaks.Aggregate(tame, (seen, peak) => seen.Including(peak)),
                HasPeaks = isStream && peaks.Length > 0,
            };
        }

        return schema with
        {
            Targets = [.. schema.Targets.Zip(all.Targets, Tamed)],
        };
    }

    private static bool IsWild(Field target, double value) => target.Seen?.IsBeyond(value, widths: 0) ?? false;

    private static RawTable Usable(Schema schema, Table table, RawTable all)
    {
        bool IsUsable(int row)
        {
            for (int target = 0; target < all.Targets.Length; target++)
            {
                if (IsWild(schema.Targets[target], all.Targets[target][row]))
                    return false;
            }

            return all.HasTargets(row);
        }

        RawTable usable = all.Keeping([.. Enumerable.Range(0, all.Rows).Where(IsUsable)]);
        if (usable.Rows >= LeastRows)
            return usable;

        string count = Words.Count(usable.Rows, "row");
        throw table.Error(
            $"it has {count} with a target, and at least {LeastRows} are needed. --target names another."
        );
    }

    private static RawTable Grouped(Schema schema, Table table, RawTable rows)
    {
        int[]? groups = Grouping.Of(schema, table, rows);
        int count = groups?.Distinct().Count() ?? rows.Rows;
        if (count < LeastGroups)
            throw table.Error($"--group makes {Words.Count(count, "group")}, and at least {LeastGroups} are needed.");

        return rows with
        {
            Groups = groups,
        };
    }

    private static IEnumerable<string> LeftOut(Table table, RawTable all, Field target, double[] values)
    {
        Column column = table.Find(target.Name)!;
        string name = Words.Quote(target.Name);
        if (all.OriginsWhere(row => double.IsNaN(values[row])) is [_, ..] gaps)
        {
            string[] marks = [.. gaps.Select(column.TextAt).Distinct().Where(text => text.Length > 0)];
            string written =
                marks.Length == 0 ? "" : $": {name} is {Words.List(marks.Select(Words.Quote), MostMarksNamed)} there";
            bool mayBeClass =
                target.Kind == FieldKind.Category && marks.Length > 0 && !column.MissingMarks.Contains(marks[0]);
            string remedy = mayBeClass
                ? $" If that is a class, keep it with --missing not:{Words.Printable(marks[0])}."
                : "";
            yield return $"Left out {table.Name(gaps)} without a target{written}.{remedy}";
        }

        if (all.OriginsWhere(row => IsWild(target, values[row])) is [int first, ..] wild)
        {
            string others =
                $"all others lie between {Words.Number(target.Seen!.Low)} and {Words.Number(target.Seen.High)}";
            yield return $"Left out {table.Name(wild)} where {name} looks mistyped: it is {Words.Quote(column.TextAt(first))}, and {others}. If that is real, --use {name} keeps it.";
        }
    }
}
