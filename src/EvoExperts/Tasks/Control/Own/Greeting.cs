using EvoExperts.Data;

namespace EvoExperts.Tasks;

/// <summary>The first line of an environment's process, which says what it sees and what it takes.</summary>
internal static class Greeting
{
    // Actions travel as floats, which hold every whole number up to this.
    private const int LargestStart = 1 << 23;

    /// <summary>The task lacks the means to play it.</summary>
    public static ControlTask Read(JsonField greeting, string name)
    {
        int observations = (int)greeting["observations"].Whole(1, Limits.Columns);
        string[] names = [.. Enumerable.Range(1, observations).Select(number => $"x{number}")];
        int mostSteps = (int)greeting["maxSteps"].Whole(1, Limits.Steps);
        var task = new ControlTask(name, names, mostSteps, () =>
            throw new InvalidOperationException("It is not served.")
        )
        {
            Effort = ControlEffort.Remote(mostSteps),
        };

        if (greeting.Optional("low") is not null)
        {
            bool areWhole = greeting.Optional("integers")?.Flag() == true;
            return task with
            {
                Bounds = ReadBounds(greeting, areWhole),
                Form = areWhole ? NumberForm.Whole : NumberForm.Real,
            };
        }

        return greeting["actions"].IsList
            ? task with
            {
                Bounds = ReadChoices(greeting),
                Form = NumberForm.Choice,
            }
            : task with
            {
                Choices = CountOf(greeting["actions"]),
                FirstChoice = StartOf(greeting.Optional("start")),
            };
    }

    private static int CountOf(JsonField choices) => (int)choices.Whole(2, Limits.Classes);

    private static int StartOf(JsonField? start) => (int)(start?.Whole(-LargestStart, LargestStart) ?? 0);

    private static Extent[] ReadChoices(JsonField greeting)
    {
        int[] counts = [.. greeting["actions"].Items().Select(CountOf)];
        int[] starts =
        [
            .. greeting.Optional("start")?.Items().Select(start => StartOf(start)) ?? new int[counts.Length],
        ];
        if (counts.Length is 0 or > Limits.Classes || starts.Length != counts.Length)
            throw greeting.Error($"'actions' needs 1 to {Limits.Classes} counts, and 'start' as many numbers.");

        return [.. counts.Zip(starts, (count, start) => new Extent(start, start + count - 1))];
    }

    private static Extent[] ReadBounds(JsonField greeting, bool areWhole)
    {
        double[] Ends(string key, double ifNone) =>
            [.. greeting[key].Items().Select(end => end.IsNull ? ifNone : end.Number(-Extent.Endless, Extent.Endless))];

        double[] lows = Ends("low", -Extent.Endless);
        double[] highs = Ends("high", Extent.Endless);
        Extent[] bounds = [.. lows.Zip(highs, (low, high) => new Extent(low, high))];
        bool arePairs = lows.Length == highs.Length && bounds.Length is > 0 and <= Limits.Classes;
        if (!arePairs || bounds.Any(pair => pair.Width < 0))
            throw greeting.Error(
                $"'low' and 'high' need 1 to {Limits.Classes} numbers each, and no low above its high."
            );
        if (areWhole && !lows.Concat(highs).All(double.IsInteger))
            throw greeting.Error("with 'integers', 'low' and 'high' must be whole numbers.");

        return bounds;
    }
}
