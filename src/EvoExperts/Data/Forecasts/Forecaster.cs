using System.Runtime.InteropServices;

namespace EvoExperts.Data;

/// <summary>The last rows of a sequence, column by column: its inputs, then its targets.</summary>
/// <param name="Columns">Each as far back as a forecast reads it.</param>
/// <param name="Unknown">How many of the very last have only stand-ins for their targets.</param>
internal sealed record RecentRows(double[][] Columns, int Unknown);

/// <summary>A row that is to be forecast, as a table's row: its own inputs, then what is known of the rows before it.</summary>
internal sealed record Example(double[] Inputs, ForecastUnit[] Units)
{
    /// <summary>Not while its sequence is too short, or has never changed.</summary>
    public bool CanTeach => Units.Any(unit => unit.Scale > 0);

    public double[] Changes(ReadOnlySpan<double> targets) =>
        [.. targets.ToArray().Zip(Units, (value, unit) => unit.Scaled(value - unit.Start))];
}

/// <summary>Keeps the last rows of one sequence, and turns each coming row into an <see cref="Example"/>.</summary>
internal sealed class Forecaster
{
    private const int LongestGap = 100_000;

    // Rules print such values, and have no use for more.
    private const int DecimalsOfACue = 4;

    private readonly Cue[] cues;
    private readonly OwnInput[] ownInputs;
    private readonly int[] repeatedInputs;
    private readonly List<double>[] columns;
    private int unknown;

    public Forecaster(Horizon horizon)
    {
        Horizon = horizon;
        cues = Cues.For(horizon);
        ownInputs = [.. Enumerable.Range(0, InputCount).SelectMany(input => Calendar.InputsOf(Schema, input))];
        columns = [.. Enumerable.Range(0, Schema.RowWidth).Select(_ => new List<double>())];
        repeatedInputs =
        [
            .. Enumerable
                .Range(0, InputCount)
                .Where(input => Schema.Inputs[input].Kind != FieldKind.Date && input != Schema.Time?.Input),
        ];
    }

    public Horizon Horizon { get; }

    /// <summary>How far ahead the next row is. Beyond the horizon, earlier forecasts count as known.</summary>
    public int NextStep => (unknown % Horizon.Steps) + 1;

    public bool IsBeyondTheHorizon => unknown >= Horizon.Steps;

    private Schema Schema => Horizon.Schema;

    /// <summary>Of its last row; NaN unless rows come when they are due.</summary>
    public double LastTime =>
        Schema.Time is { IsRegular: true } time && columns[time.Input] is [.., double last] ? last : double.NaN;

    private int InputCount => Schema.Inputs.Length;

    public Schema SchemaOfExamples()
    {
        Field Earlier(Field input, string when) => input with { Name = $"{input.Name}[{when}]" };
        IEnumerable<Field> CuesOf(Field target) => cues.Select(cue => Field.Numeric($"{target.Name}[{cue.Name}]"));

        Field[] repeated = Schema.Inputs.At(repeatedInputs);
        Field[] inputs =
        [
            .. ownInputs.Select(input => input.Field),
            Field.Numeric("rows ahead"),
            .. repeated.Select(input => Earlier(input, "start")),
            .. Horizon.Lags > 0 ? repeated.Select(input => Earlier(input, "-1")) : [],
            .. Schema.Targets.SelectMany(CuesOf),
        ];
        Field[] changes = [.. Schema.Targets.Select(target => Field.Numeric($"{target.Name}[change]"))];
        return new Schema(inputs, changes, FileColumns: [], ByPosition: false) { Rules = Schema.Rules };
    }

    /// <summary>For the row after its last, of which only those that lie at least <paramref name="step"/> back are known.</summary>
    public Example ExampleFor(ReadOnlySpan<double> inputs, int step)
    {
        int back = Horizon.Seasons.RowsBack(step);
        Lookback Past(int column) => new(columns[column], step, back);

        List<double> values = [];
        foreach (OwnInput input in ownInputs)
            values.Add(input.Of(inputs[input.Column]));

        values.Add(step);
        values.AddRange(repeatedInputs.Select(input => Past(input)[back]));
        if (Horizon.Lags > 0)
            values.AddRange(repeatedInputs.Select(input => Past(input)[1]));

        var units = new ForecastUnit[Schema.Targets.Length];
        for (int target = 0; target < units.Length; target++)
        {
            Lookback past = Past(InputCount + target);
            units[target] = UnitOf(target, past);
            foreach (Cue cue in cues)
                values.Add(Math.Round(units[target].Scaled(cue.Of(past)), DecimalsOfACue));
        }

        return new Example([.. values], units);
    }

    /// <summary>Whether a row with these inputs comes after all that it has, at a time that has rows.</summary>
    public bool Continues(ReadOnlySpan<double> inputs) => RowsBack(inputs) == 0 && IsOpen(inputs);

    /// <summary>As it stands, or stood, just before a row with these inputs. It is a copy unless that is the next.</summary>
    public Forecaster Before(ReadOnlySpan<double> inputs)
    {
        int back = RowsBack(inputs);
        if (back == 0 && MissingBefore(inputs) == 0)
            return this;

        Forecaster copy = Copy();
        copy.FillGapBefore(inputs);
        copy.unknown = Math.Max(0, copy.unknown - back);
        foreach (List<double> own in copy.columns)
            CollectionsMarshal.SetCount(own, Math.Max(0, own.Count - back));
        return copy;
    }

