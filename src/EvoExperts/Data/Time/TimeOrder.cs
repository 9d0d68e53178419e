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

/// <summary>
/// A file's rows, sequence by sequence and each in its order in time, without copies. Runs replay through this, so what it
/// makes of a file may not change.
/// </summary>
internal sealed class TimeOrder
{
    // When summer time ends, a local clock goes through an hour twice.
    private const double ClockChange = 1.01 / TimeSpan.HoursPerDay;

    // Times tell rows apart if at most this share of them is used twice.
    private const double MostTies = 0.02;

    private readonly RawTable rows;
    private readonly double[] times;
    private readonly List<int> order = [];

    public TimeOrder(RawTable rows, int input)
    {
        this.rows = rows;
        times = rows.Inputs[input];
        Places = new int[rows.Rows];
        foreach (var sequence in Enumerable.Range(0, rows.Rows).GroupBy(row => rows.Sequences?[row]))
            Add([.. sequence]);
    }

    /// <summary>The worst of any sequence.</summary>
    public FoundOrder Found { get; private set; }

    /// <summary>For each row of the file, its place in <see cref="Rows"/>. A copy has that of its original.</summary>
    public int[] Places { get; }

    /// <summary>The rows of the file that repeat another in their time and all else.</summary>
    public List<int> Copies { get; } = [];

    public RawTable Rows => field ??= rows.InOrder([.. order]);

    /// <summary>Null where rows keep the order of the file.</summary>
    public static TimeOrder? Of(Schema schema, RawTable rows) =>
        schema.Time is { } time ? new TimeOrder(rows, time.Input) : null;

    /// <summary>For each row that follows another of its sequence, its place in the file and the time since that.</summary>
    public IEnumerable<(int Origin, double Days)> Gaps() =>
        order
            .Zip(order.Skip(1))
            .Where(pair => rows.AreOfOneSequence(pair.First, pair.Second))
            .Select(pair => (rows.OriginOf(pair.Second), times[pair.Second] - times[pair.First]));

    private void Add(int[] sequence)
    {
        int[] originals = Originals(sequence);
        int[] distinct = [.. sequence.Where((row, at) => originals[at] == row)];
        int ties = distinct.Length - distinct.DistinctBy(row => times[row]).Count();
        bool areTimesKeys = ties <= MostTies * distinct.Length && distinct.All(row => double.IsFinite(times[row]));

        // Where many rows share each time, equal ones are to be expected.
        foreach (int row in InTime(areTimesKeys ? distinct : sequence, areTimesKeys))
        {
            Places[row] = order.Count;
            order.Add(row);
        }

        foreach (
            (int row, int original) in sequence.Zip(originals).Where(pair => areTimesKeys && pair.First != pair.Second)
        )
        {
            Places[row] = Places[original];
            Copies.Add(row);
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
