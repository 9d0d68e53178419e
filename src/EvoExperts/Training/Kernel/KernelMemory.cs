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
    Blame,
    Delta,
    Inner,
    Weights,
    Generator,
    Traces,
    Adaptation,
}

/// <summary>
/// One aligned block outside the garbage collector for a network's program and numbers. Each pass has
/// its own compact part, so that narrow vectors also mean a small working set.
/// </summary>
internal sealed unsafe class KernelMemory : SafeHandle
{
    private readonly int[] lengths;
    private readonly long[] starts;
    private readonly int vectorBytes;
    private readonly long totalBytes;

    public KernelMemory(Genome genome, Loss loss, long seed, int width, int passes)
        : base(0, ownsHandle: true)
    {
        (Genome, Loss, Program) = (genome, loss, new LaneProgram(genome));
        (Topology topology, LearningGenes genes) = (genome.Topology, genome.Learning);
        InputCount = topology.Inputs.Length;
        OutputSlots = [.. topology.Outputs.Select(output => Program.SlotOf[output])];
        Columns = InputCount + OutputSlots.Length;
        bool[] byShare = [.. topology.Outputs.Select(output => topology.GroupOf[output] is { Rule: LearningRule.Gradient, Selection: not WinnerSelection.Soft })];
        OutputsByShare = byShare.Contains(true) ? byShare : null;
        TakesLogits = loss.TakesLogits(topology);
        ErrorClip = genes.ErrorClip > 0 ? (float)genes.ErrorClip : float.PositiveInfinity;
        List<Operation> forward = Program.Operations;
        OjaGroups = [.. Enumerable.Range(0, forward.Count).Where(at => forward[at] is { Kind: OperationKind.Compete, Rule: LearningRule.OjaQ })];
        NeedsUpkeep = OjaGroups.Length > 0 || genes.Adaptive || genes.Decay > 0 || genes.Sparsity > 0 || genes.InputNoise > 0;
        NoisePhase = (uint)SeededRandom.Derive(seed, Purpose.Noise);
        Operation[] backward = [.. Enumerable.Reverse(forward).Where(operation => !operation.IsTile || operation.FixedSources < operation.SourceCount)];
        BackwardCount = backward.Length;

        int slots = Program.SlotCount, outputs = OutputSlots.Length;
        lengths = [3, 1, outputs, outputs, slots, slots, slots, slots, slots, genome.ParameterCount, 1, Program.TraceCount, genes.Adaptive ? 3 * slots : 0];
        starts = new long[lengths.Length + 1];
        for (int region = 0; region < lengths.Length; region++)
            starts[region + 1] = starts[region] + lengths[region];
        vectorBytes = width * sizeof(float);
        long numberBytes = starts[^1] * vectorBytes * passes;
        totalBytes = numberBytes + (Program.Sources.Count * sizeof(nint)) + ((forward.Count + backward.Length) * sizeof(Operation));
        SetHandle((nint)NativeMemory.AlignedAlloc((nuint)totalBytes, 64));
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

    public Operation* Operations { get; }

    /// <summary>In reverse, without the tiles whose blame nobody reads.</summary>
    public Operation* BackwardOperations { get; }

    public int BackwardCount { get; }

    /// <summary>The program's sources as byte offsets into any per-slot region.</summary>
    public nint* SourceOffsets { get; }

    public int InputCount { get; }

    public int Columns { get; }

    public int[] OutputSlots { get; }

    public bool[]? OutputsByShare { get; }

    public bool TakesLogits { get; }

    public float ErrorClip { get; }

    public int[] OjaGroups { get; }

    public bool NeedsUpkeep { get; }

    public uint NoisePhase { get; }

    public long StepsLearned { get; set; }

    /// <summary>For steps that are not scored, and for those that are.</summary>
    public SpecialisedStep?[] Specialised { get; } = new SpecialisedStep?[2];

    public int Length(Region region) => lengths[(int)region];

    public void* Start(Region region, int pass) => (byte*)handle + (((pass * starts[^1]) + starts[(int)region]) * vectorBytes);

    protected override bool ReleaseHandle()
    {
        NativeMemory.AlignedFree((void*)handle);
        return true;
    }
}
