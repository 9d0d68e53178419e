using System.Runtime.CompilerServices;

namespace EvoExperts.Training;

// Activations and gates.
internal sealed unsafe partial class LaneKernel<T>
{
    [MethodImpl(Jit.Hot)]
    private void Activate<TActivation, TLearns>(Operation* run)
        where TActivation : struct, IConstant
        where TLearns : struct, IConstant
    {
        T* neuron = state + run->Slot;
        T* end = neuron + run->Count;
        T* derivatives = delta + run->Slot;
        T* ungated = inner + run->Slot;
        T slope = T.All(run->Slope);

        T gate = default;
        bool gated = run->SourceCount > 0;
        bool hasOwnGates = run->HasOwnGates;
        T* states = state;
        nint* source = sources + run->FirstSource;
        if (gated && !hasOwnGates)
        {
            gate = *Offset(states, *source);
            for (int index = 1; index < run->SourceCount; index++)
                gate += *Offset(states, source[index]);
            if (run->SourceCount > 1)
                gate *= T.All(1f / run->SourceCount);
        }

        for (; neuron < end; neuron++, derivatives++, ungated++)
        {
            T value = Activations<T>.Value<TActivation>(*neuron, slope);
            T derivative = Activations<T>.Derivative<TActivation>(value, slope);
            if (gated)
            {
                if (hasOwnGates)
                    gate = *Offset(states, *source++);
                *ungated = value;
                value *= gate;
                derivative *= gate;
            }

            *neuron = value;
            if (TLearns.Value == 1)
                *derivatives = derivative;
        }
    }

    [MethodImpl(Jit.Inline)]
    private void TurnSignalsIntoDeltas(Operation* run)
    {
        T* signalled = errorSignal + run->Slot;
        T* end = signalled + run->Count;
        T* step = delta + run->Slot;
        if (run->HasOwnGates)
        {
            T* ungated = inner + run->Slot;
            nint* gate = sources + run->FirstSource;
            for (T* own = signalled; own < end; own++, ungated++, gate++)
                *Offset(errorSignal, *gate) += T.MultiplyAdd(*own, *ungated, default);
        }
        else if (run->FixedSources < run->SourceCount)
        {
            T gateSignal = default;
            T* ungated = inner + run->Slot;
            for (T* own = signalled; own < end; own++, ungated++)
                gateSignal = T.MultiplyAdd(*own, *ungated, gateSignal);
            if (run->SourceCount > 1)
                gateSignal *= T.All(1f / run->SourceCount);

            for (int gate = run->FixedSources; gate < run->SourceCount; gate++)
                *Offset(errorSignal, sources[run->FirstSource + gate]) += gateSignal;
        }

        for (; signalled < end; signalled++, step++)
        {
            *step *= *signalled;
            *signalled = default;
        }
    }
}
