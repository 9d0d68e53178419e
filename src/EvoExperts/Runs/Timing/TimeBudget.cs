using EvoExperts.Models;
using EvoExperts.Training;

namespace EvoExperts.Runs;

/// <summary>Grants the trainings that fit into the time that is left, by the speed of the rounds before.</summary>
/// <param name="clock">The search's.</param>
/// <param name="end">When the last training should be over.</param>
/// <param name="coreSpeed">The work that one thread is expected to do in a second, until that has been measured.</param>
/// <param name="threads">How many trainings run at once.</param>
internal sealed class TimeBudget(SearchClock clock, TimeSpan end, double coreSpeed, int threads) : ITrainingBudget
{
    // The expected speed counts as a round of this length.
    private const double PriorSeconds = 0.5;

    // Elastic jobs keep within these factors of their length, and leave a little of their time in case they are slow.
    private const double LeastStretch = 0.8;
    private const double MostStretch = 2;
    private const double ElasticFill = 0.95;

    private const double LeastBusyShare = 0.8;

    // Where one vector holds all sixteen trials, half as many take about two thirds of the time, and not half.
    private static readonly double CostOfFewerTrials = LaneNetwork.WidestBits == 512 ? 1.3 : 1;

    private readonly TimeSpan start = clock.Elapsed;
    private double grantedSpan;

    public TrainingQuota Answer(TrainingRequest request)
    {
        TimeSpan now = clock.Elapsed;
        double speed = (grantedSpan + (coreSpeed * PriorSeconds)) / ((now - start).TotalSeconds + PriorSeconds);
        double left = ((end - now).TotalSeconds * speed) - SpanOf(request.Reserved);
        double room = left * request.Share;
        double shortest = request.IsElastic ? LeastStretch : 1;

        bool Fits(int count) => SpanOf(request.Jobs[..count]) * shortest <= room;
        bool IsEven(int count) =>
            request.Jobs[..count].Sum(CostOf) >= LeastBusyShare * threads * SpanOf(request.Jobs[..count]);
        int[] counts = [.. Enumerable.Range(1, request.Jobs.Length).Where(Fits)];

        // Time that a spare round does not take goes to the last one, which can stretch.
        int fitting = request.IsSpare ? counts.LastOrDefault(IsEven) : counts.LastOrDefault();
        if (fitting == 0 || (request.IsIndivisible && fitting < request.Jobs.Length))
            return new TrainingQuota(0);

        double whole = SpanOf(request.Jobs[..fitting]);
        double stretch = request.IsElastic ? Math.Min(MostStretch, ElasticFill * room / whole) : 1;
        grantedSpan += whole * stretch;
        return new TrainingQuota(fitting, (int)(stretch * TrainingQuota.Whole));
    }

    private static double CostOf(FinalistJob job) =>
        job.Work * (job.Trials < LaneNetwork.Lanes ? CostOfFewerTrials : 1);

    /// <summary>The work of the busiest thread, when each job goes to the first thread that is free.</summary>
    private double SpanOf(FinalistJob[] jobs)
    {
        double[] loads = new double[threads];
        foreach (FinalistJob job in Schedule.Of(jobs, threads).Select(at => jobs[at]))
            loads[Array.IndexOf(loads, loads.Min())] += CostOf(job);
        return loads.Max();
    }
}
