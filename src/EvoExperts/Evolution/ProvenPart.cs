using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>A design of an earlier run's model, and for how long it was trained there.</summary>
internal sealed record ProvenPart(Genome Design, long Steps);
