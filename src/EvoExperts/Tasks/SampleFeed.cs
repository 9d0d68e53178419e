using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>An endless supply of samples; each call goes on where the last one stopped.</summary>
internal abstract class SampleFeed
{
    private const int StepsAtOneRate = 64;

    public abstract void Teach(LaneNetwork network, long steps, double rate, bool scored);

    /// <summary>Teaches up to step <paramref name="until"/> at a rate that falls linearly to 0 at the plan's last step.</summary>
    public void Anneal(LaneNetwork network, long until, TrainingPlan plan)
    {
        network.PrepareFor(plan.Steps, scored: false);
        while (network.StepsLearned < until)
        {
            plan.Stop.ThrowIfCancellationRequested();
            double left = 1 - ((double)network.StepsLearned / plan.Steps);
            Teach(network, Math.Min(StepsAtOneRate, until - network.StepsLearned), network.Genome.Learning.Rate * left, scored: false);
        }
    }

    /// <summary>Teaches at the genome's own rate, and returns the mean loss before learning in each window.</summary>
    public List<CurvePoint> Follow(LaneNetwork network, long steps, int windows, CancellationToken stop)
    {
        const int StepsPerSum = 4096;
        network.PrepareFor(steps, scored: true);
        List<CurvePoint> curve = [];
        for (int window = 1; window <= windows; window++)
        {
            (long start, long end, double sum) = (steps * (window - 1) / windows, steps * window / windows, 0);
            for (long step = start; step < end; step += StepsPerSum)
            {
                stop.ThrowIfCancellationRequested();
                Teach(network, Math.Min(StepsPerSum, end - step), network.Genome.Learning.Rate, scored: true);
                sum += network.TakeTotalLoss();
            }

            if (end > start)
                curve.Add(new CurvePoint(end, sum / (end - start) / network.Trials));
        }

        return curve;
    }
}

/// <summary>A table's rows in a given order, over and over.</summary>
internal sealed class RowFeed(float[] samples, int[] order, LaneMasks? masks = null) : SampleFeed
{
    private int position;

    public override void Teach(LaneNetwork network, long steps, double rate, bool scored)
    {
        for (int count; steps > 0; steps -= count, position = (position + count) % order.Length)
        {
            count = (int)Math.Min(steps, order.Length - position);
            network.Learn(Batch.OfRows(samples, order.AsSpan(position, count), masks), rate, scored);
        }
    }
}
