using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>
/// Two links that hang from a bar, with a motor between them (Sutton 1996), with Gymnasium's constants. The state is
/// both angles, and then how fast each turns.
/// </summary>
internal sealed class Acrobot() : Simulator(States, observations: 6)
{
    private const int States = 4;
    private const float Seconds = 0.2f;
    private const float FastestUpperSpin = (float)(4 * Math.PI);
    private const float FastestLowerSpin = (float)(9 * Math.PI);
    private const float GoalHeight = 1;
    private const double StartingReach = 0.1;

    private readonly RungeKutta<Motion> solver = new(States);

    [MethodImpl(Jit.Hot)]
    public override StepResult Step(LaneVector action)
    {
        solver.Step(State, action - 1, Seconds);
        State[0] = State[0].Wrapped();
        State[1] = State[1].Wrapped();
        State[2] = State[2].Clamp(-FastestUpperSpin, FastestUpperSpin);
        State[3] = State[3].Clamp(-FastestLowerSpin, FastestLowerSpin);
        Observe();

        LaneVector cosOfBoth = (Observations[0] * Observations[2]) - (Observations[1] * Observations[3]);
        LaneVector hasArrived = LaneVector.IfGreater(-Observations[0] - cosOfBoth, GoalHeight, 1, 0);
        return new StepResult(hasArrived - 1, hasArrived);
    }

    [MethodImpl(Jit.Hot)]
    public override void Observe()
    {
        (Observations[1], Observations[0]) = State[0].SinCos();
        (Observations[3], Observations[2]) = State[1].SinCos();
        Observations[4] = State[2];
        Observations[5] = State[3];
    }

    protected override void Draw(SeededRandom random, Span<float> state)
    {
        foreach (ref float value in state)
            value = Uniform(random, -StartingReach, StartingReach);
    }

    // The numbers follow from two links of mass, length and inertia 1, under a gravity of 9.8.
    private readonly struct Motion : IMotion
    {
        private const float InertiaOfBoth = 3.5f;
        private const float LowerInertia = 1.25f;
        private const float Coupling = 0.5f;
        private const float UpperWeight = 14.7f;
        private const float LowerWeight = 4.9f;

        [MethodImpl(Jit.Hot)]
        public static void Rates(ReadOnlySpan<LaneVector> state, LaneVector push, Span<LaneVector> rates)
        {
            (LaneVector upperSin, LaneVector upperCos) = state[0].SinCos();
            (LaneVector lowerSin, LaneVector lowerCos) = state[1].SinCos();
            (LaneVector upperSpin, LaneVector lowerSpin) = (state[2], state[3]);

            LaneVector inverseInertia = 1 / (InertiaOfBoth + lowerCos);
            LaneVector sharedInertia = LowerInertia + (Coupling * lowerCos);
            LaneVector lowerPull = LowerWeight * ((upperSin * lowerCos) + (upperCos * lowerSin));
            LaneVector swing = ((Coupling * lowerSpin) + upperSpin) * lowerSpin * lowerSin;
            LaneVector upperPull = (UpperWeight * upperSin) + lowerPull - swing;
            LaneVector flung = Coupling * upperSpin * upperSpin * lowerSin;
            LaneVector torque = push + (upperPull * sharedInertia * inverseInertia) - flung - lowerPull;
            LaneVector lowerSpinUp = torque / (LowerInertia - (sharedInertia * sharedInertia * inverseInertia));

            rates[0] = upperSpin;
            rates[1] = lowerSpin;
            rates[2] = -((sharedInertia * lowerSpinUp) + upperPull) * inverseInertia;
            rates[3] = lowerSpinUp;
        }
    }
}
