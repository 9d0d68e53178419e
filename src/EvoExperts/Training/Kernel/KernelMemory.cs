using System.Runtime.InteropServices;
using EvoExperts.Genomes;

namespace EvoExperts.Training;

/// <summary>The arrays of one pass, each made of whole vectors.</summary>
internal enum Region
{
    Step,
    LossSum,
    Targets,
    Predictions,
    State,
    PreviousState,
    ErrorSignal,
    Delta,
    Inner,
    Weights,
    Generator,
    Traces,
    Adaptation,
    History,

    /// <summary>For each row of a bundle, a copy of the regions before the weights.</summary>
    Bundle,
    BundleInputs,

    /// <summary>Scratch for the markov rule.</summary>
    Switching,
}

/// <summary>
/// One aligned block outside the garbage collector for a network's program and numbers. Each pass has
/// its own compact part, so that narrow vectors also mean a small working set.
/// </summary>
internal sealed unsafe class KernelMemory : SafeHandle
{
    /// <summary>A neuron's pace, which comes first, and its two energies.</summary>
    public const int VectorsPerAdaptation = 3;

    // The mask, the signal and the quality.
    private const int VectorsPerStep = 3;

    private static readonly Region[] Regions = Enum.GetValues<Region>();
    private readonly int[] lengths;
    private readonly long[] starts;
    private readonly int vectorBytes;
    private readonly int vectorsPerRow;
    private readonly long totalBytes;
    private readonly List<nint> furtherBlocks = [];

    public KernelMemory(Genome genome, Loss loss, long seed, int width, int passes)
        : base(0, ownsHandle: true)
    {
        Genome = genome;
        Loss = loss;
        Program = new LaneProgram(genome);

        Topology topology = genome.Topology;
        History = genome.HasDelays ? new History(topology, Program) : null;
        InputCount = topology.Inputs.Length;
        OutputSlots = [.. topology.Outputs.Select(output => Program.SlotOf[output])];
        OutputBiases = [.. topology.Outputs.Select(output => Program.WeightOf[topology.BiasParameter[output]])];
        Columns = InputCount + OutputSlots.Length;
        ColumnsToFetch = OnePerCacheLine([
            .. Program.InputColumns,
            .. Enumerable.Range(InputCount, OutputSlots.Length),
        ]);
        OutputsByShare = FindOutputsByShare(topology);
        TakesLogits = loss.TakesLogits(topology);

        LearningGenes genes = genome.Learning;

        // An idle expert must keep its law for as long as it is away.
        Shrinks = (genes.Decay > 0 || genes.Sparsity > 0) && !genome.IsSwitching;
        JudgesRelatively = genes.RelativeQuality && !loss.IsLogLoss;
        ErrorClip = genes.ErrorClip > 0 ? (float)genes.ErrorClip : float.PositiveInfinity;
        HebbianGroups = FindHebbianGroups(Program.Operations);
        bool altersSteps = genes.Adaptive || genes.StepLimit > 0;
        bool isNoisy = genes.InputNoise > 0 || genes.SwapNoise > 0;
        NeedsUpkeep = HebbianGroups.Length > 0 || altersSteps || Shrinks || isNoisy;
        NoisePhase = (uint)SeededRandom.Derive(seed, Purpose.Noise);

        List<Operation> forward = Program.Operations;
        Operation[] backward = [.. Enumerable.Reverse(forward).Where(IsNeededBackward)];
        BackwardCount = backward.Length;

        vectorsPerRow = Regions.TakeWhile(region => region < Region.Weights).Sum(VectorsIn);
        lengths = Array.ConvertAll(Regions, VectorsIn);
        starts = new long[lengths.Length + 1];
        for (int region = 0; region < lengths.Length; region++)
            starts[region + 1] = starts[region] + lengths[region];

        // The block holds the numbers of every pass, then the sources, then the operations in both directions.
        vectorBytes = width * sizeof(float);
        long numberBytes = starts[^1] * vectorBytes * passes;
        int sourceBytes = Program.Sources.Count * sizeof(nint);
        int operationBytes = (forward.Count + backward.Length) * sizeof(Operation);
        totalBytes = numberBytes + sourceBytes + operationBytes;
        SetHandle((nint)NativeMemory.AlignedAlloc((nuint)totalBytes, AlignedFloats.CacheLineBytes));
        NativeMemory.Clear((void*)handle, (nuint)totalBytes);

        SourceOffsets = (nint*)(handle + numberBytes);
        for (int at = 0; at < Program.Sources.Count; at++)
            SourceOffsets[at] = Program.Sources[at] * vectorBytes;

        Operations = (Operation*)(SourceOffsets + Program.Sources.Count);
        BackwardOperations = Operations + forward.Count;
        forward.CopyTo(new Span<Operation>(Operations, forward.Count));
        backward.CopyTo(new Span<Operation>(BackwardOperations, backward.Length));
    }

    public override bool IsInvalid => handle == 0;

    public Genome Genome { get; }

    public Loss Loss { get; }

    public LaneProgram Program { get; }

