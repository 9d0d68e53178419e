namespace EvoExperts.Data;

/// <summary>How a file's rows lie in time. A later one outweighs an earlier one.</summary>
internal enum FoundOrder
{
    Rising,
    Falling,
    Mixed,

    /// <summary>In no order, and times are missing or shared by rows that differ. Those keep the file's order.</summary>
    Ambiguous,
}

/// <summary>From one row of a sequence to its next.</summary>
/// <param name="Origin">The later row's place in the file.</param>
/// <param name="From">The earlier row's time.</param>
/// <param name="To">The later row's.</param>
internal readonly record struct Gap(int Origin, double From, double To)
{
    public double Length => To - From;
}

/// <summary>
/// A file's rows in their order in time, without copies. Sequences take turns by their names, so that it does not matter how
/// the file has them. Runs replay through this, so what it makes of a file may not change.
/// </summary>
internal sealed class TimeOrder
{
    // When summer time ends, a local clock goes through an hour twice.
    private const double ClockChange = 1.01 / TimeSpan.HoursPerDay;

    // Times tell rows apart if at most this share of them is used twice.
    private const double MostTies = 0.02;

    private readonly RawTable rows;
    private readonly double[] ownTimes;

    // What the rows are sorted by: their times, or where a second input orders those of one time, their ranks by both.
    private readonly double[] times;
    private readonly List<int[]> sequences = [];
    private readonly Dictionary<int, int> originalOfCopy = [];
    private readonly int[] order;

    public TimeOrder(RawTable rows, int input, int? within = null)
    {
        this.rows = rows;
        ownTimes = rows.Inputs[input];
        times = within is { } second ? Ranks(ownTimes, rows.Inputs[second]) : ownTimes;
        foreach (int[] sequence in rows.EachSequence().OrderBy(own => rows.Sequences?[own[0]], StringComparer.Ordinal))
            Add(sequence);

        order = [.. sequences.SelectMany(WithLatestTimes).OrderBy(row => row.Latest).Select(row => row.Row)];
        Places = new int[rows.Rows];
        foreach ((int place, int row) in order.Index())
            Places[row] = place;
        foreach ((int copy, int original) in originalOfCopy)
            Places[copy] = Places[original];
    }

    /// <summary>The worst of any sequence.</summary>
    public FoundOrder Found { get; private set; }

    /// <summary>For each row of the file, its place in <see cref="Rows"/>. A copy has that of its original.</summary>
    public int[] Places { get; }

    /// <summary>The rows of the file that repeat another in their time and all else.</summary>
    public int[] Copies => [.. originalOfCopy.Keys];

    /// <summary>The places in the file of the rows that differ from the one before them, but not in time.</summary>
    public int[] Ties =>
        [
            .. sequences
                .SelectMany(own => own.Skip(1).Where((row, at) => times[row] == times[own[at]]))
                .Select(rows.OriginOf),
        ];

    /// <summary>Whether its times tell nearly all rows apart.</summary>
    public bool HasFewTies => Ties.Length <= MostTies * order.Length;

    public RawTable Rows => field ??= rows.InOrder(order);

    /// <summary>Null where rows keep the order of the file.</summary>
    public static TimeOrder? Of(Schema schema, RawTable rows) =>
        schema.Time is { } time ? new TimeOrder(rows, time.Input, time.Within) : null;

    public IEnumerable<Gap> Gaps() =>
        sequences.SelectMany(own =>
            own.Zip(own.Skip(1), (last, row) => new Gap(rows.OriginOf(row), ownTimes[last], ownTimes[row]))
        );

    private static double[] Ranks(double[] first, double[] second)
    {
        (double, double)[] sorted = [.. first.Zip(second).Distinct().Order()];
        return
        [
            .. first.Zip(second, (one, other) =>
                double.IsFinite(one + other) ? Array.BinarySearch(sorted, (one, other)) : double.NaN
            ),
        ];
    }

    // A repeated hour, or a row without a time, stays behind the rows before it.
    private IEnumerable<(int Row, double Latest)> WithLatestTimes(int[] sequence)
    {
        double latest = double.NegativeInfinity;
        foreach (int row in sequence)
        {
            latest = times[row] > latest ? times[row] : latest;
            yield return (row, latest);
        }
    }

    private void Add(int[] sequence)
    {
        int[] originals = Originals(sequence);
        int[] distinct = [.. sequence.Where((row, at) => originals[at] == row)];
        int ties = distinct.Length - distinct.DistinctBy(row => times[row]).Count();
        bool areTimesKeys = ties <= MostTies * distinct.Length && distinct.All(row => double.IsFinite(times[row]));

        // Where many rows share each time, equal ones are to be expected.
        sequences.Add([.. InTime(areTimesKeys ? distinct : sequence, areTimesKeys)]);
        foreach ((int row, int original) in sequence.Zip(originals))
        {
            if (areTimesKeys && row != original)
                originalOfCopy[row] = original;
        }
    }

    private IEnumerable<int> InTime(int[] sequence, bool areTimesKeys)
    {
        int[] reversed = [.. sequence.AsEnumerable().Reverse()];
        (FoundOrder found, IEnumerable<int> inTime) =
            Rises(sequence) ? (FoundOrder.Rising, sequence)
            : Rises(reversed) ? (FoundOrder.Falling, reversed)
            : areTimesKeys ? (FoundOrder.Mixed, sequence.OrderBy(row => times[row]).AsEnumerable())
            : (FoundOrder.Ambiguous, sequence);
        if (found > Found)
            Found = found;
        return inTime;
    }

    private bool Rises(int[] sequence)
    {
        double latest = double.NegativeInfinity;
        HashSet<double> seen = [];
        foreach (double time in sequence.Select(row => times[row]).Where(double.IsFinite))
        {
            bool isRepeatedHour = !seen.Add(time) && latest - time < ClockChange;
            if (time < latest && !isRepeatedHour)
                return false;
            latest = Math.Max(latest, time);
        }

        return true;
    }

    /// <summary>For each row, the first at its time if that equals it, and else itself.</summary>
    private int[] Originals(int[] sequence)
    {
        Dictionary<double, int> firstAt = [];
        int OriginalOf(int row) =>
            !firstAt.TryAdd(times[row], row) && rows.AreEqual(row, firstAt[times[row]]) ? firstAt[times[row]] : row;
        return Array.ConvertAll(sequence, OriginalOf);
    }
}
