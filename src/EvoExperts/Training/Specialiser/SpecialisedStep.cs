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
    private static readonly Region[] Kept = [Region.LossSum, Region.Predictions, Region.State, Region.Delta, Region.Weights, Region.Generator, Region.Traces];
    private readonly Memory<float> scratch;
    private readonly float* scratchStart;
    private readonly StepCode code;

    public SpecialisedStep(KernelMemory real, int width, bool scored)
    {
        Trace trace = Trace.Begin();
        using var memory = new KernelMemory(real.Genome, real.Loss, seed: 0, width: 1, passes: 1);
        var kernel = new LaneKernel<Traced>(memory, pass: 0);
        var cells = (Traced*)memory.Start(Region.Step, 0);
        int First(Region region) => (int)((Traced*)memory.Start(region, 0) - cells);
        IEnumerable<int> CellsOf(Region region) => Enumerable.Range(First(region), memory.Length(region));

        // Blame is 0 between steps, and the first slot of both states is the constant 1.
        foreach (int cell in Enum.GetValues<Region>().Where(region => region != Region.Blame).SelectMany(CellsOf).Except([First(Region.State), First(Region.PreviousState)]))
            cells[cell] = trace.Record(new Term(TermKind.Cell, cell));
        Traced[] before = new Span<Traced>(cells, First(Region.Adaptation)).ToArray();
        kernel.Step(scored);
        (int Cell, int Term)[] results = [.. Kept.SelectMany(CellsOf).Where(cell => cells[cell] != before[cell]).Select(cell => (cell, cells[cell].Term))];

        int slots = memory.Length(Region.State), state = First(Region.State), previous = First(Region.PreviousState);
        Place PlaceOf(int cell) => (uint)(cell - state) < slots ? new(Base.State, cell - state) : (uint)(cell - previous) < slots ? new(Base.Previous, cell - previous) : new(Base.Pass, cell);
        var emitter = new StepEmitter(trace.Terms, PlaceOf, width);
        code = emitter.Emit(results);
        scratch = AlignedFloats.Allocate(Math.Max(1, emitter.Scratch.Count) * width);
        scratchStart = (float*)Unsafe.AsPointer(ref scratch.Span[0]);
        foreach ((int at, int bits) in emitter.Scratch.Index())
            scratch.Span.Slice(at * width, width).Fill(BitConverter.Int32BitsToSingle(bits));
    }

    public static bool CanMake(KernelMemory memory) =>
        RuntimeFeature.IsDynamicCodeCompiled && Fma.IsSupported && Avx2.IsSupported && memory.Loss.Custom is null && LaneNetwork.WorkPerStep(memory.Genome) <= MostWork;

    [MethodImpl(Jit.Inline)]
    public void Run(void* pass, void* state, void* previous) => code((nint)pass, (nint)state, (nint)previous, (nint)scratchStart);
}
