using EvoExperts.Genomes;

namespace EvoExperts.Tasks;

/// <summary>What a problem with rewards offers in place of scored rows. A policy is a genome with all its weights.</summary>
internal interface IPlayground
{
    /// <summary>The error that solves it and ends a search, if there is one.</summary>
    double? SolvedAt { get; }

    int EpisodesOfAnEstimate { get; }

    /// <summary>The error by which the final training chooses, on episodes that are the same for all policies.</summary>
    double Validate(Genome policy, CancellationToken stop);

    /// <summary>The return of each of so many episodes that choose nothing. One, if all start alike.</summary>
    double[] Test(Genome policy, int episodes);
}
