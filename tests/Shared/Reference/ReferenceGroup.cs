namespace EvoExperts.Training;

/// <summary>One competitive group of the twin, in the notation of docs/model.md.</summary>
internal sealed class ReferenceGroup(Group group, Genome genome)
{
    // Em divides by the value V, so it is kept away from 0.
    private const double LeastValue = 1e-6;
    private const double LeastCriticValue = 0.05;

    // Taken off each member's state after a step that was worse than usual.
    private const double OjaOffset = 0.5;

    private const double WinRateForgetting = 0.02;

    private readonly LearningGenes genes = genome.Learning;
    private readonly int[] members = [.. Enumerable.Range(0, group.Members.Length)];
    private readonly double[] averageQuality = [.. group.Members.Select(_ => 1.0)];
    private readonly Dictionary<int, double> critic = UntaughtCritic(group, genome.Topology);
    private readonly double[] winRates = [.. group.Members.Select(_ => 1.0 / group.Members.Length)];
    private double criticBias = 1;
    private double averageValue = 1;
    private double[] x = [];
    private double[] psi = [];
    private double[] y = [];
    private int winner;

    /// <summary>Null unless it has the markov rule.</summary>
    public ReferenceChain? Chain { get; init; }

    /// <summary>Under the markov rule: the member that wins the next pass, and the priors of the last.</summary>
    public int Chosen { get; set; }

    public double[] Priors { get; set; } = [];

    public double ShareOf(int neuron) => y[Array.IndexOf(group.Members, neuron)];

    public void Compete(double[] excitation, double[] state, double? draw)
    {
        x = [.. group.Members.Select(member => excitation[member])];
        if (Chain is not null)
        {
            Priors = Priors.Length == 0 ? Chain.Priors(x) : Priors;
            winner = Chosen;
            foreach (int i in members)
                state[group.Members[i]] = Won(i);
            return;
        }

        double largest = x.Max();
        psi = [.. x.Select(value => Psi(value, largest))];
        double total = psi.Sum();
        y = [.. psi.Select(value => value / total)];

        int greedy = Array.IndexOf(x, largest);
        winner = draw is { } uniform ? DrawWinner(uniform, greedy) : greedy;
        foreach (int i in members)
            state[group.Members[i]] = group.Selection == WinnerSelection.Soft ? y[i] : Won(i);
    }

    public double[] Deltas(double[] errorSignal, double[] state, double quality)
    {
        double alpha = genes.CompetitionRate(group.Rule);
        return group.Rule switch
        {
            LearningRule.Gradient => GradientDeltas(alpha, errorSignal),
            LearningRule.Q => QDeltas(alpha, quality),
            LearningRule.OjaQ => OjaQDeltas(alpha, quality),
            LearningRule.Hebb => HebbDeltas(alpha),
            LearningRule.Markov => [.. members.Select(i => alpha * (Priors[i] - Won(i)))],
            _ => EmDeltas(alpha, state, quality),
        };
    }

    private static Dictionary<int, double> UntaughtCritic(Group group, Topology topology)
    {
        IEnumerable<int> sources = group.Members.SelectMany(topology.AllSources).Distinct();
        return sources.ToDictionary(source => source, _ => 0.0);
    }

    private double Psi(double excitation, double largest)
    {
        if (group.Rule is LearningRule.Em or LearningRule.EmCritic)
            return ReferenceLoss.Sigmoid(genes.EmSlope * excitation);
        return Math.Exp(genes.Sharpness * (excitation - largest));
    }

    private int DrawWinner(double draw, int greedy)
    {
        if (group.Selection == WinnerSelection.Proportional)
            return members.FirstOrDefault(i => draw < SharesThrough(i), members[^1]);
        if (group.Selection == WinnerSelection.EpsilonGreedy && draw < genes.Epsilon)
            return (int)(draw / genes.Epsilon * members.Length);
        return greedy;
    }

    private double SharesThrough(int member) => y[..(member + 1)].Sum();

    private double[] GradientDeltas(double alpha, double[] errorSignal)
    {
        double[] memberSignal = [.. group.Members.Select(member => errorSignal[member])];
        double expected = members.Sum(j => memberSignal[j] * y[j]);
        return [.. members.Select(i => alpha * genes.Sharpness * y[i] * (memberSignal[i] - expected))];
    }

    private double[] QDeltas(double alpha, double quality) =>
        [.. members.Select(i => Won(i) * alpha * (x[i] - quality))];

    private double[] OjaQDeltas(double alpha, double quality)
    {
        double advantage = quality - averageValue;
        averageValue = Trace(averageValue, quality);

        double offset = advantage >= 0 ? 0 : OjaOffset;
        return [.. members.Select(i => -alpha * advantage * (Won(i) - offset))];
    }

    private double[] HebbDeltas(double alpha)
    {
        double[] deltas = [.. members.Select(i => -alpha * (Won(i) - (members.Length * winRates[i] * winRates[i])))];
        foreach (int i in members)
            winRates[i] += WinRateForgetting * (Won(i) - winRates[i]);
        return deltas;
    }

    private double[] EmDeltas(double alpha, double[] state, double quality)
    {
        averageQuality[winner] = Trace(averageQuality[winner], quality);
        double value = group.Rule == LearningRule.Em ? ExpectedQuality() : AskAndTeachCritic(state, quality);
        double winnerSignal = alpha * (y[winner] - (quality * y[winner] / value));

        double total = psi.Sum();
        double[] deltas = new double[members.Length];
        foreach (int i in members)
        {
            double psiDerivative = genes.EmSlope * psi[i] * (1 - psi[i]);
            deltas[i] = psiDerivative / total * winnerSignal * (Won(i) - y[winner]);
        }

        return deltas;
    }

    private double ExpectedQuality() => Math.Max(LeastValue, members.Sum(j => averageQuality[j] * y[j]));

    private double Won(int member) => member == winner ? 1 : 0;

    private double Trace(double average, double latest) => (genes.Gamma * average) + ((1 - genes.Gamma) * latest);

    private double AskAndTeachCritic(double[] state, double quality)
    {
        double value = criticBias + critic.Sum(weight => weight.Value * state[weight.Key]);
        double energy = 1 + critic.Keys.Sum(source => state[source] * state[source]);
        double step = (1 - genes.Gamma) * (quality - value) / energy;

        criticBias += step;
        foreach (int source in critic.Keys)
            critic[source] += step * state[source];
        return Math.Clamp(value, LeastCriticValue, 1);
    }
}
