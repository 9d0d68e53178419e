using EvoExperts.Data;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>Sixteen instances of a user's <see cref="IEnvironment"/>.</summary>
internal sealed class ClassEnvironments(Func<IEnvironment> make, int observations, int actionWidth)
    : VectorEnvironment(observations)
{
    private const int Lanes = LaneNetwork.Lanes;

    private readonly IEnvironment[] slots = [.. Enumerable.Range(0, Lanes).Select(_ => make())];
    private readonly bool[] hasEnded = new bool[Lanes];
    private readonly float[] observation = new float[observations];
    private readonly float[] ownAction = new float[actionWidth];

    public static string NameOf(Func<IEnvironment> make)
    {
        IEnvironment sample = make();
        using (sample as IDisposable)
            return sample.GetType().Name;
    }

    public static ControlTask TaskOf(Func<IEnvironment> make)
    {
        IEnvironment sample = make();
        using var disposable = sample as IDisposable;
        string name = sample.GetType().Name;
        Extent[] bounds = [.. sample.Bounds.Select(pair => new Extent(pair.Low, pair.High))];
        if (Fault(sample, bounds) is { } fault)
            throw new InputException($"{name}: {fault}.");

        IEnvironment second = make();
        using var secondDisposable = second as IDisposable;
        if (ReferenceEquals(sample, second))
            throw new InputException($"{name}: CustomEnvironment must make a new instance each time.");

        string[] names = [.. Enumerable.Range(1, sample.ObservationCount).Select(number => $"x{number}")];
        return new ControlTask(name, names, sample.MaxSteps, () =>
            new ClassEnvironments(make, names.Length, Math.Max(1, bounds.Length))
        )
        {
            Choices = sample.ChoiceCount,
            Bounds = bounds,
            Effort = ControlEffort.InAClass,
        };
    }

    public override void Start(ReadOnlySpan<long> seeds)
    {
        Array.Clear(hasEnded);
        for (int lane = 0; lane < Lanes; lane++)
        {
            try
            {
                slots[lane].Reset(new SeededRandom(seeds[lane]), observation);
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                throw Threw(nameof(IEnvironment.Reset), error);
            }

            Observe(lane);
        }
    }

    public override StepResult Step(LaneVector[] action)
    {
        Span<LaneVector> results = [0, 1];
        Span<float> rewards = LaneVector.Floats(results[..1]);
        Span<float> ends = LaneVector.Floats(results[1..]);
        for (int lane = 0; lane < Lanes; lane++)
        {
            if (hasEnded[lane])
                continue;

            (rewards[lane], hasEnded[lane]) = Step(lane, action);
            if (!float.IsFinite(rewards[lane]))
                throw Failed($"gave the reward {Words.Exact(rewards[lane])}");
            ends[lane] = hasEnded[lane] ? 1 : 0;
            Observe(lane);
        }

        return new StepResult(results[0], results[1]);
    }

    public override void Leave()
    {
        foreach (IDisposable slot in slots.OfType<IDisposable>())
            slot.Dispose();
    }

    private static string? Fault(IEnvironment sample, Extent[] bounds)
    {
        if (sample.ObservationCount is < 1 or > Limits.Columns)
            return $"ObservationCount must be from 1 to {Words.Number(Limits.Columns)}";
        if (sample.MaxSteps is < 1 or > Limits.Steps)
            return $"MaxSteps must be from 1 to {Words.Number(Limits.Steps)}";

        bool isChoice = sample.ChoiceCount is >= 2 and <= Limits.Classes && bounds.Length == 0;
        bool areNumbers = sample.ChoiceCount == 0 && bounds.Length is >= 1 and <= Limits.Classes;
        if (!isChoice && !areNumbers)
            return $"give either a ChoiceCount of 2 to {Limits.Classes}, or 1 to {Limits.Classes} Bounds";
        return bounds.All(pair => pair.Width > 0 && double.IsFinite(pair.Width))
            ? null
            : "each Low must be finite and below its High";
    }

    private (float Reward, bool Ended) Step(int lane, LaneVector[] action)
    {
        for (int at = 0; at < ownAction.Length; at++)
            ownAction[at] = action[at][lane];

        // It may leave alone what has not changed.
        Span<float> all = LaneVector.Floats(Observations);
        for (int at = 0; at < observation.Length; at++)
            observation[at] = all[(at * Lanes) + lane];

        try
        {
            return slots[lane].Step(ownAction, observation);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw Threw(nameof(IEnvironment.Step), error);
        }
    }

    private void Observe(int lane)
    {
        Span<float> all = LaneVector.Floats(Observations);
        for (int at = 0; at < observation.Length; at++)
        {
            if (!float.IsFinite(observation[at]))
                throw Failed($"gave {Words.Exact(observation[at])} as observation {at + 1}");
            all[(at * Lanes) + lane] = observation[at];
        }

        Array.Clear(observation);
    }

    private EnvironmentFailedException Threw(string method, Exception error) =>
        Failed($"threw {error.GetType().Name} in {method}: {Words.Reason(error)}");

    private EnvironmentFailedException Failed(string what) => new($"{slots[0].GetType().Name} {what}.");
}
