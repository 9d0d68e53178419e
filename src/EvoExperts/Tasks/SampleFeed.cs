using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>An endless supply of samples; each call goes on where the last one stopped.</summary>
internal abstract class SampleFeed
{
    // A falling rate falls in stairs of this many steps.
    private const int StepsAtOneRate = 64;

    // The network's own total of the loss is moved into a double this often.
    private const int StepsPerSum = 4096;

    public abstract void Teach(LaneNetwork network, long steps, double rate, bool scored);

    /// <summary>
    /// Teaches up to step <paramref name="until"/> at a rate that falls linearly to 0 at the plan's last step.
    /// </summary>
    public void Anneal(LaneNetwork network, long until, TrainingPlan plan)
    {
        network.PrepareFor(plan.Steps, scored: false);
        while (network.StepsLearned < until)
        {
            plan.Stop.ThrowIfCancellationRequested();

            double shareLeft = 1 - ((double)network.StepsLearned / plan.Steps);
            double rate = network.Genome.Learning.Rate * shareLeft;
            long steps = Math.Min(StepsAtOneRate, until - network.StepsLearned);
            Teach(network, steps, rate, scored: false);
        }
    }

    /// <summary>Teaches at the genome's rate, or a share of it by window from 1. Returns each window's mean loss before learning.</summary>
    public List<CurvePoint> Follow(
        LaneNetwork network,
        long steps,
        int windows,
        CancellationToken stop,
        Func<int, double>? shareOfRate = null
    )
    {
        network.PrepareFor(steps, scored: true);

        List<CurvePoint> curve = [];
        for (int window = 1; window <= windows; window++)
        {
            long start = steps * (window - 1) / windows;
            long end = steps * window / windows;
            if (end <= start)
                continue;

            double rate = network.Genome.Learning.Rate * (shareOfRate?.Invoke(window) ?? 1);
            double totalLoss = TeachAndSumLoss(network, end - start, rate, stop);
            double meanLoss = totalLoss / (end - start) / network.Trials;
            curve.Add(new CurvePoint(end, meanLoss));
        }

        return curve;
    }

    private double TeachAndSumLoss(LaneNetwork network, long steps, double rate, CancellationToken stop)
    {
        double sum = 0;
        for (long done = 0; done < steps; done += StepsPerSum)
        {
            stop.ThrowIfCancellationRequested();

            long count = Math.Min(StepsPerSum, steps - done);
            Teach(network, count, rate, scored: true);
            sum += network.TakeTotalLoss();
        }

        return sum;
    }
}

/// <summary>A table's rows in a given order, over and over.</summary>
internal sealed class RowFeed(float[] samples, int[] order, LaneMasks? masks = null) : SampleFeed
{
    private int position;

    public override void Teach(LaneNetwork network, long steps, double rate, bool scored)
    {
        while (steps > 0)
        {
            int count = (int)Math.Min(steps, order.Length - position);
            ReadOnlySpan<int> rows = order.AsSpan(position, count);
            network.Learn(Batch.OfRows(samples, rows, masks), rate, scored);

            steps -= count;
            position = (position + count) % order.Length;
        }
    }
}
