namespace EvoExperts.Training;

/// <summary>The twin's hidden Markov chain, in the notation of docs/model.md.</summary>
internal sealed class ReferenceChain(int count, Loss loss, int outputs)
{
    private readonly int[] members = [.. Enumerable.Range(0, count)];
    private readonly double[] variances = [.. Enumerable.Repeat(1.0, count)];
    private readonly double[][] counts =
    [
        .. MarkovChain.Untaught(count).Counts.Select(row => Array.ConvertAll(row, first => (double)first)),
    ];

    private double[] beliefs = [.. Enumerable.Repeat(1.0 / count, count)];
    private int? lastWinner;

    public double[] Priors(double[] excitations)
    {
        double Reached(int to) => members.Sum(from => beliefs[from] * counts[from][to] / counts[from].Sum());
        return Normalised([.. members.Select(i => Reached(i) * Math.Exp(excitations[i] - excitations.Max()))]);
    }

    public void MoveOn(double[] priors) => (beliefs, lastWinner) = (priors, null);

    public void Forget() => MoveOn(Normalised([.. counts.Select(row => row.Sum())]));

    /// <summary>Returns the responsible member, and how many times the rate its expert learns at.</summary>
    public (int Winner, double Pace) Observe(double[] priors, double[] losses)
    {
        beliefs = Normalised([.. members.Select(i => priors[i] * Likelihood(losses[i], variances[i]))]);
        int winner = Array.IndexOf(beliefs, beliefs.Max());
        double StaysOf(int member) => Math.Max(0, counts[member][member] - MarkovChain.FirstStays);
        double stays = StaysOf(winner);
        double shareOfOthers = (members.Sum(StaysOf) - stays) / (members.Sum(StaysOf) + MarkovChain.StaysOfYouth);

        double latest = Math.Min(losses[winner] / outputs, MarkovChain.LargestError * variances[winner]);
        double samples = Math.Min(stays + MarkovChain.FirstSamples, MarkovChain.RecentSamples);
        variances[winner] = Math.Max(
            MarkovChain.LeastVariance,
            variances[winner] + ((latest - variances[winner]) / samples)
        );

        if (lastWinner is { } last)
        {
            double Counted(int next) => (counts[last][next] * (1 - MarkovChain.Fading)) + (next == winner ? 1 : 0);
            counts[last] = [.. members.Select(next => Math.Max(MarkovChain.LeastCount, Counted(next)))];
        }

        lastWinner = winner;
        return (winner, 1 + (shareOfOthers * MarkovChain.YouthfulPace / (1 + (stays / MarkovChain.StaysOfYouth))));
    }

    private static double[] Normalised(double[] shares) => [.. shares.Select(share => share / shares.Sum())];

    private double Likelihood(double sampleLoss, double variance)
    {
        if (loss.IsLogLoss)
            return Math.Exp(-sampleLoss);

        double tail = Math.Pow(
            1 + (sampleLoss / (MarkovChain.Freedom * variance)),
            -(MarkovChain.Freedom + outputs) / 2
        );
        return tail / Math.Pow(variance, outputs / 2.0);
    }
}
