using EvoExperts.Data;

namespace EvoExperts.Tasks;

/// <summary>Sixteen instances of a user's <see cref="IEnvironment"/>.</summary>
internal sealed class ClassSlots(Func<IEnvironment> make, int observations, int actionWidth)
    : EnvironmentSlots(observations, actionWidth)
{
    private readonly IEnvironment[] instances = [.. Enumerable.Range(0, Count).Select(_ => make())];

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
        ClassSlots OpenSlots() => new(make, names.Length, Math.Max(1, bounds.Length));
        return new ControlTask(name, names, sample.MaxSteps, () => new SlotLanes(OpenSlots(), firstChoice: 0))
        {
            Choices = sample.ChoiceCount,
            Bounds = bounds,
            Effort = ControlEffort.InAClass,
            OpenSlots = OpenSlots,
        };
    }

    public override void Reset(long?[] seeds, CancellationToken stop)
    {
        for (int slot = 0; slot < Count; slot++)
        {
            if (seeds[slot] is not { } seed)
                continue;

            Array.Clear(Observations[slot]);
            try
            {
                instances[slot].Reset(new SeededRandom(seed), Observations[slot]);
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                throw Threw(nameof(IEnvironment.Reset), error);
            }

            RequireFinite(Observations[slot]);
        }
    }

    public override void Step(bool[] moves, CancellationToken stop)
    {
        for (int slot = 0; slot < Count; slot++)
        {
            if (!moves[slot])
                continue;

            (float reward, bool hasEnded) = Step(slot);
            if (!float.IsFinite(reward))
                throw Failed($"gave the reward {Words.Exact(reward)}");

            Outcomes[slot] = (reward, hasEnded ? EpisodeEnd.Terminated : EpisodeEnd.None);
            RequireFinite(Observations[slot]);
        }
    }

    public override void Dispose()
    {
        foreach (IDisposable instance in instances.OfType<IDisposable>())
            instance.Dispose();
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

    // It is given its last observation, and so may leave alone what has not changed.
    private (float Reward, bool Ended) Step(int slot)
    {
        try
        {
            return instances[slot].Step(Actions[slot], Observations[slot]);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw Threw(nameof(IEnvironment.Step), error);
        }
    }

    private void RequireFinite(float[] observation)
    {
        for (int at = 0; at < observation.Length; at++)
        {
            if (!float.IsFinite(observation[at]))
                throw Failed($"gave {Words.Exact(observation[at])} as observation {at + 1}");
        }
    }

    private EnvironmentFailedException Threw(string method, Exception error) =>
        Failed($"threw {error.GetType().Name} in {method}: {Words.Reason(error)}");

    private EnvironmentFailedException Failed(string what) => new($"{instances[0].GetType().Name} {what}.");
}
