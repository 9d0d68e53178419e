namespace EvoExperts.Tasks;

/// <summary>
/// Runs of version 1 gave each task a length and a scored part of its own. They keep these, so that they replay.
/// </summary>
internal static class FirstRunFormat
{
    private const int OtherSteps = 4000;

    private static readonly Dictionary<string, int> Steps = new()
    {
        ["bit-switch"] = 2000,
        ["bit-switch-one-hot"] = 2000,
        ["xor"] = 400,
        ["mux-6"] = 1200,
        ["mux-20"] = 16_000,
        ["what-where"] = 2000,
        ["piecewise"] = 6000,
        ["regimes"] = 6000,
    };

    public static GeneratedTask Of(GeneratedTask task) =>
        task with
        {
            Steps = Steps.GetValueOrDefault(task.Name, OtherSteps),
            ScoredWindows = task.Name == "regimes" ? Problem.Windows * 2 / 3 : Problem.Windows / 10,
        };
}
