using EvoExperts.Models;
using EvoExperts.Training;

namespace EvoExperts.Runs;

/// <summary>Grants the trainings that fit into the time that is left, by the speed of the rounds before.</summary>
/// <param name="clock">The search's.</param>
/// <param name="end">When the last training should be over.</param>
/// <param name="coreSpeed">The work that one thread is expected to do in a second, until that has been measured.</param>
/// <param name="threads">How many trainings run at once.</param>
internal sealed class TimeAllowance(SearchClock clock, TimeSpan end, double coreSpeed, int threads) : IAllowance
{
    // The expected speed counts as a round of this length.
    private const double PriorSeconds = 2;

    // Elastic jobs keep within these factors of their length, and leave a little of their time in case they are slow.
    private const double LeastStretch = 0.8;
    private const double MostStretch = 2;
    private const double ElasticFill = 0.95;

    // Where one vector holds all sixteen trials, half as many take about two thirds of the time, and not half.
    private static readonly double CostOfFewerTrials = LaneNetwork.WidestBits == 512 ? 1.3 : 1;

    private readonly TimeSpan start = clock.Elapsed;
    private double grantedSpan;

    public Grant Answer(Wish wish)
    {
        TimeSpan now = clock.Elapsed;
        double speed = (grantedSpan + (coreSpeed * PriorSeconds)) / ((now - start).TotalSeconds + PriorSeconds);
        double left = ((end - now).TotalSeconds * speed) - Spans(wish.Reserved).LastOrDefault();
        double room = left * wish.Share;
        double shortest = wish.IsElastic ? LeastStretch : 1;

        double[] fitting = [.. Spans(wish.Jobs).TakeWhile(span => span * shortest <= room)];
        if (fitting is not [.., var whole])
            return new Grant(0);

        double stretch = wish.IsElastic ? Math.Min(MostStretch, ElasticFill * room / whole) : 1;
        grantedSpan += whole * stretch;
        return new Grant(fitting.Length, (int)(stretch * Grant.Whole));
    }

    /// <summary>The work of the busiest thread after each job, when each goes to the first thread that is free.</summary>
    private IEnumerable<double> Spans(Job[] jobs)
    {
        double[] loads = new double[threads];
        foreach (Job job in jobs)
        {
            loads[Array.IndexOf(loads, loads.Min())] +=
                job.Work * (job.Trials < LaneNetwork.Lanes ? CostOfFewerTrials : 1);
            yield return loads.Max();
        }
    }
}