    /// <summary>Null without delayed links.</summary>
    public History? History { get; }

    public Operation* Operations { get; }

    /// <summary>In reverse, without the tiles whose error signal nobody reads.</summary>
    public Operation* BackwardOperations { get; }

    public int BackwardCount { get; }

    /// <summary>The program's sources as byte offsets into any per-slot region.</summary>
    public nint* SourceOffsets { get; }

    public int InputCount { get; }

    public int Columns { get; }

    /// <summary>Between them, they touch every cache line of a row that is read.</summary>
    public int[] ColumnsToFetch { get; }

    public int[] OutputSlots { get; }

    /// <summary>Their places among the weights.</summary>
    public int[] OutputBiases { get; }

    public bool[]? OutputsByShare { get; }

    public bool TakesLogits { get; }

    public float ErrorClip { get; }

    public int[] HebbianGroups { get; }

    public bool Shrinks { get; }

    public bool JudgesRelatively { get; }

    public bool NeedsUpkeep { get; }

    public uint NoisePhase { get; }

    public long StepsLearned { get; set; }

    /// <summary>For steps that are not scored, and for those that are.</summary>
    public SpecialisedStep?[] Specialised { get; } = new SpecialisedStep?[2];

    public int Length(Region region) => lengths[(int)region];

    public void* Start(Region region, int pass)
    {
        long vectorsBefore = (pass * starts[^1]) + starts[(int)region];
        return (byte*)handle + (vectorsBefore * vectorBytes);
    }

    /// <summary>The rows of a bundle share the sum of losses and all that is learned.</summary>
    public void* Start(Region region, int pass, int rowOfBundle)
    {
        if (region is Region.LossSum or >= Region.Weights)
            return Start(region, pass);

        long vectorsBefore = (rowOfBundle * (long)vectorsPerRow) + starts[(int)region];
        return (byte*)Start(Region.Bundle, pass) + (vectorsBefore * vectorBytes);
    }

    /// <summary>Further zeroed memory, which lives as long as the rest.</summary>
    public TItem* Allocate<TItem>(int count)
        where TItem : unmanaged
    {
        nuint bytes = (nuint)count * (nuint)sizeof(TItem);
        void* block = NativeMemory.AlignedAlloc(bytes, AlignedFloats.CacheLineBytes);
        NativeMemory.Clear(block, bytes);
        furtherBlocks.Add((nint)block);
        return (TItem*)block;
    }

    protected override bool ReleaseHandle()
    {
        foreach (nint block in furtherBlocks)
            NativeMemory.AlignedFree((void*)block);
        NativeMemory.AlignedFree((void*)handle);
        return true;
    }

    // A row may start anywhere in a line, so a column is covered only between two that are at most a line apart.
    private static int[] OnePerCacheLine(int[] columns)
    {
        const int FloatsInALine = AlignedFloats.CacheLineBytes / sizeof(float);
        List<int> kept = [columns[0]];
        for (int at = 1; at < columns.Length; at++)
        {
            if (at == columns.Length - 1 || columns[at + 1] - kept[^1] > FloatsInALine)
                kept.Add(columns[at]);
        }

        return [.. kept];
    }

    private static bool[]? FindOutputsByShare(Topology topology)
    {
        bool[] byShare = [.. topology.Outputs.Select(output => IsTaughtByShare(topology.GroupOf[output]))];
        return byShare.Contains(true) ? byShare : null;
    }

    private static bool IsTaughtByShare(Group? group) =>
        group is { Rule: LearningRule.Gradient, Selection: not WinnerSelection.Soft };

    private static int[] FindHebbianGroups(List<Operation> operations) =>
        [.. Enumerable.Range(0, operations.Count).Where(at => IsHebbianGroup(operations[at]))];

    private static bool IsHebbianGroup(Operation operation) =>
        operation is { Kind: OperationKind.Compete, Rule: LearningRule.OjaQ or LearningRule.Hebb };

    private static bool IsNeededBackward(Operation operation) =>
        !operation.IsTile || operation.FixedSources < operation.SourceCount;

    private int VectorsIn(Region region) =>
        region switch
        {
            Region.Step => VectorsPerStep,
            Region.LossSum or Region.Generator => 1,
            Region.Targets or Region.Predictions => OutputSlots.Length,
            Region.State or Region.PreviousState or Region.ErrorSignal or Region.Delta or Region.Inner =>
                Program.SlotCount,
            Region.Weights => Genome.ParameterCount,
            Region.Traces => Program.FirstTraces.Count,
            Region.Adaptation => Genome.Learning.Adaptive ? VectorsPerAdaptation * Program.SlotCount : 0,
            Region.History => History?.Length ?? 0,
            Region.Bundle => Program.IsBundled ? BundleInputs.Rows * vectorsPerRow : 0,
            Region.BundleInputs => Program.IsBundled ? Program.FirstTap : 0,
            Region.Switching => Genome.Topology.MarkovGroup is { } group
                ? 1 + group.Members.Length + (2 * OutputSlots.Length)
                : 0,
            _ => throw new ArgumentOutOfRangeException(nameof(region)),
        };
}
