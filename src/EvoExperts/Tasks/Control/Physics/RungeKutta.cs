using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>How fast a state changes under a push.</summary>
internal interface IMotion
{
    static abstract void Rates(ReadOnlySpan<LaneVector> state, LaneVector push, Span<LaneVector> rates);
}

/// <summary>The classic step of the fourth order.</summary>
internal sealed class RungeKutta<TMotion>(int states)
    where TMotion : struct, IMotion
{
    // For each stage, its weight in the step, and how far ahead the next stage looks.
    private static readonly (float Weight, float Ahead)[] Stages =
    [
        (1f / 6, 0.5f),
        (1f / 3, 0.5f),
        (1f / 3, 1),
        (1f / 6, 0),
    ];

    private readonly LaneVector[] trial = new LaneVector[states];
    private readonly LaneVector[] rates = new LaneVector[states];
    private readonly LaneVector[] meanRates = new LaneVector[states];

    [MethodImpl(Jit.Hot)]
    public void Step(LaneVector[] state, LaneVector push, float seconds)
    {
        for (int at = 0; at < state.Length; at++)
        {
            trial[at] = state[at];
            meanRates[at] = 0;
        }

        foreach ((float weight, float ahead) in Stages)
        {
            TMotion.Rates(trial, push, rates);
            for (int at = 0; at < state.Length; at++)
            {
                meanRates[at] += weight * rates[at];
                trial[at] = state[at] + (ahead * seconds * rates[at]);
            }
        }

        for (int at = 0; at < state.Length; at++)
            state[at] += seconds * meanRates[at];
    }
}
