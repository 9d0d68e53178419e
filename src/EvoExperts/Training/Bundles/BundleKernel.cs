using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EvoExperts.Genomes;

namespace EvoExperts.Training;

/// <summary>
/// Four rows of a table at a time, so that a weight is fetched and stored once for them all. A slot holds its four rows side by side.
/// Losses and groups are few, and are left to a <see cref="LaneKernel{T}"/> for each row.
/// </summary>
/// <typeparam name="TRow">One value in all trials of a pass.</typeparam>
/// <typeparam name="TWide">What it computes with; see <see cref="Packing{TRow, TWide}"/>.</typeparam>
[SkipLocalsInit]
internal sealed unsafe partial class BundleKernel<TRow, TWide>
    where TRow : unmanaged, ILanes<TRow>
    where TWide : unmanaged, ILanes<TWide>
{
    private const int Rows = BundleInputs.Rows;

    private readonly KernelMemory memory;
    private readonly LearningGenes genes;
    private readonly BundleProgram program;
    private readonly LaneKernel<TRow>[] rows;
    private readonly BundleInputs inputs;
    private readonly int[] inputsReadBesideTiles;
    private readonly TRow* sharedWeights;
    private readonly Adaptation<TRow>* adaptation;

    private readonly nint* sources;
    private readonly Reader* readers;
    private readonly TRow* weights;

    // Per slot and row. An error signal turns into a delta in its place, and that into the neuron's step.
    private readonly TRow* states;
    private readonly TRow* ungated;
    private readonly TRow* signals;

    // Per row: the largest step.
    private readonly TRow* limits;

    private RowsAhead ahead;

    public BundleKernel(KernelMemory memory, int pass)
    {
        this.memory = memory;
        genes = memory.Genome.Learning;
        program = new BundleProgram(memory.Program, sizeof(TRow), Parts);
        rows = [.. Enumerable.Range(0, Rows).Select(row => new LaneKernel<TRow>(memory, pass, row))];
        inputs = new BundleInputs(memory, pass);
        ahead = new RowsAhead(memory);
        inputsReadBesideTiles = memory.Program.InputsReadBesideTiles();
        sharedWeights = (TRow*)memory.Start(Region.Weights, pass);
        adaptation = (Adaptation<TRow>*)memory.Start(Region.Adaptation, pass);

        sources = memory.Allocate<nint>(program.Sources.Count);
        program.Sources.CopyTo(new Span<nint>(sources, program.Sources.Count));
        readers = memory.Allocate<Reader>(program.Readers.Count);
        program.Readers.CopyTo(new Span<Reader>(readers, program.Readers.Count));

        int values = (program.SpareSlot + 1) * Rows;
        weights = memory.Allocate<TRow>(program.WeightCount);
        states = memory.Allocate<TRow>(values);
        ungated = memory.Allocate<TRow>(values);
        signals = memory.Allocate<TRow>(values);
        limits = memory.Allocate<TRow>(Rows);
    }

    private static int Parts
    {
        [MethodImpl(Jit.Inline)]
        get => Packing<TRow, TWide>.Parts;
    }

    private static int VectorsOfASlot
    {
        [MethodImpl(Jit.Inline)]
        get => Rows / Parts;
    }

    [MethodImpl(Jit.Hot)]
    public void TakeWeights()
    {
        int[] places = program.PlaceOfWeight;
        for (int weight = 0; weight < places.Length; weight++)
            weights[places[weight]] = sharedWeights[weight];
    }

    [MethodImpl(Jit.Hot)]
    public void ReturnWeights()
    {
        int[] places = program.PlaceOfWeight;
        for (int weight = 0; weight < places.Length; weight++)
            sharedWeights[weight] = weights[places[weight]];
    }

    /// <summary>The batch's first rows, which must be whole bundles. Outputs are laid out as [row][output][lane].</summary>
    [MethodImpl(Jit.Hot)]
    public void Predict(in Batch batch, int count, float* outputs)
    {
        fixed (float* table = batch.Values)
        {
            for (int first = 0; first < count; first += Rows)
            {
                Load(table, batch, first, rate: 0);
                Forward(learns: false, scored: false);
                for (int row = 0; row < Rows; row++)
                    rows[row].CopyPredictions(outputs, first + row);
            }
        }
    }

    /// <summary>The batch's first rows, which must be whole bundles.</summary>
    [MethodImpl(Jit.Hot)]
    public void Learn(in Batch batch, int count, float rate, bool scored)
    {
        fixed (float* table = batch.Values)
        {
            for (int first = 0; first < count; first += Rows)
            {
                long clock = memory.StepsLearned + first;
                Load(table, batch, first, rate);
                inputs.AddNoise(clock);
                Forward(learns: true, scored);
                if (genes.StepLimit > 0)
                    FindLimits();
                Backward(rate);

                long after = clock + Rows;
                if (after % Upkeep.Interval < Rows)
                    KeepUp(after - (after % Upkeep.Interval), rate);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static TRow* Offset(TRow* start, nint bytes) => (TRow*)((byte*)start + bytes);

    [MethodImpl(Jit.Inline)]
    private static TRow* SlotIn(TRow* slots, int slot) => slots + ((nint)slot * Rows);

    [MethodImpl(Jit.Hot)]
    private void Load(float* table, in Batch batch, int first, float rate)
    {
        ahead.FetchTheRest();
        inputs.Load(table, batch.Rows[first..]);
        ahead.Aim(table, batch.Rows[(first + Rows)..]);
        for (int row = 0; row < Rows; row++)
            rows[row].StartRow(table, batch, first + row, rate);
    }

    [MethodImpl(Jit.Hot)]
    private void Forward(bool learns, bool scored)
    {
        foreach (int slot in inputsReadBesideTiles)
        {
            for (int row = 0; row < Rows; row++)
                SlotIn(states, slot)[row] = TRow.All(inputs.Values[(slot * Rows) + row]);
        }

        foreach (ref readonly BundleStep step in CollectionsMarshal.AsSpan(program.Forward))
        {
            ahead.FetchALine();
            switch (step.Kind)
            {
                case BundleStepKind.Sum when step.Vectors == 3:
                    Sum<Three>(step);
                    break;
                case BundleStepKind.Sum when step.Vectors == 2:
                    Sum<Two>(step);
                    break;
                case BundleStepKind.Sum:
                    Sum<One>(step);
                    break;
                case BundleStepKind.SumLone:
                    SumLone(step.Operation);
                    break;
                case BundleStepKind.Activate:
                    Activate(step.Operation);
                    break;
                default:
                    for (int row = 0; row < Rows; row++)
                        rows[row].CompeteInBundle(step.Group, states + row, learns);
                    break;
            }
        }

        if (learns)
            ClearSignals();
        for (int row = 0; row < Rows; row++)
            rows[row].ScoreInBundle(states + row, signals + row, learns, scored);
    }

    [MethodImpl(Jit.Inline)]
    private void ClearSignals()
    {
        var end = (TWide*)SlotIn(signals, program.SpareSlot + 1);
        for (var signal = (TWide*)SlotIn(signals, memory.Program.FirstLearner); signal < end; signal += 2)
        {
            signal[0] = default;
            signal[1] = default;
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Backward(float rate)
    {
        foreach (ref readonly BundleStep step in CollectionsMarshal.AsSpan(program.Backward))
        {
            ahead.FetchALine();
            switch (step.Kind)
            {
                case BundleStepKind.Update when step.Vectors == 3:
                    Update<Three>(step);
                    break;
                case BundleStepKind.Update when step.Vectors == 2:
                    Update<Two>(step);
                    break;
                case BundleStepKind.Update:
                    Update<One>(step);
                    break;
                case BundleStepKind.UpdateLone:
                    UpdateLone(step.Operation);
                    break;
                case BundleStepKind.Backpropagate when step.Vectors == 3:
                    Backpropagate<Three>(step);
                    break;
                case BundleStepKind.Backpropagate when step.Vectors == 2:
                    Backpropagate<Two>(step);
                    break;
                case BundleStepKind.Backpropagate:
                    Backpropagate<One>(step);
                    break;
                case BundleStepKind.BackpropagateLone:
                    BackpropagateLone(step.Operation);
                    break;
                case BundleStepKind.Differentiate:
                    Differentiate(step.Operation);
                    break;
                case BundleStepKind.Shape:
                    ShapeSteps(step.Operation, rate);
                    break;
                default:
                    for (int row = 0; row < Rows; row++)
                        rows[row].TeachGroupInBundle(step.Group, states + row, signals + row);
                    break;
            }
        }
    }
}
