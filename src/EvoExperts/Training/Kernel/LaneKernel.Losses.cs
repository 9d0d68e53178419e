using System.Runtime.CompilerServices;

namespace EvoExperts.Training;

// Losses: from the outputs to predictions, the step's loss and quality, and the outputs' error signal.
internal sealed unsafe partial class LaneKernel<T>
{
    // A relative quality sets a loss against the targets' variance over about so many steps, which is kept away from
    // denormal numbers.
    private const float StepsOfAVariance = 200;
    private const float LeastVariance = 1e-20f;

    private readonly T* predictions;

    [MethodImpl(Jit.Inline)]
    private void Score(bool learns, bool scored)
    {
        bool judges = learns && memory.JudgesRelatively;

        // Outputs that compete under the gradient rule are taught by their shares, but scored by their states.
        if (learns && memory.OutputsByShare is { } byShare)
        {
            for (int output = 0; output < byShare.Length; output++)
            {
                T* taught = byShare[output] ? inner : state;
                predictions[output] = taught[memory.OutputSlots[output]];
            }

            ApplyLoss(teaches: true, scored: false);
            learns = false;
        }

        T* prediction = predictions;
        T* states = state;
        foreach (int slot in memory.OutputSlots)
        {
            *prediction = states[slot];
            prediction++;
        }

        ApplyLoss(learns, scored);
        if (judges)
            JudgeRelatively();
    }

    /// <summary>Turns the loss, which stands in the quality's place, into a quality.</summary>
    [MethodImpl(Jit.Hot)]
    private void JudgeRelatively()
    {
        T* variance = traces + memory.Program.FirstTargetTrace;
        T* means = variance + 1;
        T forgetting = *mask * T.All(1 / StepsOfAVariance);
        T squares = default;
        for (int output = 0; output < memory.OutputSlots.Length; output++)
        {
            T deviation = targets[output] - means[output];
            squares = T.MultiplyAdd(deviation, deviation, squares);
            means[output] = T.MultiplyAdd(forgetting, deviation, means[output]);
        }

        *variance = T.Max(T.All(LeastVariance), T.MultiplyAdd(forgetting, squares - *variance, *variance));
        T halving = T.All((float)genes.HalvingLoss) * *variance;
        *quality = halving / (halving + *quality);
    }

    [MethodImpl(Jit.Inline)]
    private void ApplyLoss(bool teaches, bool scored, bool squashes = true)
    {
        if (loss.Custom is { } custom)
            ApplyCustomLoss(custom, teaches, scored);
        else if (loss.Kind == LossKind.SquaredError)
            ApplySquaredError(teaches, scored);
        else
            ApplyLogLoss(teaches, scored, squashes);
    }

    [MethodImpl(Jit.Hot)]
    private void ApplySquaredError(bool teaches, bool scored)
    {
        T* prediction = predictions;
        T* target = targets;
        T* signals = errorSignal;
        T sum = default;

        // The derivative is twice the error, so the error is clipped at half the bound.
        T twice = *signal + *signal;
        T most = T.All(memory.ErrorClip / 2);
        T least = T.All(-memory.ErrorClip / 2);
        foreach (int slot in memory.OutputSlots)
        {
            T error = *prediction - *target;
            prediction++;
            target++;

            sum = T.MultiplyAdd(error, error, sum);
            if (teaches)
                signals[slot] = twice * LaneMath<T>.Clamp(error, least, most);
        }

        T oneMinusMean = T.MultiplyAdd(sum, T.All(-1f / memory.OutputSlots.Length), T.All(1));
        *quality = memory.JudgesRelatively ? sum : T.Max(default, oneMinusMean);
        if (scored)
            *lossSum = T.MultiplyAdd(sum, *mask, *lossSum);
    }

