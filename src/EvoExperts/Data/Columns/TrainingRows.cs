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
    public static (Schema Schema, RawTable Rows) Settle(Table table, ColumnChoices choices, List<string> notices)
    {
        bool isStream = choices.IsStream;
        notices.AddRange(table.Notices);
        Schema schema = new SchemaGuesser(table, choices, notices).Guess();
        RawTable all = RawTable.Read(schema, table, withTargets: true);
        notices.AddRange(CellNotices.Of(schema, table, all, withTargets: true).Except(table.Notices));

        Column[] used = table.Resolve(choices.Use, "--use");
        bool IsTakenAsWritten(Field field) => used.Any(column => column.Name == field.Name);
        if (isStream)
        {
            schema = schema with { Time = TimeGuesser.Guess(schema, all, IsTakenAsWritten) };
            TimeOrder? order = TimeOrder.Of(schema, all);
            notices.AddRange(
                order is null
                    ? TimeNotices.WithoutAnOrder(schema, all, IsTakenAsWritten)
                    : new TimeNotices(schema, table, all, order) { Horizon = choices.Horizon }.OfTraining()
            );
            all = order?.Rows ?? all;
        }

        RawTable inBlocks = all.Sequences is null
            ? all
            : all.InOrder([.. schema.SequencesOf(all).SelectMany(own => own)]);
        schema = WithTameTargets(schema, inBlocks, isStream, IsTakenAsWritten);
        notices.AddRange(
            schema
                .Targets.Zip(all.Targets)
                .SelectMany(target => LeftOut(table, all, target.First, target.Second, isStream))
        );

        RawTable rows = Usable(schema, table, all);
        Field[] inputs =
        [
            .. schema.Inputs.Zip(rows.Inputs, (input, values) =>
                input.WithTypicalOf(values) with
                {
                    Seen = Extent.Of(values),
                }
            ),
        ];
        int copies = isStream || schema.GroupColumns.Length > 0 ? 0 : Grouping.CountCopies(rows);
        schema = schema with
        {
            Inputs = inputs,
            Targets = [.. schema.Targets.Zip(rows.Targets, (target, values) => target.WithTypicalOf(values))],
            GroupsCopies = copies > 0,
        };
        if (copies * RowsPerNotableCopy >= rows.Rows)
        {
            notices.Add(
                $"{Words.Number(copies)} of {Words.Count(rows.Rows, "row")} repeat an earlier one in all that is learned. "
                    + "Copies are held out together, so the estimate is for rows that are new."
            );
        }

        if (isStream && StillToCome(schema, all) is [_, ..] coming)
            notices.Add(
                $"The stream ends before {table.Name([.. coming.Select(all.OriginOf)])}, which have no target and are taken to be still to come. Give them to predict."
            );

        notices.AddRange(ShortSequences(schema, rows));
        notices.AddRange(CellNotices.Doubts(schema, table, rows));
        notices.AddRange(Leaks.Notices(schema, rows));
        return (schema, isStream ? OfStream(schema, all) : Grouped(schema, table, rows));
    }

    /// <summary>For a search that has begun, which guesses nothing anew.</summary>
    public static RawTable Read(Schema schema, Table table, bool isStream)
    {
        RawTable all = RawTable.Read(schema, table, withTargets: true);
        return isStream && schema.Rules.KeepsSequences
            ? OfStream(schema, TimeOrder.Of(schema, all)?.Rows ?? all)
            : Grouped(schema, table, Usable(schema, table, all));
    }

    /// <summary>A mistyped target counts as missing.</summary>
    private static RawTable OfStream(Schema schema, RawTable all)
    {
        double[] Tame(Field target, double[] values) =>
            Array.ConvertAll(values, value => IsWild(target, value) ? double.NaN : value);
        RawTable tame = all with { Targets = [.. schema.Targets.Zip(all.Targets, Tame)] };
        return tame.Keeping([.. Enumerable.Range(0, all.Rows).Except(StillToCome(schema, all))]);
    }

    /// <summary>The rows that end a sequence without a target, if they are more than any hole in the stream.</summary>
    private static int[] StillToCome(Schema schema, RawTable all)
    {
        bool IsEmpty(int row) => all.Targets.All(target => double.IsNaN(target[row]));

        int longestHole = 0;
        List<int[]> ends = [];
        foreach (int[] sequence in schema.SequencesOf(all))
        {
            int[] filled = [.. Enumerable.Range(0, sequence.Length).Where(at => !IsEmpty(sequence[at]))];
            longestHole = filled.Zip(filled.Skip(1), (last, next) => next - last - 1).Append(longestHole).Max();
            ends.Add(sequence[(filled.LastOrDefault(-1) + 1)..]);
        }

        return [.. ends.Where(end => end.Length > longestHole).SelectMany(end => end)];
    }

    private static IEnumerable<string> ShortSequences(Schema schema, RawTable rows)
    {
        int starts = Enumerable.Range(1, rows.Rows - 1).Count(row => !rows.AreOfOneSequence(row, row - 1));
        if (schema.Time is null && 2 * starts > rows.Rows)
        {
            yield return $"{Words.Quote(schema.SequenceColumn!)} changes in most rows, and each change clears the memory. "
                + "If several sequences take turns, give the file a column of times, or sort it by sequence.";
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

    private static IEnumerable<string> LeftOut(Table table, RawTable all, Field target, double[] values, bool isStream)
    {
        Column column = table.Find(target.Name)!;
        string name = Words.Quote(target.Name);
        string action = isStream ? "Did not learn" : "Left out";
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
            yield return $"{action} {table.Name(gaps)} without a target{written}.{remedy}";
        }

        if (all.OriginsWhere(row => IsWild(target, values[row])) is [int first, ..] wild)
        {
            string others =
                $"all others lie between {Words.Number(target.Seen!.Low)} and {Words.Number(target.Seen.High)}";
            yield return $"{action} {table.Name(wild)} where {name} looks mistyped: it is {Words.Quote(column.TextAt(first))}, and {others}. If that is real, --use {name} keeps it.";
        }
    }
}
