using EvoExperts.Data;

namespace EvoExperts.Tasks;

/// <summary>A stream's rows as samples, each encoded from earlier rows alone.</summary>
internal sealed class EncodedStream
{
    // Sequences that go on side by side take turns of about so many rows, since BPTT needs neighbours of one sequence.
    private const int RowsOfATurn = 128;

    // A model's memory of a sequence comes from its last rows: so many of each, or its share of so many of all.
    private const int LeastRemembered = 256;
    private const int RememberedOfAll = 100_000;

    private readonly RowEncoder encoder;
    private readonly Dictionary<string, (SequenceState State, int LastRow)> paused = [];

    /// <summary>Advances <paramref name="encoder"/> over the whole table.</summary>
    /// <param name="encoder">As it stands before the first row.</param>
    /// <param name="table">In their order in time.</param>
    /// <param name="firstHoldout">No row moves across this one.</param>
    /// <param name="firstScored">Only from here on are <see cref="Units"/> kept.</param>
    public EncodedStream(RowEncoder encoder, RawTable table, int firstHoldout, int firstScored)
    {
        this.encoder = encoder;
        Resumes = encoder.Schema.Time is not null && table.Sequences is not null;
        Rows = Resumes ? table.InOrder(InTurns(table, firstHoldout)) : table;
        Before = new int[Rows.Rows];

        int width = encoder.SampleWidth;
        Samples = new float[Rows.Rows * width];
        foreach ((int row, double[] inputs, double[] targets) in Rows.EachRow())
        {
            Enter(row);
            encoder.EncodeInputs(inputs, Samples.AsSpan(row * width));
            encoder.TryEncodeTargets(targets, Samples.AsSpan((row * width) + encoder.Features.Length));
            if (row >= firstScored && Rows.HasTargets(row) && !encoder.IsSettling)
            {
                Scored.Add(row);
                Units.Add([.. Enumerable.Range(0, targets.Length).Select(encoder.UnitOf)]);
            }

            if (!targets.Index().All(target => encoder.CanTeach(target.Index, target.Item)))
                Untaught.Add(row);
            encoder.Advance(targets, rescale: true);
        }

        Pause(lastRow: Rows.Rows - 1);
    }

    /// <summary>Whether a sequence goes on where its name comes back.</summary>
    public bool Resumes { get; }

    /// <summary>In the order in which they are learned.</summary>
    public RawTable Rows { get; }

    public float[] Samples { get; }

    /// <summary>For each row, the one that its lags begin with, or -1.</summary>
    public int[] Before { get; }

    /// <summary>The rows that are of another sequence than the row before.</summary>
    public HashSet<int> Starts { get; } = [];

    public HashSet<int> Untaught { get; } = [];

    /// <summary>The rows that can be scored, and for each its targets' scales.</summary>
    public List<int> Scored { get; } = [];

    public List<Moments[]> Units { get; } = [];

    public SequenceEnd[] Ends()
    {
        int remembered = Math.Max(LeastRemembered, RememberedOfAll / Math.Max(1, paused.Count));
        IEnumerable<int> Backwards(int row)
        {
            for (; row >= 0; row = Before[row])
                yield return row;
        }

        SequenceEnd EndOf(string name) =>
            new(name, paused[name].State, [.. Backwards(paused[name].LastRow).Take(remembered).Reverse()]);
        return [.. Rows.SequenceNames().Where(paused.ContainsKey).Select(EndOf)];
    }

    private static int[] InTurns(RawTable table, int firstHoldout)
    {
        long rowsOfARound = (long)RowsOfATurn * table.Sequences!.Distinct().Count();

        // Counted from the first holdout row, so that a round ends there.
        double RoundOf(int row) => Math.Floor((double)(row - firstHoldout) / rowsOfARound);
        return
        [
            .. Enumerable
                .Range(0, table.Rows)
                .OrderBy(RoundOf)
                .ThenBy(row => table.Sequences![row], StringComparer.Ordinal),
        ];
    }

    private void Enter(int row)
    {
        Before[row] = row - 1;
        if (Rows.Sequences?[row] is not { } name || name == encoder.Sequence)
            return;

        Starts.Add(row);
        Pause(lastRow: row - 1);
        encoder.Sequence = name;
        if (Resumes && paused.TryGetValue(name, out var known))
        {
            encoder.RestoreSequence(known.State);
            Before[row] = known.LastRow;
            return;
        }

        encoder.StartSequence();
        if (encoder.Schema.Rules.KeepsSequences)
            Before[row] = -1;
    }

    private void Pause(int lastRow)
    {
        if (encoder is { Sequence: { } name, Schema.Rules.KeepsSequences: true })
            paused[name] = (encoder.SaveSequence(), lastRow);
    }
}
