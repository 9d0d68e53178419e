using EvoExperts.Genomes;

namespace EvoExperts.Training;

/// <summary>The time of a training in units of one link, roughly. Budgets count these and not seconds, so that they repeat.</summary>
internal static class Workload
{
    private const long PerNeuron = 10;
    private const long PerTap = 3;
    private const long Fixed = 80;

    // In bundles a link takes about half the time, and what else a step does then counts for more.
    private const long BundledLinksPerUnit = 2;
    private const long PerBundledNeuron = 14;
    private const long PerBundledInput = 2;
    private const long FixedInBundles = 200;

    public static long PerStep(Genome genome)
    {
        Topology topology = genome.Topology;
        if (LaneProgram.Bundles(genome))
        {
            long ofNeurons = (PerBundledNeuron * topology.Order.Count) + (PerBundledInput * topology.InputsRead);
            return (genome.Links.Length / BundledLinksPerUnit) + ofNeurons + FixedInBundles;
        }

        // A pass that only predicts takes about half the time.
        if (topology.MarkovGroup is { } turns)
            return OfOnePass(genome) * (turns.Members.Length + 3) / 2;

        long once = OfOnePass(genome) + (PerTap * topology.Taps.Count);
        return once + (once * History.BpttDepthOf(topology) / History.BpttInterval);
    }

    /// <summary>Forwards and backwards for one sample, without what delays add.</summary>
    public static long OfOnePass(Genome genome) =>
        genome.Links.Length + (PerNeuron * genome.Topology.Order.Count) + Fixed;

    public static long Of(Genome genome, long steps, int trials) => steps * PerStep(genome) * trials / Genome.Trials;
}
