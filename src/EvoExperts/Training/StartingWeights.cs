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

    /// <summary>Laid out as [parameter][trial].</summary>
    public static float[] Draw(Genome genome, long seed)
    {
        float[] weights = new float[genome.ParameterCount * Genome.Trials];
        int at = 0;
        foreach (Link link in genome.Parameters())
        {
            SeededRandom random = SeededRandom.For(seed, Purpose.Weights, link.From, link.To);
            double spread = Spread(genome, link);
            for (int trial = 0; trial < Genome.Trials; trial++, at++)
            {
                // The draw is made even for an inherited weight, so that the later trials get the same numbers.
                double drawn = link.Weight ?? spread * random.NextNormal();
                float inherited = genome.TrialWeights?[at] ?? float.NaN;
                weights[at] = float.IsNaN(inherited) ? (float)drawn : inherited;
            }
        }

        return weights;
    }

    public static double Spread(Genome genome, Link parameter)
    {
        LearningGenes genes = genome.Learning;
        if (!genes.FanInScaled)
            return genes.WeightScale;

        Topology topology = genome.Topology;
        int target = topology.IndexOf(parameter.To);
        Neuron neuron = genome.Neurons[target];
        Feed[] feeds = topology.Feeds[target];
        bool isBias = parameter.From == parameter.To;
        double fanInScale = 1 / Math.Sqrt(Math.Max(1, feeds.Length));

        if (topology.GroupOf[target] is { } group)
        {
            double ruleFactor = group.Rule == LearningRule.Gradient ? 1 / genes.Sharpness : NonGradientGroupFactor;
            return isBias ? 0 : fanInScale * genes.WeightScale * ruleFactor;
        }

        if (neuron.Role == NeuronRole.Output)
            return isBias ? 0 : OutputFactor * fanInScale;

        bool readsInputs = feeds.Length > 0 && topology.Level[feeds[0].Source] == 0;
        double layerFactor = readsInputs ? genes.WeightScale : 1;
        double spread = isBias ? HiddenBiasSpread : fanInScale;
        double steepness = Math.Max(1, Math.Abs(neuron.Slope));
        return layerFactor * spread / steepness;
    }

    /// <summary>The state of one trial's generator for random selections; never 0.</summary>
    public static uint SelectionSeed(long seed, int trial) =>
        (uint)SeededRandom.Derive(seed, Purpose.Selection, trial) | 1;
}
