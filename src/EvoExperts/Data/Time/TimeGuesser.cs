using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>Finds a stream's time column, and the rhythm of its rows.</summary>
internal static partial class TimeGuesser
{
    // Rows are regular if this share of them comes when it is due.
    private const double RegularShare = 0.9;

    // It takes so many weeks to show that a step of the week never has rows.
    private const int WeeksThatShowClosings = 2;

    // A step of the week is closed if the busiest has so many times its rows.
    private const int RowsPerStrayRow = 8;
    private const int MostSlots = TimeColumn.DaysInWeek * (int)TimeSpan.MinutesPerDay;

    private const string CountNamePattern =
        "^(t|date|ds|quarter|yyyymm|yearmonth|ym|step|timestep|tick|cycle|epoch|timestamp)$";

    /// <summary>Dates come before numbers. Of several columns, it is one that is in order already, or else the first that can be put in order.</summary>
    public static TimeColumn? Guess(Schema schema, RawTable rows, Func<Field, bool> keepsFileOrder)
    {
        (int Input, TimeOrder Order)[] candidates =
        [
            .. from input in Enumerable.Range(0, schema.Inputs.Length)
            where IsDate(schema.Inputs[input]) || MayCountTime(schema.Inputs[input])
            let order = new TimeOrder(rows, input)
            orderby IsDate(schema.Inputs[input]) descending, order.Found
            select (input, order),
        ];
        foreach ((int input, TimeOrder order) in candidates)
        {
            Field field = schema.Inputs[input];
            if (keepsFileOrder(field))
                return null;

            int? within =
                order.HasFewTies && order.Found < FoundOrder.Ambiguous ? null : InputWithin(schema, rows, input, order);
            TimeOrder best = within is null ? order : new TimeOrder(rows, input, within);

            // A number named "time" may as well be a duration. Only a steady count is the rows' time.
            TimeColumn? time = best.Found < FoundOrder.Ambiguous ? Of(field, input, best) : null;
            if (time is not null && (!time.IsCount || time.IsRegular || (within is not null && time.Step == 1)))
                return time with { Within = within };
        }

        return null;
    }

    public static bool IsDate(Field field) => field is { Kind: FieldKind.Date, Style: not DateStyle.Clock };

    public static bool MayCountTime(Field field) => field.Kind == FieldKind.Number && IsNamedAsATime(field.Name);

    public static bool IsNamedAsATime(string name) => UselessInputs.IsNamedAsATime(name) || CountName().IsMatch(name);

    /// <summary>Such as the hour beside a date, or the month beside a year. It never reorders rows that already rise.</summary>
    private static int? InputWithin(Schema schema, RawTable rows, int input, TimeOrder order)
    {
        // Of two counts in no order, either could be the larger.
        if (!IsDate(schema.Inputs[input]) && order.Found > FoundOrder.Falling)
            return null;

        bool GoesRound(int other) =>
            schema.Inputs[other].Style == DateStyle.Clock
            || (MayCountTime(schema.Inputs[other]) && 2 * rows.Inputs[other].Distinct().Count() <= rows.Rows);
        bool Orders(int other) =>
            new TimeOrder(rows, input, other) is { HasFewTies: true, Found: < FoundOrder.Ambiguous and var found }
            && (order.Found > FoundOrder.Rising || found == FoundOrder.Rising);
        return Enumerable
            .Range(0, schema.Inputs.Length)
            .Where(other => other != input && GoesRound(other) && Orders(other))
            .Cast<int?>()
            .FirstOrDefault();
    }

    private static TimeColumn? Of(Field field, int input, TimeOrder order)
    {
        Gap[] gaps = [.. order.Gaps()];
        double[] lengths = [.. gaps.Select(gap => gap.Length).Where(length => length > 0).Order()];
        if (lengths is [])
            return null;

        var time = new TimeColumn(input, lengths[lengths.Length / 2], lengths[^1]) { IsCount = !IsDate(field) };
        if (!time.IsCount)
        {
            bool EndsAMonth(Gap gap) => !double.IsFinite(gap.To) || TimeColumn.MomentOf(gap.To + 1).Day == 1;
            time = WithClosings(WithAnExactStep(time), gaps) with { EndsMonths = gaps.All(EndsAMonth) };
        }

        bool IsDue(Gap gap) =>
            double.IsFinite(gap.Length) && Math.Abs(time.After(gap.From).First() - gap.To) <= time.Step / 10;
        return time with { IsRegular = gaps.Count(IsDue) >= RegularShare * gaps.Length };
    }

    // A difference of two dates has lost digits, which would add up over many steps.
    private static TimeColumn WithAnExactStep(TimeColumn time)
    {
        double milliseconds = Math.Max(1, Math.Round(time.Step * TimeSpan.MillisecondsPerDay));
        return time with { Step = milliseconds / TimeSpan.MillisecondsPerDay };
    }

    private static TimeColumn WithClosings(TimeColumn time, Gap[] gaps)
    {
        double[] times = [.. gaps.Select(gap => gap.To).Where(double.IsFinite)];
        bool fitsAWeek = time.Step <= 1 && time.SlotsInWeek <= MostSlots;
        if (!fitsAWeek || times.Max() - times.Min() < WeeksThatShowClosings * TimeColumn.DaysInWeek)
            return time;

        KeyValuePair<int, int>[] counts = [.. times.CountBy(time.SlotOf)];
        int most = counts.Max(slot => slot.Value);
        int[] open = [.. counts.Where(slot => slot.Value * RowsPerStrayRow > most).Select(slot => slot.Key).Order()];
        return open.Length < time.SlotsInWeek ? time with { OpenSlots = open } : time;
    }

    [GeneratedRegex(CountNamePattern, Spelling.AnyCase)]
    private static partial Regex CountName();
}
