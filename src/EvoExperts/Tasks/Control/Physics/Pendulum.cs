using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>A pendulum that is too heavy to be lifted at once, with Gymnasium's constants. The angle is 0 upright.</summary>
internal sealed class Pendulum() : Simulator(states: 2, observations: 3)
{
    private const float Seconds = 0.05f;
    private const float Gravity = 15;
    private const float Leverage = 3;
    private const float FastestSpin = 8;
    private const float CostOfSpin = 0.1f;
    private const float CostOfTorque = 0.001f;

    [MethodImpl(Jit.Hot)]
    public override StepResult Step(LaneVector action)
    {
        (LaneVector angle, LaneVector spin, LaneVector sin) = (State[0].Wrapped(), State[1], Observations[1]);
        LaneVector cost = (angle * angle) + (CostOfSpin * spin * spin) + (CostOfTorque * action * action);

        State[1] = (spin + (Seconds * ((Gravity * sin) + (Leverage * action)))).Clamp(-FastestSpin, FastestSpin);
        State[0] = angle + (Seconds * State[1]);
        Observe();
        return new StepResult(-cost, Ended: 0);
    }

    [MethodImpl(Jit.Hot)]
    public override void Observe()
    {
        (Observations[1], Observations[0]) = State[0].SinCos();
        Observations[2] = State[1];
    }

    protected override void Draw(SeededRandom random, Span<float> state)
    {
        state[0] = Uniform(random, -Math.PI, Math.PI);
        state[1] = Uniform(random, -1, 1);
    }
}
