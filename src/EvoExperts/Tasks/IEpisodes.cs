using EvoExperts.Genomes;

namespace EvoExperts.Tasks;

/// <summary>What a problem with rewards offers in place of scored rows. A policy is a genome with all its weights.</summary>
internal interface IEpisodes
{
    int EpisodesOfAnEstimate { get; }

    /// <summary>
    /// Trains only some weights, by the evolution strategy, and keeps them all as the fit's trained weights. The error is of more
    /// episodes than usual, so that it can rank many candidates on one evaluation setup.
    /// </summary>
    Fit Tune(Genome genome, WeightSpace space, TrainingPlan plan);

    /// <summary>The returns by which a final policy is chosen, on episodes that are the same for all.</summary>
    double[] Validate(Genome policy, CancellationToken stop);

    /// <summary>Of the first episodes that <see cref="Test"/> plays.</summary>
    Recording Record(Genome policy);

    /// <summary>The return of each of so many episodes that choose nothing. One, if all start alike.</summary>
    double[] Test(Genome policy, int episodes);
}
