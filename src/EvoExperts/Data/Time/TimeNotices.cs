using System.Globalization;

namespace EvoExperts.Data;

/// <summary>What a stream's dates show, and what was done about it.</summary>
internal sealed class TimeNotices(Schema schema, Table table, RawTable rows, TimeOrder order)
{
    // Rows have a step if this share of them is about that far apart, as working days and months are.
    private const double RegularShare = 0.75;
    private const double Jitter = 0.15;

    private TimeColumn Time => schema.Time!;

    private string Name => Words.Quote(schema.Inputs[Time.Input].Name);

    /// <summary>For a training file whose dates could not put it in order.</summary>
    public static IEnumerable<string> WithoutAnOrder(Schema schema, Func<Field, bool> keepsFileOrder)
    {
        Field[] dates = Array.FindAll(schema.Inputs, input =>
            input is { Kind: FieldKind.Date, Style: not DateStyle.Clock }
        );
        if (dates is [var first, ..] && !dates.Any(keepsFileOrder))
        {
            yield return $"The rows are not in the order of {Words.Quote(first.Name)}, whose times repeat or are missing, so they keep the file's. "
                + "If they are of several series, name the column that tells those apart with --sequence.";
        }
    }

    public IEnumerable<string> OfTraining()
    {
        double[] gaps = [.. order.Gaps().Select(gap => gap.Days).Where(days => days > 0)];
        bool hasAStep =
            gaps.Count(days => Math.Abs(days - Time.Step) <= Jitter * Time.Step) >= RegularShare * gaps.Length;
        string?[] notices =
        [
            Reordering($"--use {Name} keeps the file's order."),
            Copies("Left out"),
            hasAStep ? Gaps(Time.Step) : null,
        ];
        return notices.OfType<string>();
    }

    /// <param name="last">The time of the last row that the model has seen.</param>
    /// <param name="readsEarlierRows">Whether it has lags or memory.</param>
    /// <param name="learns">Whether it is to learn these rows.</param>
    public IEnumerable<string> OfNewRows(double? last, bool readsEarlierRows, bool learns)
    {
        if (!readsEarlierRows && !learns)
            return [];

        // The model knows the time of only one sequence.
        bool knowsTheLast = last is not null && rows.Sequences is null && rows.Rows > 0;
        string?[] notices =
        [
            Reordering("The answers keep the file's order."),
            Copies("Gave the same answer for"),
            knowsTheLast ? Overlap(last!.Value, learns) : null,
            knowsTheLast && readsEarlierRows ? LateStart(last!.Value) : null,
            readsEarlierRows ? Gaps(Time.LongestGap) : null,
        ];
        return notices.OfType<string>();
    }

    private static string InWords(double day)
    {
        DateTime moment = DateTime.UnixEpoch.AddSeconds(Math.Round(day * TimeSpan.SecondsPerDay));
        return moment.ToString(
            double.IsInteger(day) ? Spellings.DayFormat : Spellings.MomentFormat,
            CultureInfo.InvariantCulture
        );
    }

    private string? Reordering(string sequel) =>
        order.Found switch
        {
            FoundOrder.Falling =>
                $"The newest rows by {Name} come first, so they are taken from the last to the first. {sequel}",
            FoundOrder.Mixed => $"The rows are not in the order of {Name}, so they are put in that order. {sequel}",
            FoundOrder.Ambiguous =>
                $"The rows are not in the order of {Name}, whose times repeat or are missing, so they keep the file's.",
            _ => null,
        };

    private string? Copies(string action) =>
        order.Copies is []
            ? null
            : $"{action} {table.Name([.. order.Copies.Select(rows.OriginOf)])}, each the same as an earlier one in {Name} and all else.";

    private string? Gaps(double expected)
    {
        (int Origin, double Days)[] gaps = [.. order.Gaps().Where(gap => gap.Days > TimeColumn.Slack * expected)];
        if (gaps is [])
            return null;

        (int origin, double days) = gaps.MaxBy(gap => gap.Days);
        return $"{Name} has a step of {TimeColumn.InWords(Time.Step)}, and {Words.Count(gaps.Length, "gap")}; the longest is "
            + $"{TimeColumn.InWords(days)}, before line {table.Lines[origin]}. The rows around a gap count as neighbours.";
    }

    private string? Overlap(double last, bool learns)
    {
        // Where rows share their times, new ones may go on at the last.
        double[] times = rows.Inputs[Time.Input];
        bool goesOn = times.AsSpan().Count(last) > 1 && order.Copies is [];
        int[] early = rows.OriginsWhere(row => times[row] < last || (times[row] == last && !goesOn));
        string result = learns
            ? "learned as if they were new, which flatters their score"
            : "taken as if they came next, so their answers are no forecasts";
        return early is []
            ? null
            : $"The model has seen the stream up to {InWords(last)}, and {Name} is no later in {table.Name(early)}. They are {result}.";
    }

    private string? LateStart(double last)
    {
        double gap = order.Rows.Inputs[Time.Input][0] - last;
        return gap > TimeColumn.Slack * Time.LongestGap
            ? $"These rows do not follow on: they start {TimeColumn.InWords(gap)} after {InWords(last)}, the last that the model has seen, "
                + "and it answers as if no time had passed. Give it the rows between first, with --learn."
            : null;
    }
}
