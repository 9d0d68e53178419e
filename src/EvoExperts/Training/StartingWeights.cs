using EvoExperts.Genomes;

namespace EvoExperts.Training;

/// <summary>
/// A drawn weight depends on the seed and on its link's identity alone. So relatives start alike
/// wherever they are alike, and a difference in fitness comes from the mutation, not from a new draw.
/// </summary>
internal static class StartingWeights
{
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
                double drawn = link.Weight ?? spread * random.NextNormal();
                weights[at] = genome.TrialWeights is { } own && !float.IsNaN(own[at]) ? own[at] : (float)drawn;
            }
        }

        return weights;
    }

    public static double Spread(Genome genome, Link parameter)
    {
        (Topology topology, LearningGenes genes) = (genome.Topology, genome.Learning);
        if (!genes.FanInScaled)
            return genes.WeightScale;
        int target = topology.IndexOf(parameter.To);
        Feed[] feeds = topology.Feeds[target];
        bool isBias = parameter.From == parameter.To;
        double fanIn = 1 / Math.Sqrt(Math.Max(1, feeds.Length));
        if (topology.GroupOf[target] is { } group)
            return isBias ? 0 : fanIn * genes.WeightScale * (group.Rule == LearningRule.Gradient ? 1 / genes.Sharpness : 0.02);
        if (genome.Neurons[target].Role == NeuronRole.Output)
            return isBias ? 0 : 0.3 * fanIn;
        bool readsInputs = feeds.Length > 0 && topology.Level[feeds[0].Source] == 0;
        return (readsInputs ? genes.WeightScale : 1) * (isBias ? 0.5 : fanIn) / Math.Max(1, Math.Abs(genome.Neurons[target].Slope));
    }

    /// <summary>The state of one trial's generator for random selections; never 0.</summary>
    public static uint SelectionSeed(long seed, int trial) => (uint)SeededRandom.Derive(seed, Purpose.Selection, trial) | 1;
}
