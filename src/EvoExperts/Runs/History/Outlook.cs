namespace EvoExperts.Runs;

/// <summary>What more time is likely to buy a search of data, by what its last two thirds have bought.</summary>
internal static class Outlook
{
    // Before this many generations, a search that has not gained may only have had bad luck.
    private const int LeastGenerations = 12;

    // Each generation has other folds, so a fitness is the mean of this many in a row.
    private const int GenerationsAveraged = 3;

    private const double LeastGain = 0.02;

    /// <summary>Null while the search is too young to tell.</summary>
    public static string? Of(IReadOnlyList<GenerationRecord> history)
    {
        if (history.Count <= LeastGenerations)
            return null;

        double FitnessUpTo(int last) =>
            history.Take(last + 1).TakeLast(GenerationsAveraged).Average(record => record.Fitness);
        int third = EndOfTheFirstThird(history);
        double before = FitnessUpTo(third + (GenerationsAveraged / 2));
        if (before <= 0)
            return null;

        double gain = 1 - (FitnessUpTo(history.Count - 1) / before);
        string since = $"since generation {history[third].Number}, in the last two thirds of the search";
        return gain < LeastGain
            ? $"It has about reached what these rows can give: the fitness has gained less than {Words.Percent(LeastGain)} {since}. "
                + "More time is unlikely to buy more than that; more rows or columns may."
            : $"The fitness has gained {Words.Percent(Math.Round(gain, 2))} {since}. "
                + "Three times as long is likely to gain less than that, and the model's score less again.";
    }

    // By the steps trained, since unlike seconds those repeat. Rules take no steps.
    private static int EndOfTheFirstThird(IReadOnlyList<GenerationRecord> history)
    {
        if (history[^1].IsRules)
            return history.Count / 3;

        double[] steps = new double[history.Count];
        for (int at = 1; at < history.Count; at++)
        {
            long trainings = history[at].Evaluations - history[at - 1].Evaluations;
            steps[at] = steps[at - 1] + ((double)trainings * (history[at].Setup?.Steps ?? 1));
        }

        return Array.FindIndex(steps, sum => sum >= steps[^1] / 3);
    }
}
