namespace EvoExperts.Data;

/// <summary>An input of a forecast, and how it follows from one of the user's.</summary>
internal sealed record OwnInput(Field Field, int Column, Func<double, double> Of);

/// <summary>
/// Time itself never comes back, so what is learned of it fails on every row that is forecast. A date gives only the parts that
/// its training rows have gone through several times. A stored model reads them by their place, so they may not change.
/// </summary>
internal static class Calendar
{
    private const double DaysThatShowWeekdays = 28;
    private const double DaysThatShowDaysOfMonths = 365;
    private const double DaysThatShowMonths = 700;

    private static readonly string[] Weekdays = Enum.GetNames<DayOfWeek>();

    public static IEnumerable<OwnInput> InputsOf(Schema schema, int column)
    {
        Field field = schema.Inputs[column];
        if (!TimeGuesser.IsDate(field))
            return column == schema.Time?.Input ? [] : [new OwnInput(field, column, value => value)];

        OwnInput Part(string name, Func<DateTime, double> part, string[]? levels = null) =>
            new(
                new Field(
                    $"{field.Name}[{name}]",
                    levels is null ? FieldKind.Number : FieldKind.Category,
                    levels ?? []
                ),
                column,
                day => double.IsFinite(day) ? part(TimeColumn.MomentOf(day)) : double.NaN
            );

        double days = field.Seen?.Width ?? 0;
        double step = column == schema.Time?.Input ? schema.Time.Step : 1;
        List<OwnInput> parts = [];
        if (step < 1 && days > 1)
            parts.Add(Part("hour", moment => moment.TimeOfDay.TotalHours));
        if (step <= 1 && days >= DaysThatShowWeekdays)
            parts.Add(Part("weekday", moment => (int)moment.DayOfWeek, Weekdays));
        if (step <= 1 && days >= DaysThatShowDaysOfMonths)
            parts.Add(Part("day of month", moment => moment.Day));
        if (days >= DaysThatShowMonths)
            parts.Add(Part("day of year", moment => moment.DayOfYear));
        return parts;
    }
}
