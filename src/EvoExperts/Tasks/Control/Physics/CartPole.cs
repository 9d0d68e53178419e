using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>A pole on a cart (Barto, Sutton and Anderson 1983), with Gymnasium's constants.</summary>
internal sealed class CartPole() : Simulator(states: 4, observations: 4)
{
    private const float Seconds = 0.02f;
    private const float Force = 10;
    private const float Gravity = 9.8f;
    private const float PoleMass = 0.1f;
    private const float TotalMass = 1.1f;
    private const float HalfLength = 0.5f;
    private const float TrackEnd = 2.4f;
    private const float FallenAngle = (float)(12 * Math.PI / 180);
    private const double StartingReach = 0.05;

    [MethodImpl(Jit.Hot)]
    public override StepResult Step(LaneVector action)
    {
        (LaneVector x, LaneVector speed, LaneVector angle, LaneVector spin) = (State[0], State[1], State[2], State[3]);
        (LaneVector sin, LaneVector cos) = angle.SinCos();
        LaneVector force = Force * ((2 * action) - 1);
        LaneVector thrust = (force + (PoleMass * HalfLength * spin * spin * sin)) * (1 / TotalMass);
        LaneVector inertia = HalfLength * ((4f / 3) - (PoleMass / TotalMass * cos * cos));
        LaneVector spinUp = ((Gravity * sin) - (thrust * cos)) / inertia;
        LaneVector speedUp = thrust - (PoleMass * HalfLength / TotalMass * spinUp * cos);

        State[0] = x + (Seconds * speed);
        State[1] = speed + (Seconds * speedUp);
        State[2] = angle + (Seconds * spin);
        State[3] = spin + (Seconds * spinUp);
        Observe();
        return new StepResult(Reward: 1, State[0].Exceeds(TrackEnd) + State[2].Exceeds(FallenAngle));
    }

    protected override void Draw(SeededRandom random, Span<float> state)
    {
        foreach (ref float value in state)
            value = Uniform(random, -StartingReach, StartingReach);
    }
}
