namespace EvoExperts.Cluster;

internal static class Speeds
{
    private const double ShareOfTheLatest = 0.3;

    /// <summary>One training says little of a thread, since work is only roughly time. An unknown speed is 0.</summary>
    public static double Smoothed(double before, double latest) =>
        before == 0 ? latest : before + (ShareOfTheLatest * (latest - before));
}
