using EvoExperts.Training;

namespace EvoExperts.Tasks;

internal static class BuiltInTasks
{
    public static readonly GeneratedTask[] All =
    [
        BitTasks.BitSwitch(oneHot: false) with { Steps = 2000, Description = "The paper's task: bit 0 chooses between copying eight bits and inverting them." },
        BitTasks.BitSwitch(oneHot: true) with { Steps = 2000, Description = "The same, with exactly one of the seven data bits set." },
        BitTasks.Xor() with { Steps = 400, Description = "Whether two bits differ." },
        BitTasks.Multiplexer(2) with { Steps = 1200, Description = "Two address bits choose one of four data bits." },
        BitTasks.Multiplexer(3) with { Steps = 4000, Description = "Three address bits choose one of eight data bits." },
        BitTasks.Multiplexer(4) with { Steps = 16_000, Description = "Four address bits choose one of sixteen data bits." },
        GeneratedTask.Of(new WhatWhere(), "what-where") with { Steps = 2000, Description = "Which of nine shapes lies on a 5 by 5 retina, and at which of nine places." },
        GeneratedTask.Of(new Piecewise(), "piecewise") with { Steps = 6000, Description = "A function with jumps: two regimes, each split again by another input." },
        GeneratedTask.Of(new RecurringRegimes(), "regimes") with
        {
            Steps = 3 * RecurringRegimes.Cycle,
            ScoredWindows = Problem.Windows * 2 / 3,
            Description = "Four linear maps take turns in long blocks, each announced by an input. It measures forgetting.",
        },
    ];

    public static GeneratedTask Find(string name) => Array.Find(All, task => task.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException($"--task: there is no task {Words.Quote(name)}. {Words.Suggest(name, All.Select(task => task.Name))} The tasks are {string.Join(", ", All.Select(task => task.Name))}.");
}

/// <summary>After the task of Jacobs, Jordan and Barto (1991), with shapes of our own.</summary>
internal sealed class WhatWhere : ITask
{
    // Each touches all four sides of its 3 by 3 box, so no two placings look alike.
    private static readonly int[] Shapes = [0b111_010_010, 0b100_100_111, 0b010_111_010, 0b101_010_101, 0b111_101_111, 0b101_111_101, 0b110_010_011, 0b101_101_010, 0b001_010_100];

    public int InputCount => 25;

    public int OutputCount => 18;

    public LossKind Loss => LossKind.BinaryLogLikelihood;

    public void Sample(SeededRandom random, long stepNumber, Span<float> inputs, Span<float> targets)
    {
        (int what, int where) = (random.Next(9), random.Next(9));
        for (int cell = 0; cell < 9; cell++)
            inputs[(((where / 3) + (cell / 3)) * 5) + (where % 3) + (cell % 3)] = (Shapes[what] >> cell) & 1;
        targets[what] = targets[9 + where] = 1;
    }
}

internal sealed class Piecewise : ITask
{
    public int InputCount => 4;

    public int OutputCount => 1;

    public void Sample(SeededRandom random, long stepNumber, Span<float> inputs, Span<float> targets)
    {
        foreach (ref float input in inputs)
            input = (float)((2 * random.NextDouble()) - 1);
        (float a, float b, float c, float d) = (inputs[0], inputs[1], inputs[2], inputs[3]);
        targets[0] = a < 0 ? (b < 0.2f ? c + d + 1 : -c) : (c < -0.3f ? (b * d) - 1 : d - b);
    }
}

internal sealed class RecurringRegimes : ITask
{
    public const int Block = 500;
    public const int Cycle = Regimes * Block;
    private const int Regimes = 4;
    private const int Values = 6;
    private static readonly float[] Maps = DrawMaps();

    public int InputCount => Regimes + Values;

    public int OutputCount => 2;

    public void Sample(SeededRandom random, long stepNumber, Span<float> inputs, Span<float> targets)
    {
        int regime = (int)(stepNumber / Block % Regimes);
        inputs[regime] = 1;
        for (int value = 0; value < Values; value++)
        {
            float input = inputs[Regimes + value] = (float)random.NextNormal();
            targets[0] += Maps[((regime * Values) + value) * 2] * input;
            targets[1] += Maps[(((regime * Values) + value) * 2) + 1] * input;
        }

        // Noise keeps the error from reaching 0, so that ratios of errors mean something.
        foreach (ref float target in targets)
            target += 0.05f * (float)random.NextNormal();
    }

    private static float[] DrawMaps()
    {
        var random = new SeededRandom(0);
        return [.. Enumerable.Range(0, Regimes * Values * 2).Select(_ => (float)(random.NextNormal() / Math.Sqrt(Values)))];
    }
}
