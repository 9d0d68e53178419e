using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>
/// Two poles on one cart (Wieland 1991), with the constants of NEAT. The state is the cart's place, the long pole's
/// angle and the short one's, each followed by how fast it changes. A blind controller does not see those speeds.
/// </summary>
internal sealed class DoublePole(bool isBlind) : Simulator(States, isBlind ? States / 2 : States)
{
    private const int States = 6;
    private const int StepsPerAction = 2;
    private const float Seconds = 0.01f;
    private const float TrackEnd = 2.4f;
    private const float FallenAngle = 0.628329f;
    private const float StartingAngle = 0.07f;

    private static readonly float[] Scales = [1 / 4.8f, 1 / 2f, 1 / 0.52f, 1 / 2f, 1 / 0.52f, 1 / 2f];

    private readonly RungeKutta<Motion> solver = new(States);

    [MethodImpl(Jit.Hot)]
    public override StepResult Step(LaneVector action)
    {
        for (int step = 0; step < StepsPerAction; step++)
            solver.Step(State, action, Seconds);

        Observe();
        LaneVector fallen = State[2].Exceeds(FallenAngle) + State[4].Exceeds(FallenAngle);
        return new StepResult(Reward: 1, State[0].Exceeds(TrackEnd) + fallen);
    }

    [MethodImpl(Jit.Hot)]
    public override void Observe()
    {
        int stride = isBlind ? 2 : 1;
        for (int at = 0; at < Observations.Length; at++)
            Observations[at] = State[at * stride] * Scales[at * stride];
    }

    protected override void Draw(SeededRandom random, Span<float> state)
    {
        state.Clear();
        state[2] = StartingAngle;
    }

    private readonly struct Motion : IMotion
    {
        private const float CartMass = 1;
        private const float LongMass = 0.1f;
        private const float LongHalfLength = 0.5f;
        private const float ShortMass = 0.01f;
        private const float ShortHalfLength = 0.05f;

        [MethodImpl(Jit.Hot)]
        public static void Rates(ReadOnlySpan<LaneVector> state, LaneVector push, Span<LaneVector> rates)
        {
            var longPole = new Pole(state[2], state[3], LongMass, LongHalfLength);
            var shortPole = new Pole(state[4], state[5], ShortMass, ShortHalfLength);
            LaneVector speedUp =
                (push + longPole.Force + shortPole.Force) / (CartMass + longPole.Mass + shortPole.Mass);

            rates[0] = state[1];
            rates[1] = speedUp;
            rates[2] = state[3];
            rates[3] = longPole.SpinUp(speedUp, LongHalfLength);
            rates[4] = state[5];
            rates[5] = shortPole.SpinUp(speedUp, ShortHalfLength);
        }
    }

    /// <summary>What the cart feels of one pole.</summary>
    private readonly struct Pole
    {
        private const float Gravity = 9.8f;
        private const float Friction = 2e-6f;

        // A rod about its end has 4/3 the inertia of its mass at its middle.
        private const float RodFactor = 0.75f;

        private readonly LaneVector cos;
        private readonly LaneVector drag;

        [MethodImpl(Jit.Inline)]
        public Pole(LaneVector angle, LaneVector spin, float mass, float halfLength)
        {
            (LaneVector Sin, LaneVector Cos) turn = angle.SinCos();
            LaneVector sin = turn.Sin;
            cos = turn.Cos;
            drag = (Friction / (mass * halfLength) * spin) - (Gravity * sin);
            Force = (mass * halfLength * spin * spin * sin) + (RodFactor * mass * drag * cos);
            Mass = mass * (1 - (RodFactor * cos * cos));
        }

        public LaneVector Force { get; }

        public LaneVector Mass { get; }

        [MethodImpl(Jit.Inline)]
        public LaneVector SpinUp(LaneVector cartSpeedUp, float halfLength) =>
            -RodFactor / halfLength * ((cartSpeedUp * cos) + drag);
    }
}
