using EvoExperts.Genomes;

namespace EvoExperts.Training;

/// <summary>
/// A drawn weight depends on the seed and on its link's identity alone. So relatives start alike
/// wherever they are alike, and a difference in fitness comes from the mutation, not from a new draw.
/// </summary>
internal static class StartingWeights
{
    // Spreads under fan-in scaling. The first two are factors on 1 / sqrt(fan-in).
    private const double OutputFactor = 0.3;
    private const double NonGradientGroupFactor = 0.02;
    private const double HiddenBiasSpread = 0.5;

    // Under fan-in scaling, a neuron that reads its own last state starts by keeping most of it, and takes in less.
    private const double LeastLeak = 0.03;
    private const double MostLeak = 0.5;
    private const double IntegratorFactor = 0.4;

    // A group member that reads its own last state starts with this lead in log odds while it is the winner.
    private const double LeastLead = 2;
    private const double MostLead = 5;

    /// <summary>Laid out as [parameter][trial].</summary>
    public static float[] Draw(Genome genome, long seed)
    {
        float[] weights = new float[genome.ParameterCount * Genome.Trials];
        int at = 0;
        foreach (Link link in genome.Parameters())
        {
            long linkSeed = link.Delay == 0 ? seed : SeededRandom.Derive(seed, Purpose.Weights, link.Delay);
            SeededRandom random = SeededRandom.For(linkSeed, Purpose.Weights, link.From, link.To);
            double spread = Spread(genome, link);
            bool holds = Holds(genome, link);
            for (int trial = 0; trial < Genome.Trials; trial++, at++)
            {
                // The draw is made even for an inherited weight, so that the later trials get the same numbers.
                double drawn = link.Weight
                    ?? (holds ? HoldingWeight(genome, link, random) : spread * random.NextNormal());
                float inherited = genome.TrialWeights?[at] ?? float.NaN;
                weights[at] = float.IsNaN(inherited) ? (float)drawn : inherited;
            }
        }

        return weights;
    }

    /// <summary>One draw for one parameter.</summary>
    public static double Draw(Genome genome, Link parameter, SeededRandom random) =>
        Holds(genome, parameter)
            ? HoldingWeight(genome, parameter, random)
            : Spread(genome, parameter) * random.NextNormal();

    /// <summary>The state of one trial's generator for random selections; never 0.</summary>
    public static uint SelectionSeed(long seed, int trial) =>
        (uint)SeededRandom.Derive(seed, Purpose.Selection, trial) | 1;

    private static bool Holds(Genome genome, Link parameter) =>
        parameter.Delay == 1
        && parameter.From == parameter.To
        && genome.Learning.FanInScaled
        && genome.Topology.NeuronOf(parameter.To).Role == NeuronRole.Hidden;

    private static double HoldingWeight(Genome genome, Link parameter, SeededRandom random)
    {
        int neuron = genome.Topology.IndexOf(parameter.To);
        if (genome.Topology.GroupOf[neuron] is not null)
            return random.LogUniform(LeastLead, MostLead) / genome.Learning.Sharpness;

        double kept = 1 - random.LogUniform(LeastLeak, MostLeak);
        return kept / Math.Max(1, Math.Abs(genome.Neurons[neuron].Slope));
    }

    private static double Spread(Genome genome, Link parameter)
    {
        LearningGenes genes = genome.Learning;
        if (!genes.FanInScaled)
            return genes.WeightScale;

        Topology topology = genome.Topology;
        int target = topology.IndexOf(parameter.To);
        Neuron neuron = genome.Neurons[target];
        Feed[] feeds = topology.AllFeeds[target];
        bool isBias = parameter.IsBias;
        double fanInScale = 1 / Math.Sqrt(Math.Max(1, feeds.Length));

        if (topology.GroupOf[target] is { } group)
        {
            double ruleFactor = group.Rule == LearningRule.Gradient ? 1 / genes.Sharpness : NonGradientGroupFactor;
            return isBias ? 0 : fanInScale * genes.WeightScale * ruleFactor;
        }

        if (neuron.Role == NeuronRole.Output)
            return isBias ? 0 : OutputFactor * fanInScale;

        bool readsInputs = feeds.Length > 0 && topology.Level[topology.TapOf(feeds[0].Source).Neuron] == 0;
        double layerFactor = readsInputs ? genes.WeightScale : 1;
        if (topology.ReadsItself[target])
            layerFactor *= IntegratorFactor;

        double spread = isBias ? HiddenBiasSpread : fanInScale;
        double steepness = Math.Max(1, Math.Abs(neuron.Slope));
        return layerFactor * spread / steepness;
    }
}