    [MethodImpl(Jit.Hot)]
    private void ApplyLogLoss(bool teaches, bool scored, bool squashes)
    {
        int[] slots = memory.OutputSlots;
        bool binary = loss.Kind == LossKind.BinaryLogLikelihood;
        if (squashes && memory.TakesLogits)
            TurnLogitsIntoProbabilities(binary);

        T one = T.All(1);
        T floor = T.All(Loss.LeastProbability);
        T sum = default;
        T truth = default;
        T most = T.All(memory.ErrorClip);
        T least = T.All(-memory.ErrorClip);
        for (int output = 0; output < slots.Length; output++)
        {
            T probability = predictions[output];
            T target = targets[output];
            T error = probability - target;
            truth = T.MultiplyAdd(target, probability, truth);
            if (binary)
            {
                truth = T.MultiplyAdd(one - target, one - probability, truth);
                if (scored)
                {
                    T logOfYes = LogOfProbability(probability);
                    T termOfNo = (one - target) * LogOfProbability(one - probability);
                    sum -= T.MultiplyAdd(target, logOfYes, termOfNo);
                }
            }

            // The plain difference is the derivative by a logit. These are the ones by a probability.
            if (!memory.TakesLogits)
            {
                if (binary)
                    error /= T.Max(floor, probability * (one - probability));
                else
                    error = (default(T) - target) / T.Max(floor, probability);
            }

            if (teaches)
                errorSignal[slots[output]] = *signal * LaneMath<T>.Clamp(error, least, most);
        }

        *quality = binary ? truth * T.All(1f / slots.Length) : truth;
        if (scored)
        {
            T sampleLoss = binary ? sum : default(T) - LogOfProbability(truth);
            *lossSum = T.MultiplyAdd(sampleLoss, *mask, *lossSum);
        }
    }

    [MethodImpl(Jit.Hot)]
    private static T LogOfProbability(T probability) =>
        LaneMath<T>.Log(T.Max(T.All(Loss.LeastProbability), probability));

    [MethodImpl(Jit.Hot)]
    private void TurnLogitsIntoProbabilities(bool binary)
    {
        T* first = predictions;
        T* end = first + memory.OutputSlots.Length;
        if (binary)
        {
            for (T* output = first; output < end; output++)
                *output = LaneMath<T>.Sigmoid(*output, T.All(1));
            return;
        }

        T largest = *first;
        for (T* output = first + 1; output < end; output++)
            largest = T.Max(*output, largest);

        T total = default;
        for (T* output = first; output < end; output++)
        {
            T power = LaneMath<T>.Exp(*output - largest);
            *output = power;
            total += power;
        }

        T scale = T.All(1) / total;
        for (T* output = first; output < end; output++)
            *output *= scale;
    }

    [MethodImpl(Jit.Hot)]
    private void ApplyCustomLoss(ILoss custom, bool teaches, bool scored)
    {
        int count = memory.OutputSlots.Length;
        Span<float> outputs = stackalloc float[count];
        Span<float> wanted = stackalloc float[count];
        Span<float> gradient = stackalloc float[count];
        for (int lane = 0; lane < Width; lane++)
        {
            for (int output = 0; output < count; output++)
            {
                float* predictionLanes = (float*)(predictions + output);
                float* targetLanes = (float*)(targets + output);
                outputs[output] = predictionLanes[lane];
                wanted[output] = targetLanes[lane];
                gradient[output] = 0;
            }

            float value = custom.Evaluate(outputs, wanted, gradient);
            ((float*)quality)[lane] = memory.JudgesRelatively ? value : MathF.Max(0, 1 - (value / count));
            if (scored)
                ((float*)lossSum)[lane] += value * ((float*)mask)[lane];
            if (!teaches)
                continue;

            for (int output = 0; output < count; output++)
            {
                float* signalLanes = (float*)(errorSignal + memory.OutputSlots[output]);
                float clipped = Math.Clamp(gradient[output], -memory.ErrorClip, memory.ErrorClip);
                signalLanes[lane] = ((float*)signal)[lane] * clipped;
            }
        }
    }
}
