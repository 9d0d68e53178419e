using System.Runtime.CompilerServices;
using EvoExperts.Genomes;

namespace EvoExperts.Training;

// Activations and gates.
internal sealed unsafe partial class LaneKernel<T>
{
    [MethodImpl(Jit.Inline)]
    private static T Apply<TActivation>(T sum, T slope, out T derivative)
        where TActivation : struct, IConstant
    {
        T value;
        if (TActivation.Value == (int)Activation.Sigmoid)
        {
            value = LaneMath<T>.Sigmoid(sum, slope);
            derivative = slope * value * (T.All(1) - value);
        }
        else if (TActivation.Value == (int)Activation.Tanh)
        {
            // tanh(x) = 2 sigmoid(2x) - 1.
            T sigmoid = LaneMath<T>.Sigmoid(sum, slope + slope);
            value = T.MultiplyAdd(sigmoid, T.All(2), T.All(-1));
            derivative = slope * (T.All(1) - (value * value));
        }
        else if (TActivation.Value == (int)Activation.Relu)
        {
            value = T.Max(default, sum * slope);
            derivative = T.IfGreater(value, default, slope, default);
        }
        else
        {
            value = sum * slope;
            derivative = slope;
        }

        return value;
    }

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
            T value = Apply<TActivation>(*neuron, slope, out T derivative);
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
