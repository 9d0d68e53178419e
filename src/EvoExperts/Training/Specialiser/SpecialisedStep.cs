using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace EvoExperts.Training;

/// <summary>
/// One learning step of one small genome as straight-line machine code, with the same bits as the kernel's loops.
/// It takes about a tenth of a second to make, and so pays only in a long training.
/// </summary>
internal sealed unsafe class SpecialisedStep
{
    public const long StepsThatPay = 1_000_000;

    // Beyond this the code outgrows the processor's cache of decoded instructions, and the JIT stops optimising.
    private const int MostWork = 900;

    private static readonly Region[] Kept =
    [
        Region.LossSum,
        Region.Predictions,
        Region.State,
        Region.Delta,
        Region.Weights,
        Region.Generator,
        Region.Traces,
    ];

    private readonly Memory<float> scratch;
    private readonly float* scratchStart;
    private readonly StepCode code;

    public SpecialisedStep(KernelMemory real, int width, bool scored)
    {
        Trace trace = Trace.Begin();
        using var memory = new KernelMemory(real.Genome, real.Loss, seed: 0, width: 1, passes: 1);
        (int Cell, int Term)[] results = RecordStep(trace, memory, scored);

        var emitter = new StepEmitter(trace.Terms, cell => PlaceOf(memory, cell), width);
        code = emitter.Emit(results);

        scratch = AlignedFloats.Allocate(Math.Max(1, emitter.Scratch.Count) * width);
        scratchStart = (float*)Unsafe.AsPointer(ref scratch.Span[0]);
        foreach ((int at, int bits) in emitter.Scratch.Index())
        {
            Span<float> vector = scratch.Span.Slice(at * width, width);
            vector.Fill(BitConverter.Int32BitsToSingle(bits));
        }
    }

    public static bool CanMake(KernelMemory memory)
    {
        bool machineCan = RuntimeFeature.IsDynamicCodeCompiled && Fma.IsSupported && Avx2.IsSupported;
        bool isSmall = Workload.OfOnePass(memory.Genome) <= MostWork;
        bool takesOnePass = !memory.Program.IsBundled && !memory.Genome.IsSwitching;
        return machineCan && isSmall && memory.Loss.Custom is null && takesOnePass;
    }

    [MethodImpl(Jit.Inline)]
    public void Run(void* pass, void* state, void* previous) =>
        code((nint)pass, (nint)state, (nint)previous, (nint)scratchStart);

    /// <summary>Runs one step on recording lanes. Returns each kept cell that it changed, with its new term.</summary>
    private static (int Cell, int Term)[] RecordStep(Trace trace, KernelMemory memory, bool scored)
    {
        var kernel = new LaneKernel<Traced>(memory, pass: 0);
        var cells = (Traced*)memory.Start(Region.Step, pass: 0);
        foreach (int cell in VariableCells(memory))
            cells[cell] = trace.Record(new Term(TermKind.Cell, cell));

        Traced[] before = new Span<Traced>(cells, FirstCell(memory, Region.Adaptation)).ToArray();
        kernel.Step(scored);

        List<(int Cell, int Term)> results = [];
        foreach (int cell in Kept.SelectMany(region => CellsOf(memory, region)))
        {
            if (cells[cell] != before[cell])
                results.Add((cell, cells[cell].Term));
        }

        return [.. results];
    }

    // The error signal is 0 between steps, the history is read and written outside them, and the first slot of both states is the constant 1.
    private static IEnumerable<int> VariableCells(KernelMemory memory)
    {
        IEnumerable<Region> regions = Enum.GetValues<Region>().Except([Region.ErrorSignal, Region.History]);
        int[] constants = [FirstCell(memory, Region.State), FirstCell(memory, Region.PreviousState)];
        return regions.SelectMany(region => CellsOf(memory, region)).Except(constants);
    }

    private static Place PlaceOf(KernelMemory memory, int cell)
    {
        int slots = memory.Length(Region.State);

        int stateSlot = cell - FirstCell(memory, Region.State);
        if (stateSlot >= 0 && stateSlot < slots)
            return new Place(Base.State, stateSlot);

        int previousSlot = cell - FirstCell(memory, Region.PreviousState);
        if (previousSlot >= 0 && previousSlot < slots)
            return new Place(Base.Previous, previousSlot);

        return new Place(Base.Pass, cell);
    }

    private static IEnumerable<int> CellsOf(KernelMemory memory, Region region) =>
        Enumerable.Range(FirstCell(memory, region), memory.Length(region));

    private static int FirstCell(KernelMemory memory, Region region)
    {
        var passStart = (Traced*)memory.Start(Region.Step, pass: 0);
        var regionStart = (Traced*)memory.Start(region, pass: 0);
        return (int)(regionStart - passStart);
    }
}
