namespace EvoExperts.Data;

/// <summary>What a stream's times show, and what was done about it.</summary>
internal sealed class TimeNotices(Schema schema, Table table, RawTable rows, TimeOrder order)
{
    private const int FewestFallingValues = 3;

    /// <summary>How many rows a forecast reaches, and so how many may be missing before new ones. 0 for other models.</summary>
    public int Horizon { get; init; }

    private TimeColumn Time => schema.Time!;

    private bool FillsGaps => Horizon > 0 && Time.IsRegular;

    private string Name => Words.Quote(schema.Inputs[Time.Input].Name);

    /// <summary>For a training file that nothing could put in order.</summary>
    public static IEnumerable<string> WithoutAnOrder(Schema schema, RawTable rows, Func<Field, bool> keepsFileOrder)
    {
        Field[] dates = Array.FindAll(schema.Inputs, TimeGuesser.IsDate);
        if (dates is [var first, ..] && !dates.Any(keepsFileOrder))
        {
            yield return $"The rows are not in the order of {Words.Quote(first.Name)}, whose times repeat or are missing, so they keep the file's. "
                + "If they are of several series, name the column that tells those apart with --sequence.";
        }

        foreach ((int input, Field field) in schema.Inputs.Index())
        {
            bool Falls() =>
                rows.Inputs[input].Distinct().Count() >= FewestFallingValues
                && new TimeOrder(rows, input).Found == FoundOrder.Falling;
            if (TimeGuesser.MayCountTime(field) && !keepsFileOrder(field) && Falls())
                yield return $"{Words.Quote(field.Name)} falls from the first row to the last. If it is their time, sort the file so that the oldest come first.";
        }
    }

    public IEnumerable<string> OfTraining()
    {
        string?[] notices =
        [
            Reordering($"--use {Name} keeps the file's order."),
            Copies("Left out"),
            Ties(),
            Closed(),
            Time.IsRegular ? Gaps() : null,
        ];
        return notices.OfType<string>();
    }

    /// <param name="lastTimeOf">For each sequence, the time of the last row that the model has seen.</param>
    /// <param name="readsEarlierRows">Whether it has lags or memory.</param>
    /// <param name="learns">Whether it is to learn these rows.</param>
    public IEnumerable<string> OfNewRows(Func<string?, double?> lastTimeOf, bool readsEarlierRows, bool learns)
    {
        if (!readsEarlierRows && !learns)
            return [];

        RawTable inTime = order.Rows;
        Continuation[] known =
        [
            .. from own in inTime.EachSequence()
            let last = lastTimeOf(inTime.Sequences?[own[0]])
            where last is not null
            select new Continuation(last.Value, own),
        ];
        string?[] notices =
        [
            Reordering("The answers keep the file's order."),
            Copies("Gave the same answer for"),
            Time.IsRegular ? Ties() : null,
            Closed(),
            Overlap(known, learns),
            readsEarlierRows ? LateStart(known) : null,
            readsEarlierRows ? Gaps() : null,
        ];
        return notices.OfType<string>();
    }

    private string? Reordering(string sequel)
    {
        string ties = order.HasFewTies ? "" : ", also where they share a time";
        return order.Found switch
        {
            FoundOrder.Falling =>
                $"The newest rows by {Name} come first, so they are taken from the last to the first{ties}. {sequel}",
            FoundOrder.Mixed => $"The rows are not in the order of {Name}, so they are put in that order. {sequel}",
            FoundOrder.Ambiguous =>
                $"The rows are not in the order of {Name}, whose times repeat or are missing, so they keep the file's.",
            _ => null,
        };
    }

    private string? Copies(string action) =>
        order.Copies is []
            ? null
            : $"{action} {table.Name([.. order.Copies.Select(rows.OriginOf)])}, each the same as an earlier one in {Name} and all else that is read.";

