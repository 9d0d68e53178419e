using EvoExperts.Data;

namespace EvoExperts.Tasks;

/// <summary>A task with rewards in place of targets.</summary>
/// <param name="Name">What --task takes.</param>
/// <param name="Observations">The name of each.</param>
/// <param name="MostSteps">After so many, an episode is cut off.</param>
/// <param name="Open">Makes a vector environment for one thread.</param>
internal sealed record ControlTask(string Name, string[] Observations, int MostSteps, Func<VectorEnvironment> Open)
{
    private const int StepsThatHold = 100_000;

    public static readonly ControlTask[] All =
    [
        new("cartpole", ["x", "v", "a", "w"], MostSteps: 500, () => new CartPole())
        {
            Choices = 2,
            Description = "Keep a pole upright, by pushing its cart left or right.",
        },
        new("acrobot", ["cos a1", "sin a1", "cos a2", "sin a2", "w1", "w2"], MostSteps: 500, () => new Acrobot())
        {
            Choices = 3,
            Description = "Swing two links up, with a motor between them.",
        },
        new("mountain-car", ["x", "v"], MostSteps: 200, () => new MountainCar(isContinuous: false))
        {
            Choices = 3,
            Description = "Swing a weak car out of a valley, quickly.",
        },
        new("mountain-car-continuous", ["x", "v"], MostSteps: 999, () => new MountainCar(isContinuous: true))
        {
            Bounds = [new Extent(-1, 1)],
            Description = "The same, with as little effort as can be.",
        },
        new("pendulum", ["cos a", "sin a", "w"], MostSteps: 200, () => new Pendulum())
        {
            Bounds = [new Extent(-2, 2)],
            Description = "Swing a pendulum up, and hold it there.",
        },
        new("double-pole", ["x", "v", "a1", "w1", "a2", "w2"], StepsThatHold, () => new DoublePole(isBlind: false))
        {
            Bounds = [new Extent(-10, 10)],
            Goal = StepsThatHold,
            Description = "Keep two poles on one cart upright.",
        },
        new("double-pole-blind", ["x", "a1", "a2"], StepsThatHold, () => new DoublePole(isBlind: true))
        {
            Bounds = [new Extent(-10, 10)],
            Goal = StepsThatHold,
            Description = "The same, without seeing any speed.",
        },
    ];

    public string Description { get; init; } = "";

    /// <summary>How many actions there are to choose from; 0 if the action is made of numbers.</summary>
    public int Choices { get; init; }

    /// <summary>The value of the first of them. The others count up from it.</summary>
    public int FirstChoice { get; init; }

    /// <summary>Those of each number in an action that is no choice. See <see cref="Extent.Endless"/>.</summary>
    public Extent[] Bounds { get; init; } = [];

    /// <summary>Which values within those bounds may be taken.</summary>
    public NumberForm Form { get; init; }

    /// <summary>The same episodes as <see cref="Open"/> gives, but each on its own.</summary>
    public Func<EnvironmentSlots> OpenSlots { get; init; } = () => new SimulatorSlots((Simulator)Open());

    /// <summary>If not, the lanes' rule td takes every end before the limit of steps as final.</summary>
    public bool TellsTruncation { get; init; } = true;

    public ControlEffort Effort { get; init; } = ControlEffort.InLanes;

    /// <summary>The return that solves it and ends a search, if there is one.</summary>
    public double? Goal { get; init; }

    /// <summary>Two choices share one output, as two classes do.</summary>
    public int Outputs => Choices > 2 ? Choices : ActionWidth;

    public int ActionWidth => Math.Max(1, Bounds.Length);

    /// <summary>Whether its action is one choice, or real numbers with room between finite bounds.</summary>
    public bool HasPlainActions => Form == NumberForm.Real && Bounds.All(pair => pair.IsBounded && pair.Width > 0);

    public InputException HasNoRows() =>
        new($"{Name} is a control task, which has no rows to learn. Use evolve, replay and act.");

    public static ControlTask? Find(string? name) =>
        Array.Find(All, task => task.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}
