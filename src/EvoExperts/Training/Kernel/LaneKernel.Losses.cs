using System.Runtime.CompilerServices;

namespace EvoExperts.Training;

// Losses: from the outputs to predictions, the step's loss and quality, and the outputs' blame.
internal sealed unsafe partial class LaneKernel<T>
{
    private readonly T* predictions;

    [MethodImpl(Jit.Inline)]
    private void Score(bool learns, bool scored)
    {
        // Outputs that compete under the gradient rule are taught by their shares, but scored by their states.
        if (learns && memory.OutputsByShare is { } byShare)
        {
            for (int output = 0; output < byShare.Length; output++)
                predictions[output] = (byShare[output] ? inner : state)[memory.OutputSlots[output]];
            ApplyLoss(teaches: true, scored: false);
            learns = false;
        }

        T* prediction = predictions, states = state;
        foreach (int slot in memory.OutputSlots)
            *prediction++ = states[slot];
        ApplyLoss(learns, scored);
    }

    [MethodImpl(Jit.Inline)]
    private void ApplyLoss(bool teaches, bool scored)
    {
        if (loss.Custom is { } custom)
            ApplyCustomLoss(custom, teaches, scored);
        else if (loss.Kind == LossKind.SquaredError)
            ApplySquaredError(teaches, scored);
        else
            ApplyLogLoss(teaches, scored);
    }

    [MethodImpl(Jit.Hot)]
    private void ApplySquaredError(bool teaches, bool scored)
    {
        T* prediction = predictions, target = targets, blames = blame;
        T sum = default, twice = *signal + *signal, most = T.All(memory.ErrorClip / 2), least = T.All(-memory.ErrorClip / 2);
        foreach (int slot in memory.OutputSlots)
        {
            T error = *prediction++ - *target++;
            sum = T.MultiplyAdd(error, error, sum);
            if (teaches)
                blames[slot] = twice * LaneMath<T>.Clamp(error, least, most);
        }

        *quality = T.Max(default, T.MultiplyAdd(sum, T.All(-1f / memory.OutputSlots.Length), T.All(1)));
        if (scored)
            *lossSum = T.MultiplyAdd(sum, *mask, *lossSum);
    }

    [MethodImpl(Jit.Hot)]
    private void ApplyLogLoss(bool teaches, bool scored)
    {
        int[] slots = memory.OutputSlots;
        bool binary = loss.Kind == LossKind.BinaryLogLikelihood;
        if (memory.TakesLogits)
            TurnLogitsIntoProbabilities(binary);
        T one = T.All(1), floor = T.All(Loss.LeastProbability), sum = default, truth = default;
        T most = T.All(memory.ErrorClip), least = T.All(-memory.ErrorClip);
        for (int output = 0; output < slots.Length; output++)
        {
            T probability = predictions[output], target = targets[output], error = probability - target;
            truth = T.MultiplyAdd(target, probability, truth);
            if (binary)
            {
                truth = T.MultiplyAdd(one - target, one - probability, truth);
                if (scored)
                    sum -= T.MultiplyAdd(target, LogOfProbability(probability), (one - target) * LogOfProbability(one - probability));
            }

            if (!memory.TakesLogits)
                error = binary ? error / T.Max(floor, probability * (one - probability)) : (default(T) - target) / T.Max(floor, probability);
            if (teaches)
                blame[slots[output]] = *signal * LaneMath<T>.Clamp(error, least, most);
        }

        *quality = binary ? truth * T.All(1f / slots.Length) : truth;
        if (scored)
            *lossSum = T.MultiplyAdd(binary ? sum : default(T) - LogOfProbability(truth), *mask, *lossSum);
    }

    [MethodImpl(Jit.Hot)]
    private static T LogOfProbability(T probability) => LaneMath<T>.Log(T.Max(T.All(Loss.LeastProbability), probability));

    [MethodImpl(Jit.Hot)]
    private void TurnLogitsIntoProbabilities(bool binary)
    {
        T* first = predictions, end = first + memory.OutputSlots.Length;
        if (binary)
        {
            for (T* output = first; output < end; output++)
                *output = LaneMath<T>.Sigmoid(*output, T.All(1));
            return;
        }

        T largest = *first, total = default;
        for (T* output = first + 1; output < end; output++)
            largest = T.Max(*output, largest);
        for (T* output = first; output < end; output++)
            total += *output = LaneMath<T>.Exp(*output - largest);
        T scale = T.All(1) / total;
        for (T* output = first; output < end; output++)
            *output *= scale;
    }

    [MethodImpl(Jit.Hot)]
    private void ApplyCustomLoss(ILoss custom, bool teaches, bool scored)
    {
        int count = memory.OutputSlots.Length;
        Span<float> outputs = stackalloc float[count], wanted = stackalloc float[count], gradient = stackalloc float[count];
        for (int lane = 0; lane < Width; lane++)
        {
            for (int output = 0; output < count; output++)
                (outputs[output], wanted[output], gradient[output]) = (((float*)(predictions + output))[lane], ((float*)(targets + output))[lane], 0);
            float value = custom.Evaluate(outputs, wanted, gradient);
            ((float*)quality)[lane] = MathF.Max(0, 1 - (value / count));
            if (scored)
                ((float*)lossSum)[lane] += value * ((float*)mask)[lane];
            for (int output = 0; teaches && output < count; output++)
                ((float*)(blame + memory.OutputSlots[output]))[lane] = ((float*)signal)[lane] * Math.Clamp(gradient[output], -memory.ErrorClip, memory.ErrorClip);
        }
    }
}
