using EvoExperts.Training;

namespace EvoExperts.Tasks;

internal static class BuiltInTasks
{
    public static readonly GeneratedTask[] All =
    [
        BitTasks.BitSwitch(oneHot: false) with
        {
            Description = "The paper's task: bit 0 chooses between copying eight bits and inverting them.",
        },
        BitTasks.BitSwitch(oneHot: true) with
        {
            Description = "The same, with exactly one of the seven data bits set.",
        },
        BitTasks.Xor() with
        {
            Description = "Whether two bits differ.",
        },
        BitTasks.Multiplexer(addressBits: 2) with
        {
            Description = "Two address bits choose one of four data bits.",
        },
        BitTasks.Multiplexer(addressBits: 3) with
        {
            Description = "Three address bits choose one of eight data bits.",
        },
        BitTasks.Multiplexer(addressBits: 4) with
        {
            Description = "Four address bits choose one of sixteen data bits.",
        },
        BitTasks.Multiplexer(addressBits: 5) with
        {
            Description = "Five address bits choose one of thirty-two data bits.",
        },
        GeneratedTask.Of(new WhatWhere(), "what-where") with
        {
            Description = "Which of nine shapes lies on a 5 by 5 retina, and at which of nine places.",
        },
        GeneratedTask.Of(new Piecewise(), "piecewise") with
        {
            Description = "A function with jumps: two regimes, each split again by another input.",
        },
        GeneratedTask.Of(new RecurringRegimes(), "regimes") with
        {
            Description =
                "Four linear maps take turns in long blocks, each announced by an input. It measures forgetting.",
        },
        GeneratedTask.Of(new Narma(), "narma-10") with
        {
            Description = "A sequence whose next value depends on its last ten, and on an input of nine steps ago.",
        },
        GeneratedTask.Of(new Latch(), "latch") with
        {
            Description = "A sequence in which a rare cue (x1) says which of two lines in x2 holds until the next cue.",
        },
    ];

    public static GeneratedTask Find(string name)
    {
        GeneratedTask? found = Array.Find(All, task => task.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (found is not null)
            return found;

        string[] names = [.. All.Select(task => task.Name), .. ControlTask.All.Select(task => task.Name)];
        string suggestion = Words.Suggest(name, names);
        string list = string.Join(", ", names);
        throw new InputException($"--task: there is no task {Words.Quote(name)}. {suggestion} The tasks are {list}.");
    }
}

/// <summary>After the task of Jacobs, Jordan and Barto (1991), with shapes of our own.</summary>
internal sealed class WhatWhere : ITask
{
    private const int RetinaSide = 5;
    private const int BoxSide = 3;
    private const int PlacesPerSide = RetinaSide - BoxSide + 1;
    private const int Places = PlacesPerSide * PlacesPerSide;

    // Each touches all four sides of its 3 by 3 box, so no two placings look alike.
    private static readonly int[] Shapes =
    [
        0b111_010_010,
        0b100_100_111,
        0b010_111_010,
        0b101_010_101,
        0b111_101_111,
        0b101_111_101,
        0b110_010_011,
        0b101_101_010,
        0b001_010_100,
    ];

    public int InputCount => RetinaSide * RetinaSide;

    public int OutputCount => Shapes.Length + Places;

    public LossKind Loss => LossKind.BinaryLogLikelihood;

    public void Sample(SeededRandom random, long stepNumber, Span<float> inputs, Span<float> targets)
    {
        int what = random.Next(Shapes.Length);
        int where = random.Next(Places);

        int top = where / PlacesPerSide;
        int left = where % PlacesPerSide;
        for (int cell = 0; cell < BoxSide * BoxSide; cell++)
        {
            int row = top + (cell / BoxSide);
            int column = left + (cell % BoxSide);
            inputs[(row * RetinaSide) + column] = (Shapes[what] >> cell) & 1;
        }

        targets[what] = 1;
        targets[Shapes.Length + where] = 1;
    }
}

internal sealed class Piecewise : ITaskWithSubtasks
{
    // The sign of the first input picks the regime. The second input splits one, and the third the other.
    private const float SecondInputSplit = 0.2f;
    private const float ThirdInputSplit = -0.3f;

    public int InputCount => 4;

    public int OutputCount => 1;

    public void Sample(SeededRandom random, long stepNumber, Span<float> inputs, Span<float> targets)
    {
        foreach (ref float input in inputs)
            input = (float)((2 * random.NextDouble()) - 1);

        targets[0] = Function(inputs[0], inputs[1], inputs[2], inputs[3]);
    }

    public int SubtaskCount => 4;

    public int SubtaskOf(long stepNumber, ReadOnlySpan<float> inputs, ReadOnlySpan<float> targets)
    {
        if (inputs[0] < 0)
            return inputs[1] < SecondInputSplit ? 0 : 1;

        return inputs[2] < ThirdInputSplit ? 2 : 3;
    }

    private static float Function(float a, float b, float c, float d)
    {
        if (a < 0)
            return b < SecondInputSplit ? c + d + 1 : -c;

        return c < ThirdInputSplit ? (b * d) - 1 : d - b;
    }
}

internal sealed class RecurringRegimes : ITaskWithSubtasks
{
    public const int Block = 500;
    public const int Cycle = Regimes * Block;
    private const int Regimes = 4;
    private const int Values = 6;
    private const int Outputs = 2;

    // Noise keeps the error from reaching 0, so that ratios of errors mean something.
    private const float Noise = 0.05f;

    // Laid out as [regime][value][output].
    private static readonly float[] Maps = DrawMaps();

    public int InputCount => Regimes + Values;

    public int OutputCount => Outputs;

    public int SubtaskCount => Regimes;

    public int SubtaskOf(long stepNumber, ReadOnlySpan<float> inputs, ReadOnlySpan<float> targets) =>
        (int)(stepNumber / Block % Regimes);

    public void Sample(SeededRandom random, long stepNumber, Span<float> inputs, Span<float> targets)
    {
        int regime = SubtaskOf(stepNumber, inputs, targets);
        inputs[regime] = 1;

        for (int value = 0; value < Values; value++)
        {
            float input = (float)random.NextNormal();
            inputs[Regimes + value] = input;

            int firstWeight = ((regime * Values) + value) * Outputs;
            targets[0] += Maps[firstWeight] * input;
            targets[1] += Maps[firstWeight + 1] * input;
        }

        foreach (ref float target in targets)
            target += Noise * (float)random.NextNormal();
    }

    private static float[] DrawMaps()
    {
        var random = new SeededRandom(0);
        float[] maps = new float[Regimes * Values * Outputs];
        foreach (ref float weight in maps.AsSpan())
            weight = (float)(random.NextNormal() / Math.Sqrt(Values));
        return maps;
    }
}
