namespace EvoExperts.Tests;

public sealed class PhysicsTests
{
    [Fact]
    public void SinCosAndWrapping_AnyAngle_AgreeWithTheRuntime() => Property.HoldsForSeeds(2000, random =>
        {
            float angle = (float)(10 * random.NextNormal());
            (LaneVector sin, LaneVector cos) = ((LaneVector)angle).SinCos();

            Assert.Equal(Math.Sin(angle), sin[3], 5e-7);
            Assert.Equal(Math.Cos(angle), cos[3], 5e-7);
            Assert.Equal(Math.IEEERemainder(angle, 2 * Math.PI), ((LaneVector)angle).Wrapped()[3], 1e-6);
        });

    // Each is worked out by hand from the task's formulas.
    [Theory]
    [InlineData("cartpole", new[] { 0f, 0, 0, 0 }, 1, new[] { 0, 0.195122, 0, -0.292683 }, 1, false)]
    [InlineData("cartpole", new[] { 2.39f, 1, 0, 0 }, 0, new[] { 2.41, 0.804878, 0, 0.292683 }, 1, true)]
    [InlineData("mountain-car", new[] { 0f, 0.01f }, 2, new[] { 0.0085, 0.0085 }, -1, false)]
    [InlineData("mountain-car", new[] { -1.19f, -0.05f }, 0, new[] { -1.2, 0 }, -1, false)]
    [InlineData("mountain-car-continuous", new[] { 0.44f, 0.07f }, 1, new[] { 0.51, 0.07 }, 99.9, true)]
    [InlineData("pendulum", new[] { 0f, 1 }, 2, new[] { 0.997888, 0.064954, 1.3 }, -0.104, false)]
    [InlineData("acrobot", new[] { 0f, 0, 0, 0 }, 1, new[] { 1.0, 0, 1, 0, 0, 0 }, -1, false)]
    public void Step_FromAKnownState_GivesTheKnownResult(
        string task,
        float[] state,
        float action,
        double[] observations,
        double reward,
        bool ends
    )
    {
        Simulator simulator = At(task, state);

        StepResult result = simulator.Step(action);

        Assert.Equal(observations, simulator.Observations.Select(lanes => (double)lanes[9]), (left, right) =>
            Math.Abs(left - right) < 1e-5
        );
        Assert.Equal(reward, result.Reward[9], 1e-5);
        Assert.Equal(ends, result.Ended[9] > 0);
    }

    [Fact]
    public void Acrobot_WithoutItsMotor_KeepsItsEnergy()
    {
        Simulator acrobot = At("acrobot", [0.6f, -0.3f, 0, 0]);
        double Energy()
        {
            (double a1, double a2, double w1, double w2) = (
                acrobot.State[0][0],
                acrobot.State[1][0],
                acrobot.State[2][0],
                acrobot.State[3][0]
            );
            double motion =
                ((3.5 + Math.Cos(a2)) * w1 * w1 / 2) + ((1.25 + (Math.Cos(a2) / 2)) * w1 * w2) + (1.25 * w2 * w2 / 2);
            return motion - (14.7 * Math.Cos(a1)) - (4.9 * Math.Cos(a1 + a2));
        }

        double before = Energy();
        for (int step = 0; step < 12; step++)
            acrobot.Step(1);

        Assert.Equal(before, Energy(), 0.02);
        Assert.NotInRange(acrobot.State[0][0], 0.5, 0.7);
    }

    [Fact]
    public void DoublePole_UnderAForce_GainsThatMomentum()
    {
        Simulator poles = At("double-pole", [0, 0, 0.07f, 0, 0, 0]);
        for (int step = 0; step < 5; step++)
            poles.Step(2);

        double[] state = [.. poles.State.Select(lanes => (double)lanes[0])];
        double momentum =
            (1.11 * state[1]) + (0.05 * state[3] * Math.Cos(state[2])) + (0.0005 * state[5] * Math.Cos(state[4]));
        Assert.Equal(2 * 0.1, momentum, 1e-5);
        Assert.Equal(state[4] / 0.52, poles.Observations[4][0], 1e-6);
        Assert.InRange(state[4], -0.6, -0.05);
    }

    private static Simulator At(string task, float[] state)
    {
        Simulator simulator = (Simulator)ControlTask.Find(task)!.Open();
        foreach ((int at, float value) in state.Index())
            simulator.State[at] = value;
        simulator.Observe();
        return simulator;
    }
}
