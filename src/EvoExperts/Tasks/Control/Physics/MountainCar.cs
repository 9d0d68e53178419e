using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>A car that must swing out of a valley (Moore 1990), in Gymnasium's two forms.</summary>
internal sealed class MountainCar(bool isContinuous) : Simulator(states: 2, observations: 2)
{
    private const float Push = 0.001f;
    private const float ContinuousPush = 0.0015f;
    private const float Gravity = 0.0025f;
    private const float Waviness = 3;
    private const float FastestSpeed = 0.07f;
    private const float LeftWall = -1.2f;
    private const float RightWall = 0.6f;
    private const float Goal = 0.5f;
    private const float ContinuousGoal = 0.45f;
    private const float CostOfPush = 0.1f;
    private const float Prize = 100;

    [MethodImpl(Jit.Hot)]
    public override StepResult Step(LaneVector action)
    {
        LaneVector push = isContinuous ? ContinuousPush * action : Push * (action - 1);
        LaneVector pull = Gravity * (Waviness * State[0]).SinCos().Cos;
        LaneVector speed = (State[1] + (push - pull)).Clamp(-FastestSpeed, FastestSpeed);
        LaneVector x = (State[0] + speed).Clamp(LeftWall, RightWall);

        State[0] = x;
        State[1] = LaneVector.IfGreater(x, LeftWall, speed, speed.Clamp(0, FastestSpeed));
        Observe();

        LaneVector goesOn = LaneVector.IfGreater(0, speed, 0, 1);
        LaneVector hasArrived = LaneVector.IfGreater(isContinuous ? ContinuousGoal : Goal, x, 0, goesOn);
        LaneVector reward = isContinuous ? (Prize * hasArrived) - (CostOfPush * action * action) : -1;
        return new StepResult(reward, hasArrived);
    }

    protected override void Draw(SeededRandom random, Span<float> state)
    {
        state[0] = Uniform(random, least: -0.6, most: -0.4);
        state[1] = 0;
    }
}