    /// <summary>Adds the rows that were due before one with these inputs, without inputs or targets.</summary>
    public void FillGapBefore(ReadOnlySpan<double> inputs)
    {
        int missing = MissingBefore(inputs);

        // More would only push what is known out of reach, so whole seasons are left out of a long gap.
        int season = Math.Max(Horizon.Seasons.Short, Horizon.Seasons.Long);
        int added = missing <= Horizon.Steps ? missing : Horizon.Steps + ((missing - Horizon.Steps) % season);
        double last = LastTime;
        for (int row = 0; row < added; row++)
            Append(Nothing(InputCount), Nothing(Schema.Targets.Length), areKnown: false);
        if (missing > 0)
            columns[Schema.Time!.Input][^1] = Schema.Time.After(last).ElementAt(missing - 1);
    }

    /// <summary>Puts a row at the place of its time, so that nothing shifts the season.</summary>
    /// <param name="inputs">The row's.</param>
    /// <param name="targets">The row's, or their forecasts. The last season stands in for one that is missing.</param>
    /// <param name="areKnown">False for forecasts, which never take the place of an earlier row.</param>
    public void Add(ReadOnlySpan<double> inputs, ReadOnlySpan<double> targets, bool areKnown)
    {
        if (Continues(inputs))
        {
            FillGapBefore(inputs);
            Append(inputs, targets, areKnown);
        }
        else if (areKnown && IsOpen(inputs))
        {
            Replace(RowsBack(inputs), [.. inputs, .. targets]);
        }
    }

    public void Clear() => Restore(new RecentRows([.. columns.Select(_ => Array.Empty<double>())], Unknown: 0));

    public RecentRows Save() =>
        new([.. columns.Select((own, column) => own.TakeLast(Horizon.ReachOf(column)).ToArray())], unknown);

    public void Restore(RecentRows recent)
    {
        unknown = recent.Unknown;
        foreach ((List<double> own, double[] values) in columns.Zip(recent.Columns))
        {
            own.Clear();
            own.AddRange(values);
        }
    }

    public Forecaster Copy()
    {
        var copy = new Forecaster(Horizon);
        copy.Restore(Save());
        return copy;
    }

    private static double[] Nothing(int count) => [.. Enumerable.Repeat(double.NaN, count)];

    // A sequence that is shorter than a season starts from its last value.
    private static double StartOf(Lookback past) =>
        double.IsFinite(past[past.Back]) ? past[past.Back] : past[past.Step];

    private bool IsOpen(ReadOnlySpan<double> inputs) =>
        Schema.Time is not { IsRegular: true } time || time.IsOpen(inputs[time.Input]);

    /// <summary>1 for a row at the time of the last, and so on; 0 for a later one.</summary>
    private int RowsBack(ReadOnlySpan<double> inputs)
    {
        if (
            Schema.Time is not { } time
            || !double.IsFinite(LastTime + inputs[time.Input])
            || time.IsAfter(inputs[time.Input], LastTime)
        )
            return 0;

        int between = time.MissingBetween(inputs[time.Input], LastTime, most: Horizon.ReachOf(InputCount));
        return time.IsAfter(LastTime, inputs[time.Input]) ? between + 2 : 1;
    }

    private int MissingBefore(ReadOnlySpan<double> inputs) =>
        Schema.Time is { } time && double.IsFinite(LastTime)
            ? time.MissingBetween(LastTime, inputs[time.Input], LongestGap)
            : 0;

    private void Append(ReadOnlySpan<double> inputs, ReadOnlySpan<double> targets, bool areKnown)
    {
        double due = double.IsFinite(LastTime) ? Schema.Time!.After(LastTime).First() : double.NaN;
        for (int column = 0; column < columns.Length; column++)
        {
            double value = column < InputCount ? inputs[column] : targets[column - InputCount];
            if (!double.IsFinite(value) && column >= InputCount)
                value = StartOf(new Lookback(columns[column], step: 1, Horizon.Seasons.Short));
            else if (!double.IsFinite(value) && column == Schema.Time?.Input)
                value = due;

            List<double> own = columns[column];
            int reach = Horizon.ReachOf(column);
            own.Add(value);
            if (own.Count >= 2 * reach)
                own.RemoveRange(0, own.Count - reach);
        }

        unknown = areKnown ? 0 : unknown + 1;
    }

    private void Replace(int back, double[] row)
    {
        unknown = Math.Min(unknown, back - 1);
        foreach ((List<double> own, double value) in columns.Zip(row))
        {
            if (back <= own.Count && double.IsFinite(value))
                own[^back] = value;
        }
    }

    private ForecastUnit UnitOf(int target, Lookback past)
    {
        double start = double.IsFinite(StartOf(past)) ? StartOf(past) : Horizon.UsualLevels[target];

        // A sequence that repeats itself exactly still changes from row to row.
        double scale = past.SizeOfChange(Horizon.Window, past.Back);
        if (scale == 0)
            scale = past.SizeOfChange(Horizon.Window, lag: 1);

        bool isBelowTheFloor = Math.Min(start, past[past.Step]) < Horizon.Floors[target];
        return new ForecastUnit(
            start,
            double.IsFinite(scale) ? scale : 0,
            isBelowTheFloor ? double.NegativeInfinity : Horizon.Floors[target]
        );
    }
}
