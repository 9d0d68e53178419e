using System.Runtime.CompilerServices;
using EvoExperts.Genomes;

namespace EvoExperts.Training;

/// <summary>One pass of a <see cref="LaneNetwork"/>: as many of its trials as fit one vector.</summary>
internal interface ILanePass
{
    /// <summary>Laid out as the program has them, without an update that is pending.</summary>
    Span<float> Weights { get; }

    void Learn(in Batch batch, float rate, bool scored);

    void Predict(in Batch batch, bool scored);

    void PredictRows(in Batch batch, Span<float> outputs);

    void Peek(in Batch batch);

    void Forget(int lane);

    void Consider(in Batch batch);

    void Credit(ReadOnlySpan<float> byOutput, Span<float> eligibility, float kept);

    void Reinforce(ReadOnlySpan<float> eligibility, ReadOnlySpan<float> factors);

    void ApplyPendingUpdate();

    ref float At(Region region, int index, int lane);
}

/// <summary>
/// Online training, one trial in each lane. A step leaves its weight update pending, and the next forward pass
/// applies it while it reads the weights anyway. Error signals carry the factor -rate from the start.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe partial class LaneKernel<T> : ILanePass
    where T : unmanaged, ILanes<T>
{
    private readonly KernelMemory memory;
    private readonly LearningGenes genes;
    private readonly Loss loss;
    private readonly int firstLane;
    private readonly Operation* operations;
    private readonly Operation* operationsEnd;
    private readonly nint* sources;
    private readonly T* weights;

    // Per slot. A delta is the pending step until the neuron's sums are done, then the activation's
    // derivative until the backward pass multiplies the error signal (dE/dz) into it.
    private readonly T* errorSignal;
    private readonly T* delta;

    // Per slot: a gated neuron's state before its gate, or a group member's share.
    private readonly T* inner;
    private readonly T* traces;
    private readonly T* targets;
    private readonly T* generator;
    private readonly T* lossSum;
    private T* state;
    private T* previous;
    private bool updatePending;

    // Of the step under way: which lanes count it, -rate in those lanes, and its quality Q.
    private readonly T* mask;
    private readonly T* signal;
    private readonly T* quality;

    public LaneKernel(KernelMemory memory, int pass, int? rowOfBundle = null)
    {
        this.memory = memory;
        genes = memory.Genome.Learning;
        loss = memory.Loss;
        firstLane = pass * Width;
        operations = memory.Operations;
        operationsEnd = operations + memory.Program.Operations.Count;
        sources = memory.SourceOffsets;

        T* Start(Region region) =>
            (T*)(rowOfBundle is { } row ? memory.Start(region, pass, row) : memory.Start(region, pass));
        weights = Start(Region.Weights);
        errorSignal = Start(Region.ErrorSignal);
        delta = Start(Region.Delta);
        inner = Start(Region.Inner);
        traces = Start(Region.Traces);
        targets = Start(Region.Targets);
        predictions = Start(Region.Predictions);
        generator = Start(Region.Generator);
        lossSum = Start(Region.LossSum);
        adaptation = (Adaptation<T>*)Start(Region.Adaptation);
        history = memory.History;
        nextFrame = Start(Region.History);
        state = Start(Region.State);
        previous = Start(Region.PreviousState);
        mask = Start(Region.Step);
        signal = mask + 1;
        quality = mask + 2;
        markov = memory.Program.MarkovOperation is { } group ? operations + group : null;
        chosen = Start(Region.Switching);

        *mask = T.All(1);
        previous[0] = T.All(1);
        state[0] = T.All(1);
    }

    public Span<float> Weights => new(weights, memory.Genome.ParameterCount * Width);

    private static int Width => sizeof(T) / sizeof(float);

    public ref float At(Region region, int index, int lane)
    {
        // The two states swap places at every step, so the memory does not know which is the present one.
        T* vectors = region == Region.State ? state : (T*)memory.Start(region, firstLane / Width);
        float* lanes = (float*)(vectors + index);
        return ref lanes[lane];
    }

    public void Learn(in Batch batch, float rate, bool scored) => Learn(batch, rate, scored, first: 0);

    /// <summary>Only a network without memory may leave out the first steps.</summary>
    public void Learn(in Batch batch, float rate, bool scored, int first)
    {
        if (markov is not null)
            RunSwitching(batch, Use.Learn, rate, scored);
        else if (history is null)
            Run<One, Zero>(batch, rate, scored, first);
        else
            Run<One, One>(batch, rate, scored);
    }

    public void PredictRows(in Batch batch, Span<float> outputs) => PredictRows(batch, outputs, first: 0);

    [MethodImpl(Jit.Hot)]
    public void PredictRows(in Batch batch, Span<float> outputs, int first)
    {
        fixed (float* all = outputs)
        {
            for (int step = first; step < batch.Count; step++)
            {
                Predict(Batch.OfRows(batch.Values, batch.Rows.Slice(step, 1)), scored: false);
                CopyPredictions(all, step);
            }
        }
    }

    /// <summary>Into outputs that are laid out as [step][output][lane].</summary>
    [MethodImpl(Jit.Inline)]
    public void CopyPredictions(float* all, int step)
    {
        int count = memory.OutputSlots.Length;
        for (int output = 0; output < count; output++)
            *OwnLanes(all, (step * count) + output) = predictions[output];
    }

    public void Predict(in Batch batch, bool scored)
    {
        ApplyPendingUpdate();
        if (markov is not null)
            RunSwitching(batch, Use.MoveOn, 0, scored);
        else if (history is null)
            Run<Zero, Zero>(batch, 0, scored);
        else
            Run<Zero, One>(batch, 0, scored);
    }

    public void Peek(in Batch batch)
    {
        ApplyPendingUpdate();
        if (markov is not null)
            RunSwitching(batch, Use.Peek, 0, scored: false);
        else if (history is null)
            Run<Zero, Zero>(batch, 0, scored: false);
        else
            Run<Zero, Two>(batch, 0, scored: false);
    }

    /// <summary>
    /// Learns the loaded sample. It branches on the genome alone and never on a number, so it can be traced.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public void Step(bool scored)
    {
        Forward<One>();
        Score(learns: true, scored);
        Backward();
        if (history is not null)
            SetTapSignalsAside();
    }

    public void ApplyPendingUpdate()
    {
        if (!updatePending)
            return;
        ApplyUpdate(0, memory.Program.SlotCount);
        updatePending = false;
    }

    [MethodImpl(Jit.Inline)]
    private static T* Offset(T* slots, nint bytes) => (T*)((byte*)slots + bytes);

    /// <typeparam name="TLearns">1 to learn.</typeparam>
    /// <typeparam name="TMemory">0 without delayed links; 1 to recall and then move on; 2 only to recall.</typeparam>
    [MethodImpl(Jit.Hot)]
    private void Run<TLearns, TMemory>(in Batch batch, float rate, bool scored, int first = 0)
        where TLearns : struct, IConstant
        where TMemory : struct, IConstant
    {
        bool learns = TLearns.Value == 1;
        bool movesOn = TMemory.Value == 1;
        long clock = memory.StepsLearned + first;
        SpecialisedStep? specialised = memory.Specialised[scored ? 1 : 0];
        *mask = T.All(1);
        fixed (float* values = batch.Values)
        {
            for (int step = first; step < batch.Count; step++)
            {
                SwapStates();
                Load(values, batch, step);
                if (learns)
                    AddNoise(values, batch, step, clock);
                if (TMemory.Value > 0)
                    Recall(NextFrame);

                *signal = *mask * T.All(-rate);
                if (!learns)
                {
                    Forward<Zero>();
                    Score(learns: false, scored);
                    if (movesOn)
                        Remember();
                    continue;
                }

                if (specialised is null)
                    Step(scored);
                else
                    specialised.Run(mask, state, previous);

                if (memory.NeedsUpkeep)
                {
                    clock++;
                    FinishStep(clock, rate);
                }

                if (movesOn)
                    RememberAndUnroll(rate);
            }
        }

        updatePending |= learns;
    }

    [MethodImpl(Jit.Inline)]
    private void SwapStates()
    {
        T* recycled = previous;
        previous = state;
        state = recycled;
    }

    [MethodImpl(Jit.Hot)]
    private void Forward<TLearns>()
        where TLearns : struct, IConstant
    {
        Operation* end = operationsEnd;
        for (Operation* operation = operations; operation < end; operation++)
        {
            switch (operation->Kind)
            {
                case OperationKind.Tile1:
                    SumLone<TLearns>(operation);
                    break;
                case OperationKind.Tile2:
                    Sum<Two, TLearns>(operation);
                    break;
                case OperationKind.Tile3:
                    Sum<Three, TLearns>(operation);
                    break;
                case OperationKind.Tile4:
                    Sum<Four, TLearns>(operation);
                    break;
                default:
                    Fire<TLearns>(operation);
                    break;
            }
        }
    }

    /// <summary>Turns sums into states.</summary>
    [MethodImpl(Jit.Inline)]
    private void Fire<TLearns>(Operation* operation)
        where TLearns : struct, IConstant
    {
        switch (operation->Kind)
        {
            case OperationKind.Linear:
                Activate<Zero, TLearns>(operation);
                break;
            case OperationKind.Sigmoid:
                Activate<One, TLearns>(operation);
                break;
            case OperationKind.Tanh:
                Activate<Two, TLearns>(operation);
                break;
            case OperationKind.Relu:
                Activate<Three, TLearns>(operation);
                break;
            default:
                Compete<TLearns>(operation);
                break;
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Backward()
    {
        Operation* first = memory.BackwardOperations;
        Operation* end = first + memory.BackwardCount;
        for (Operation* operation = first; operation < end; operation++)
        {
            switch (operation->Kind)
            {
                case OperationKind.Tile1:
                    Backpropagate<One>(operation);
                    break;
                case OperationKind.Tile2:
                    Backpropagate<Two>(operation);
                    break;
                case OperationKind.Tile3:
                    Backpropagate<Three>(operation);
                    break;
                case OperationKind.Tile4:
                    Backpropagate<Four>(operation);
                    break;
                case OperationKind.Compete:
                    TeachGroup(operation);
                    break;
                default:
                    TurnSignalsIntoDeltas(operation);
                    break;
            }
        }
    }
}
