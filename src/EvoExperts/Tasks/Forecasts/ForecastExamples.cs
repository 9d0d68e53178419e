using EvoExperts.Data;

namespace EvoExperts.Tasks;

/// <summary>
/// A stream as a table, in which each row is forecast from a distance that is drawn for it. The oldest come first, and the newest
/// are the holdout. Runs replay through this, so what it makes of a stream may not change.
/// </summary>
internal sealed class ForecastExamples
{
    private const int MostRows = 400_000;

    // In a shorter stream, each row is forecast from several distances.
    private const int ExamplesWanted = 20_000;
    private const int MostExamplesOfARow = 8;

    // Neighbours share their errors, so folds are made of stretches of time: so many at least, of so many horizons at most.
    private const int LeastStretches = 32;
    private const int HorizonsOfAStretch = 2;

    private const int LeastExamples = 8;
    private const int LeastHoldout = 10;
    private const int ExamplesPerHoldoutExample = 5;

    private readonly Forecaster forecaster;
    private readonly RawTable stream;
    private readonly int[][] sequences;
    private readonly int[] ages;
    private readonly int copies;
    private readonly Dictionary<string, SequenceState> ends = [];

    /// <summary>Leaves <paramref name="forecaster"/> after the last row of the last sequence.</summary>
    public ForecastExamples(Forecaster forecaster, RawTable stream)
    {
        this.forecaster = forecaster;
        this.stream = stream;
        sequences = Horizon.Schema.SequencesOf(stream);
        ages = Ages();
        copies = Math.Clamp(ExamplesWanted / stream.Rows, 1, Math.Min(Horizon.Steps, MostExamplesOfARow));

        int oldest = stream.Rows > MostRows ? ages.Order().ElementAt(MostRows) : int.MaxValue;
        Made[] made =
        [
            .. sequences
                .SelectMany((own, number) => ExamplesOf(own, number, oldest))
                .OrderByDescending(one => ages[one.Row]),
        ];
        RequireEnough(made);

        int firstHoldout = FirstHoldout(made);
        Holdout = [.. Enumerable.Range(firstHoldout, made.Length - firstHoldout)];
        Rows = TableOf(made) with { Groups = Stretches(made, firstHoldout) };
    }

    public RawTable Rows { get; }

    public int[] Holdout { get; }

    public string? LastSequence => stream.Sequences?[sequences[^1][0]];

    public double? LastTime => LastTimeOf(sequences[^1]);

    public SequenceEnd[] Ends =>
        [.. stream.SequenceNames().Select(name => new SequenceEnd(name, ends[name], LastRows: []))];

    private Horizon Horizon => forecaster.Horizon;

    /// <summary>For each row, about how many steps before the end of the stream it came.</summary>
    private int[] Ages()
    {
        if (Horizon.Schema.Time is not null)
            return [.. Enumerable.Range(0, stream.Rows).Select(row => (stream.Rows - 1 - row) / sequences.Length)];

        return [.. sequences.SelectMany(own => own.Select(row => own[^1] - row))];
    }

    /// <summary>Of the sequence that the forecaster has just been given.</summary>
    private double? LastTimeOf(int[] sequence)
    {
        if (Horizon.Schema.Time is not { } time)
            return null;

        IEnumerable<double> times = stream.Inputs[time.Input].At(sequence).Where(double.IsFinite);
        return double.IsFinite(forecaster.LastTime) ? forecaster.LastTime : times.Max(own => (double?)own);
    }

    private List<Made> ExamplesOf(int[] sequence, int number, int oldest)
    {
        SeededRandom random = SeededRandom.For(number, Purpose.Horizon);
        List<Made> made = [];
        forecaster.Clear();
        foreach ((int row, double[] inputs, double[] targets) in stream.EachRow(sequence))
        {
            bool isKnown = stream.HasTargets(row);
            bool teaches = isKnown && ages[row] <= oldest && forecaster.Continues(inputs);
            forecaster.FillGapBefore(inputs);
            int first = random.Next(Horizon.Steps);
            for (int copy = 0; copy < copies && teaches; copy++)
            {
                int step = 1 + ((first + (copy * Horizon.Steps / copies)) % Horizon.Steps);
                if (forecaster.ExampleFor(inputs, step) is { CanTeach: true } example)
                    made.Add(new Made(row, number, example, example.Changes(targets)));
            }

            forecaster.Add(inputs, targets, isKnown);
        }

        if (stream.Sequences?[sequence[0]] is { } name)
            ends[name] = new SequenceState(EarlierRows: [], LastTimeOf(sequence)) { Recent = forecaster.Save() };
        return made;
    }

    private void RequireEnough(Made[] made)
    {
        int longest = sequences.Max(own => own.Length);
        int needed = Horizon.Steps + Horizon.RowsNeeded;
        if (longest < needed)
        {
            string which = sequences.Length > 1 ? "its longest sequence has" : "it has";
            throw new InputException(
                $"--horizon {Horizon.Steps} needs {Words.Number(needed)} rows to learn from, and {which} {Words.Number(longest)}."
            );
        }

        if (made.Length < LeastExamples)
            throw new InputException("its target hardly ever changes, so there is nothing to learn a forecast from.");
    }

    // A whole horizon of each sequence, where they are long enough for that.
    private int FirstHoldout(Made[] made)
    {
        int usual = copies * HoldoutSplit.CountFor(made.Length / copies);
        int ofAHorizon = made.Count(one => ages[one.Row] < Horizon.Steps);
        int wanted = usual == 0 ? 0 : Math.Min(made.Length / ExamplesPerHoldoutExample, Math.Max(usual, ofAHorizon));

        int lastSearched = ages[made[^(wanted + 1)].Row];
        int count = made.Count(one => ages[one.Row] < lastSearched);
        return count >= LeastHoldout ? made.Length - count : made.Length;
    }

    // The holdout is one group, so that it is predicted by networks which have seen nothing of its time.
    private int[] Stretches(Made[] made, int firstHoldout)
    {
        int span = ages[made[0].Row] - ages[made[firstHoldout - 1].Row];
        int length = Math.Clamp(
            span / LeastStretches,
            1,
            HorizonsOfAStretch * Math.Max(Horizon.Steps, Horizon.Seasons.Short)
        );
        int StretchOf(Made one) =>
            span < LeastStretches
                ? (one.Sequence * LeastStretches) + (ages[one.Row] % LeastStretches)
                : ages[one.Row] / length;
        return [.. made.Select((one, at) => at < firstHoldout ? 1 + StretchOf(one) : 0)];
    }

    private RawTable TableOf(Made[] made)
    {
        T[][] Columns<T>(int count, Func<Made, int, T> cell) =>
            [.. Enumerable.Range(0, count).Select(column => Array.ConvertAll(made, one => cell(one, column)))];

        int targets = stream.Targets.Length;
        double[][] inputs = Columns(made[0].Example.Inputs.Length, (one, input) => one.Example.Inputs[input]);
        return new RawTable(inputs, Columns(targets, (one, target) => one.Changes[target]), made.Length)
        {
            Forecasts = new ForecastTargets(
                Columns(targets, (one, target) => stream.Targets[target][one.Row]),
                Columns(targets, (one, target) => one.Example.Units[target])
            ),
        };
    }

    /// <summary>An example, with the row and the sequence that it was made of.</summary>
    private sealed record Made(int Row, int Sequence, Example Example, double[] Changes);
}
