using EvoExperts.Data;
using EvoExperts.Genomes;

namespace EvoExperts.Tasks;

/// <summary>Where an evolution strategy takes its first samples.</summary>
/// <param name="Free">The parameters that it may change.</param>
/// <param name="Spreads">Along each of those.</param>
internal sealed record WeightSpace(int[] Free, double[] Spreads)
{
    // A controller at rest needs no bias, so biases start small, and hardly move where 0 is likely the balance.
    private const double BiasShare = 0.3;
    private const double BiasShareAtBalance = 0.02;

    // Weights are first sampled this widely for each unit of the gene weightScale. Trained ones are sampled this widely
    // for each unit of their own size.
    private const double FirstSpread = 0.5;
    private const double SpreadOfTrainedWeights = 0.1;

    private const double MostGainOfAChange = 30;

    /// <summary>Whether the weights have been trained before, so that samples will be much alike.</summary>
    public bool IsTrained { get; init; }

    /// <summary>
    /// Pairs of weights on an input and on its earlier value. They are sampled in opposite directions, by the given
    /// factor more widely, since what a controller wants of the past is mostly a speed.
    /// </summary>
    public (int Now, int Earlier, double Gain)[] Differences { get; init; } = [];

    public static double SpreadOf(Genome genome)
    {
        if (!HasAllWeights(genome))
            return FirstSpread * genome.Learning.WeightScale;
        return SpreadOfTrainedWeights
            * Math.Sqrt(genome.Parameters().Average(link => link.Weight * link.Weight)!.Value);
    }

    /// <summary>All the weights of a network.</summary>
    public static WeightSpace Of(Genome genome, RowEncoder encoder, RandomEpisodes randomEpisodes)
    {
        Link[] parameters = [.. genome.Parameters()];
        double spread = SpreadOf(genome);

        List<(int, int, double)> differences = [];
        foreach ((int earlier, Link link) in parameters.Index())
        {
            if (link.Delay == 0 || link.From >= encoder.Features.Length)
                continue;

            int now = Array.FindIndex(parameters, other => other.Key == link.Key with { Delay = 0 });
            double change =
                link.Delay * randomEpisodes.SizeOfChanges((int)link.From) / encoder.Scales[link.From].Spread;
            if (now >= 0 && change > 0)
                differences.Add((now, earlier, Math.Clamp(1 / change, 1, MostGainOfAChange)));
        }

        double biasShare = randomEpisodes.KeepsUnits ? BiasShareAtBalance : BiasShare;
        double[] spreads = [.. parameters.Select(parameter => parameter.IsBias ? biasShare * spread : spread)];
        return new WeightSpace([.. Enumerable.Range(0, parameters.Length)], spreads)
        {
            IsTrained = HasAllWeights(genome),
            Differences = [.. differences],
        };
    }

    private static bool HasAllWeights(Genome genome) => genome.Parameters().All(link => link.Weight is not null);
}
