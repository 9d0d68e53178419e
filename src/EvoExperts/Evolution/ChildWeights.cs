using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Evolution;

/// <summary>The weights that a child starts its training with, where they are not drawn anew.</summary>
internal static class ChildWeights
{
    public static Child Give(Child child, WeightSource source, SeededRandom random)
    {
        if (source == WeightSource.Evolved)
            return child with { Genome = DrawMissing(child.Genome, random) };
        if (child.Parent is { TrainedWeights: { } trainedWeights } parent)
            return child with { Genome = Inherit(child.Genome, parent.Genome, trainedWeights) };
        return child;
    }

    private static Genome DrawMissing(Genome genome, SeededRandom random)
    {
        Link[] parameters = [.. genome.Parameters()];
        float Draw(Link parameter) => (float)StartingWeights.Draw(genome, parameter, random);
        return genome.WithParameters(at => parameters[at].Weight ?? Draw(parameters[at]));
    }

    /// <summary>Each trial takes its own trained weights for the links that the parent had too. NaN leaves one to be drawn.</summary>
    public static Genome Inherit(
        Genome genome,
        Genome parent,
        float[] trainedWeights,
        Func<Link, float>? ofNewLink = null
    )
    {
        var places = parent.Parameters().Index().ToDictionary(link => link.Item.Key, link => link.Index);
        float[] weights = new float[genome.ParameterCount * Genome.Trials];

        foreach ((int at, Link link) in genome.Parameters().Index())
        {
            if (places.TryGetValue(link.Key, out int place))
                Array.Copy(trainedWeights, place * Genome.Trials, weights, at * Genome.Trials, Genome.Trials);
            else
                Array.Fill(weights, ofNewLink?.Invoke(link) ?? float.NaN, at * Genome.Trials, Genome.Trials);
        }

        return genome.WithTrialWeights(weights);
    }
}
