using EvoExperts.Genomes;

namespace EvoExperts.Training;

/// <summary>One competitive group of the twin, in the notation of docs/model.md.</summary>
internal sealed class ReferenceGroup(Group group, Genome genome)
{
    private readonly LearningGenes genes = genome.Learning;
    private readonly int[] members = [.. Enumerable.Range(0, group.Members.Length)];
    private readonly double[] averageQuality = [.. group.Members.Select(_ => 1.0)];
    private readonly Dictionary<int, double> critic = group.Members.SelectMany(genome.Topology.Sources).Distinct().ToDictionary(source => source, _ => 0.0);
    private double criticBias = 1;
    private double averageValue = 1;
    private double[] x = [];
    private double[] psi = [];
    private double[] y = [];
    private int winner;

    public double ShareOf(int neuron) => y[Array.IndexOf(group.Members, neuron)];

    public void Compete(double[] excitation, double[] state, double? draw)
    {
        x = [.. group.Members.Select(member => excitation[member])];
        double largest = x.Max();
        psi = [.. x.Select(value => group.Rule is LearningRule.Em or LearningRule.EmCritic
            ? ReferenceLoss.Sigmoid(genes.EmSlope * value)
            : Math.Exp(genes.Sharpness * (value - largest)))];
        y = [.. psi.Select(value => value / psi.Sum())];
        winner = Array.IndexOf(x, largest);
        if (group.Selection == WinnerSelection.Proportional && draw is not null)
            winner = members.FirstOrDefault(i => draw < y[..(i + 1)].Sum(), members[^1]);
        else if (group.Selection == WinnerSelection.EpsilonGreedy && draw < genes.Epsilon)
            winner = (int)(draw / genes.Epsilon * members.Length);
        foreach (int i in members)
            state[group.Members[i]] = group.Selection == WinnerSelection.Soft ? y[i] : Won(i);
    }

    public double[] Deltas(double[] blame, double[] state, double quality)
    {
        double alpha = genes.CompetitionRate(group.Rule);
        switch (group.Rule)
        {
            case LearningRule.Gradient:
                double expected = members.Sum(j => blame[group.Members[j]] * y[j]);
                return [.. members.Select(i => alpha * genes.Sharpness * y[i] * (blame[group.Members[i]] - expected))];
            case LearningRule.Q:
                return [.. members.Select(i => Won(i) * alpha * (x[i] - quality))];
            case LearningRule.OjaQ:
                double advantage = quality - averageValue;
                averageValue = Trace(averageValue, quality);
                return [.. members.Select(i => -alpha * advantage * (advantage >= 0 ? Won(i) : Won(i) - 0.5))];
            default:
                averageQuality[winner] = Trace(averageQuality[winner], quality);
                double value = group.Rule == LearningRule.Em ? Math.Max(1e-6, members.Sum(j => averageQuality[j] * y[j])) : AskAndTeachCritic(state, quality);
                double winnerBlame = alpha * (y[winner] - (quality * y[winner] / value));
                return [.. members.Select(i => genes.EmSlope * psi[i] * (1 - psi[i]) / psi.Sum() * winnerBlame * (Won(i) - y[winner]))];
        }
    }

    private double Won(int member) => member == winner ? 1 : 0;

    private double Trace(double average, double latest) => (genes.Gamma * average) + ((1 - genes.Gamma) * latest);

    private double AskAndTeachCritic(double[] state, double quality)
    {
        double value = criticBias + critic.Sum(weight => weight.Value * state[weight.Key]);
        double step = (1 - genes.Gamma) * (quality - value) / (1 + critic.Keys.Sum(source => state[source] * state[source]));
        criticBias += step;
        foreach (int source in critic.Keys)
            critic[source] += step * state[source];
        return Math.Clamp(value, 0.05, 1);
    }
}
