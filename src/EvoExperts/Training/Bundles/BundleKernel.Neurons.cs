using System.Runtime.CompilerServices;

namespace EvoExperts.Training;

// Activations and gates. A derivative is worked out from the state when it is needed, which is faster than storing it.
internal sealed unsafe partial class BundleKernel<TRow, TWide>
{
    [MethodImpl(Jit.Inline)]
    private void Activate(in Operation run)
    {
        if (run.Kind == OperationKind.Linear)
            Activate<Zero>(run);
        else if (run.Kind == OperationKind.Sigmoid)
            Activate<One>(run);
        else if (run.Kind == OperationKind.Tanh)
            Activate<Two>(run);
        else
            Activate<Three>(run);
    }

    [MethodImpl(Jit.Inline)]
    private void Differentiate(in Operation run)
    {
        if (run.Kind == OperationKind.Linear)
            Differentiate<Zero>(run);
        else if (run.Kind == OperationKind.Sigmoid)
            Differentiate<One>(run);
        else if (run.Kind == OperationKind.Tanh)
            Differentiate<Two>(run);
        else
            Differentiate<Three>(run);
    }

    /// <summary>The mean of the gates that all neurons of a run share, in one vector of their slots.</summary>
    [MethodImpl(Jit.Inline)]
    private TWide SharedGate(in Operation run, int vector)
    {
        nint* source = sources + run.FirstSource;
        TWide gate = ((TWide*)Offset(states, *source))[vector];
        for (int index = 1; index < run.SourceCount; index++)
            gate += ((TWide*)Offset(states, source[index]))[vector];
        return run.SourceCount > 1 ? gate * TWide.All(1f / run.SourceCount) : gate;
    }

    [MethodImpl(Jit.Hot)]
    private void Activate<TActivation>(in Operation run)
        where TActivation : struct, IConstant
    {
        TRow* slots = states;
        var state = (TWide*)SlotIn(slots, run.Slot);
        var value = (TWide*)SlotIn(ungated, run.Slot);
        nint count = run.Count * VectorsOfASlot;
        TWide slope = TWide.All(run.Slope);
        if (run.SourceCount == 0)
        {
            for (nint at = 0; at < count; at++)
                state[at] = Activations<TWide>.Value<TActivation>(state[at], slope);
        }
        else if (run.HasOwnGates)
        {
            nint* source = sources + run.FirstSource;
            for (
                nint* end = source + run.Count;
                source < end;
                source++, state += VectorsOfASlot, value += VectorsOfASlot
            )
            {
                var gate = (TWide*)Offset(slots, *source);
                for (int vector = 0; vector < VectorsOfASlot; vector++)
                {
                    TWide own = Activations<TWide>.Value<TActivation>(state[vector], slope);
                    value[vector] = own;
                    state[vector] = own * gate[vector];
                }
            }
        }
        else
        {
            for (int vector = 0; vector < VectorsOfASlot; vector++)
            {
                TWide gate = SharedGate(run, vector);
                for (nint at = vector; at < count; at += VectorsOfASlot)
                {
                    TWide own = Activations<TWide>.Value<TActivation>(state[at], slope);
                    value[at] = own;
                    state[at] = own * gate;
                }
            }
        }
    }

    /// <summary>Turns error signals into deltas, and gives the gates theirs.</summary>
    [MethodImpl(Jit.Hot)]
    private void Differentiate<TActivation>(in Operation run)
        where TActivation : struct, IConstant
    {
        TRow* allStates = states;
        TRow* allSignals = signals;
        var signal = (TWide*)SlotIn(allSignals, run.Slot);
        var value = (TWide*)SlotIn(run.SourceCount == 0 ? allStates : ungated, run.Slot);
        nint count = run.Count * VectorsOfASlot;
        TWide slope = TWide.All(run.Slope);
        if (run.SourceCount == 0)
        {
            for (nint at = 0; at < count; at++)
                signal[at] = Activations<TWide>.Derivative<TActivation>(value[at], slope) * signal[at];
        }
        else if (run.HasOwnGates)
        {
            nint* source = sources + run.FirstSource;
            for (
                nint* end = source + run.Count;
                source < end;
                source++, signal += VectorsOfASlot, value += VectorsOfASlot
            )
            {
                var gate = (TWide*)Offset(allStates, *source);
                var ofGate = (TWide*)Offset(allSignals, *source);
                for (int vector = 0; vector < VectorsOfASlot; vector++)
                {
                    TWide own = signal[vector];
                    TWide inner = value[vector];
                    ofGate[vector] += TWide.MultiplyAdd(own, inner, default);
                    signal[vector] = Activations<TWide>.Derivative<TActivation>(inner, slope) * gate[vector] * own;
                }
            }
        }
        else
        {
            for (int vector = 0; vector < VectorsOfASlot; vector++)
            {
                TWide gate = SharedGate(run, vector);
                TWide ofGates = default;
                for (nint at = vector; at < count; at += VectorsOfASlot)
                {
                    ofGates = TWide.MultiplyAdd(signal[at], value[at], ofGates);
                    signal[at] = Activations<TWide>.Derivative<TActivation>(value[at], slope) * gate * signal[at];
                }

                SignalSharedGates(run, vector, ofGates);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private void SignalSharedGates(in Operation run, int vector, TWide signal)
    {
        if (run.SourceCount > 1)
            signal *= TWide.All(1f / run.SourceCount);
        for (int gate = run.FixedSources; gate < run.SourceCount; gate++)
            ((TWide*)Offset(signals, sources[run.FirstSource + gate]))[vector] += signal;
    }
}
