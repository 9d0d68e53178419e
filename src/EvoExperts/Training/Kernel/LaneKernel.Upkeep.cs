using System.Runtime.CompilerServices;

namespace EvoExperts.Training;

// What goes beyond the paper: a limit on steps, weight decay and a rate per neuron.
internal sealed unsafe partial class LaneKernel<T>
{
    // A neuron whose gradients are about this large learns at about the plain rate.
    private const float ReferenceGradient = 0.1f;
    private const float MostPace = 20;
    private const float LeastForgetting = 0.1f;
    private const float LeastEnergy = 1e-12f;

    private readonly Adaptation<T>* adaptation;

    [MethodImpl(Jit.Hot)]
    private void FinishStep(long clock, float rate)
    {
        foreach (int group in memory.HebbianGroups)
            UpdateAndNormalise(operations + group);

        ShapeSteps(rate);
        if (clock % Upkeep.Interval == 0)
            KeepUp(clock, rate);
    }

    [MethodImpl(Jit.Inline)]
    private void KeepUp(long clock, float rate)
    {
        if (genes.Adaptive)
            AdaptPaces(clock);
        if (memory.Shrinks)
            ShrinkWeights(rate);
    }

    [MethodImpl(Jit.Inline)]
    private void ShapeSteps(float rate)
    {
        PaceSteps(rate);
        if (genes.StepLimit > 0)
            LimitSteps();
    }

    [MethodImpl(Jit.Inline)]
    private void PaceSteps(float rate)
    {
        if (!genes.Adaptive || rate <= 0)
            return;

        T toGradient = T.All(1 / rate);
        Adaptation<T>* own = adaptation + memory.Program.FirstLearner;
        T* step = delta + memory.Program.FirstLearner;
        T* end = delta + memory.Program.SlotCount;
        for (; step < end; step++, own++)
        {
            T gradient = *step * toGradient;
            own->RecentEnergy = T.MultiplyAdd(gradient, gradient, own->RecentEnergy);
            *step *= own->Pace;
        }
    }

    // A step moves a neuron's excitation by its delta times the energy of what it reads, which that of all states
    // bounds. So the larger the states grow the smaller the steps get, and no rate can make them blow up.
    [MethodImpl(Jit.Hot)]
    private void LimitSteps()
    {
        T energy = LaneMath<T>.AddSquares(default, state, memory.Program.SlotCount);
        T most = T.All((float)genes.StepLimit) / energy;
        T least = default(T) - most;
        T* end = delta + memory.Program.SlotCount;
        for (T* step = delta + memory.Program.FirstLearner; step < end; step++)
            *step = LaneMath<T>.Clamp(*step, least, most);
    }

    // RMSprop with one statistic for a neuron in place of one for each weight.
    [MethodImpl(Jit.Hot)]
    public void AdaptPaces(long clock)
    {
        // At first the energy is the plain mean of all the intervals so far.
        T forgetting = T.All(MathF.Max(LeastForgetting, (float)Upkeep.Interval / clock));
        Adaptation<T>* own = adaptation + memory.Program.FirstLearner;
        Adaptation<T>* end = adaptation + memory.Program.SlotCount;
        for (; own < end; own++)
        {
            T recent = T.MultiplyAdd(own->RecentEnergy, T.All(1f / Upkeep.Interval), T.All(LeastEnergy));
            own->Energy = T.MultiplyAdd(forgetting, recent - own->Energy, own->Energy);

            T typicalGradient = T.Sqrt(own->Energy) + T.All(ReferenceGradient / MostPace);
            own->Pace = T.All(ReferenceGradient) / typicalGradient;
            own->RecentEnergy = default;
        }
    }

    [MethodImpl(Jit.Hot)]
    private void ShrinkWeights(float rate)
    {
        var shrinkage = new Shrinkage<T>(genes, rate);
        for (Operation* tile = operations; tile < operationsEnd; tile++)
        {
            if (!tile->IsTile)
                continue;

            T* first = weights + tile->FirstWeight;
            int biases = tile->Opens ? tile->Count : 0;
            shrinkage.Apply(first + biases, first + (tile->SourceCount * tile->Count));
        }
    }
}
