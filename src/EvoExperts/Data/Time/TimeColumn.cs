namespace EvoExperts.Data;

/// <summary>The input that says when a stream's rows were.</summary>
/// <param name="Input">Its place among the inputs.</param>
/// <param name="Step">The median time between two that differ, in days.</param>
/// <param name="LongestGap">The longest in the training file.</param>
internal sealed record TimeColumn(int Input, double Step, double LongestGap)
{
    /// <summary>A time between rows is a gap from so many times the expected one.</summary>
    public const double Slack = 1.5;

    /// <summary>Of several columns of dates, one that is in order already, or else the first that can be put in order.</summary>
    public static TimeColumn? Guess(Schema schema, RawTable rows, Func<Field, bool> keepsFileOrder)
    {
        (int Input, TimeOrder Order)[] candidates =
        [
            .. from input in Enumerable.Range(0, schema.Inputs.Length)
            let field = schema.Inputs[input]
            where field is { Kind: FieldKind.Date, Style: not DateStyle.Clock }
            select (input, new TimeOrder(rows, input)),
        ];
        foreach ((int input, TimeOrder order) in candidates.OrderBy(one => one.Order.Found))
        {
            if (keepsFileOrder(schema.Inputs[input]))
                return null;

            double[] gaps = [.. order.Gaps().Select(gap => gap.Days).Where(days => days > 0).Order()];
            if (order.Found < FoundOrder.Ambiguous && gaps.Length > 0)
                return new TimeColumn(input, gaps[gaps.Length / 2], gaps[^1]);
        }

        return null;
    }

    /// <summary>Such as "1 day" or "15 minutes".</summary>
    public static string InWords(double days)
    {
        (string Name, double PerDay)[] units =
        [
            ("day", 1),
            ("hour", TimeSpan.HoursPerDay),
            ("minute", TimeSpan.MinutesPerDay),
        ];
        (string name, double perDay) = units.FirstOrDefault(
            unit => Math.Round(days * unit.PerDay, 2) >= 1,
            ("second", TimeSpan.SecondsPerDay)
        );
        string count = Words.Number(days * perDay, digits: 3);
        return count == "1" ? $"1 {name}" : $"{count} {name}s";
    }
}
