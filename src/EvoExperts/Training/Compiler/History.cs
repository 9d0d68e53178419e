using EvoExperts.Genomes;

namespace EvoExperts.Training;

/// <summary>A tap as the kernel reads it: a place in the frame of so many steps ago.</summary>
internal readonly record struct TapRead(int Place, int Delay);

/// <summary>
/// The layout of what a network with delays remembers: the place of the next step, and a ring of frames. A frame holds
/// the steps since its sequence began, the states of <see cref="KeptSlots"/>, and the error signal owed to the last of those.
/// </summary>
internal sealed class History
{
    /// <summary>A delayed link carries no more than this, so no loop can blow up.</summary>
    public const float Bound = 16;

    /// <summary>Nor does a state get a larger error signal from later steps.</summary>
    public const float MostErrorSignal = 8;

    /// <summary>The steps from one pass of BPTT to the next.</summary>
    public const int BpttInterval = 16;

    // The error signal goes back at least so many steps.
    private const int LeastCredit = 8;

    public History(Topology topology, LaneProgram program)
    {
        Tap[] taps = [.. topology.TapSources.OrderBy(tap => program.SlotOf[tap]).Select(topology.TapOf)];
        int[] tapped = [.. taps.Select(tap => program.SlotOf[tap.Neuron]).Distinct().Order()];
        BpttDepth = BpttDepthOf(topology);

        // BPTT runs the steps again, for which it needs all their inputs.
        IEnumerable<int> inputs = BpttDepth > 0 ? Enumerable.Range(1, program.InputColumns.Length) : [];
        KeptSlots = [.. inputs.Union(tapped)];
        OwedCount = tapped.Count(slot => slot >= program.FirstLearner);
        Reads = [.. taps.Select(tap => new TapRead(PlaceOf(program.SlotOf[tap.Neuron]), tap.Delay))];

        Longest = [.. Reads.GroupBy(read => read.Place, (_, reads) => reads.MaxBy(read => read.Delay))];

        int needed = BpttDepth + taps.Max(tap => tap.Delay) + 1;
        Frames = BpttDepth == 0 ? needed : (needed + BpttInterval - 1) / BpttInterval * BpttInterval;
    }

    /// <summary>In rising order, so the inputs come first.</summary>
    public int[] KeptSlots { get; }

    /// <summary>How many of the kept slots are no inputs. Each one's error signal lies this far behind its state.</summary>
    public int OwedCount { get; }

    /// <summary>In the order of the taps' slots.</summary>
    public TapRead[] Reads { get; }

    /// <summary>For each place that is read, the tap that reaches furthest back.</summary>
    public TapRead[] Longest { get; }

    /// <summary>How many steps BPTT goes back.</summary>
    public int BpttDepth { get; }

    public int Frames { get; }

    public int FrameLength => 1 + KeptSlots.Length + OwedCount;

    public int Length => StartOf(Frames);

    /// <summary>0 if only inputs are delayed, since the error signal then has nowhere to go back to.</summary>
    public static int BpttDepthOf(Topology topology)
    {
        int longest = 0;
        foreach (Tap tap in topology.Taps)
        {
            if (topology.Level[tap.Neuron] > 0)
                longest = Math.Max(longest, tap.Delay);
        }

        return longest == 0 ? 0 : BpttInterval + Math.Max(LeastCredit, longest);
    }

    public int StartOf(int frame) => 1 + (frame * FrameLength);

    public int PlaceOf(int slot) => 1 + Array.BinarySearch(KeptSlots, slot);
}