    private string? Ties()
    {
        if (order.Ties is not [_, ..] ties || order.Found == FoundOrder.Ambiguous)
            return null;

        string result =
            !order.HasFewTies && schema.SequenceColumn is null
                ? "If they are of several series, name the column that tells those apart with --sequence."
            : FillsGaps ? "Each takes the place of the one before."
            : "Each counts as a further row.";
        return $"{Name} repeats an earlier row's time in {table.Name(ties)}, with other values. {result}";
    }

    private string? Closed() =>
        FillsGaps && rows.OriginsWhere(row => !Time.IsOpen(rows.Inputs[Time.Input][row])) is [_, ..] closed
            ? $"{Name} falls into a part of the week that has hardly any training rows in {table.Name(closed)}. They are not learned, and get the forecast of the next row that is due."
            : null;

    /// <summary>Whether more than so many rows are missing. Rows without a rhythm may be as far apart as any in training.</summary>
    private bool IsLong(Gap gap, int missing = 0) =>
        Time.IsRegular
            ? Time.MissingBetween(gap.From, gap.To, most: missing + 1) > missing
            : gap.Length > TimeColumn.Slack * Time.LongestGap;

    private string? Gaps()
    {
        Gap[] gaps = [.. order.Gaps().Where(gap => IsLong(gap))];
        if (gaps is [])
            return null;

        Gap longest = gaps.MaxBy(gap => gap.Length);
        string result = FillsGaps
            ? "The rows that are missing count as rows without a target."
            : "The rows around a gap count as neighbours.";
        return $"{Name} has a step of {Time.InWords(Time.Step)}, and {Words.Count(gaps.Length, "gap")}; the longest is "
            + $"{Time.InWords(longest.Length)}, before line {table.Lines[longest.Origin]}. {result}";
    }

    private string? Overlap(Continuation[] known, bool learns)
    {
        double[] times = order.Rows.Inputs[Time.Input];
        IEnumerable<int> EarlyRowsOf(Continuation own)
        {
            // Where rows share their times, new ones may go on at the last.
            bool goesOn = !Time.IsRegular && own.Rows.Count(row => times[row] == own.Last) > 1;
            return own.Rows.Where(row => times[row] < own.Last || (times[row] == own.Last && !goesOn));
        }

        if (Array.Find(known, own => EarlyRowsOf(own).Any()) is not { } first)
            return null;

        int[] early = [.. known.SelectMany(EarlyRowsOf).Select(order.Rows.OriginOf)];
        string replacing = learns ? ", and take the place of the rows that it knew" : "";
        string result = FillsGaps
            ? $"no forecasts where it had their targets{replacing}"
            : "taken as if they came next, which spoils their answers and those after them. Leave them out";
        return $"The model has seen {NameOf(first) ?? "the stream"} up to {Time.Format(first.Last)}, and {Name} is no later in {table.Name(early)}. They are {result}.";
    }

    private string? LateStart(Continuation[] known)
    {
        Gap GapBefore(Continuation own) =>
            new(order.Rows.OriginOf(own.Rows[0]), own.Last, order.Rows.Inputs[Time.Input][own.Rows[0]]);
        Continuation[] late = Array.FindAll(known, own => IsLong(GapBefore(own), missing: FillsGaps ? Horizon - 1 : 0));
        if (late is not [var first, ..])
            return null;

        string others = late.Length > 1 ? $" and {Words.Count(late.Length - 1, "other sequence")}" : "";
        string which = NameOf(first) is { } name ? $"The rows of {name}{others}" : "These rows";
        string result = FillsGaps ? "which is beyond its horizon" : "and it answers as if no time had passed";
        return $"{which} do not follow on: they start {Time.InWords(GapBefore(first).Length)} after {Time.Format(first.Last)}, the last that the model has seen, "
            + $"{result}. Give it the rows between first, with --learn.";
    }

    private string? NameOf(Continuation own) =>
        order.Rows.Sequences?[own.Rows[0]] is { } name ? Words.Quote(name) : null;

    /// <summary>The new rows of a sequence, and the time of its last one before them.</summary>
    private sealed record Continuation(double Last, int[] Rows);
}
