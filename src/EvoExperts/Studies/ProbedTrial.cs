namespace EvoExperts.Studies;

/// <summary>What one trial made of a block of one subtask's samples, which it did not learn.</summary>
/// <param name="Error">The mean loss.</param>
/// <param name="Expert">The one that won the most.</param>
/// <param name="Share">Of the samples that it won.</param>
internal readonly record struct Probe(double Error, int Expert, double Share);

/// <summary>One run on any task, which is probed with each subtask once it is trained.</summary>
internal sealed class ProbedTrial(int windows) : Trial(windows)
{
    /// <summary>By subtask.</summary>
    public Probe[] Probes { get; set; } = [];

    /// <summary>For each subtask and each other one, how much its error rose while only that was learned.</summary>
    public List<double> Rises { get; } = [];

    public override bool IsSeparated =>
        Probes.All(probe => probe.Share >= SeparatingShare)
        && Probes.DistinctBy(probe => probe.Expert).Count() == Probes.Length;

    public override double? Forgetting => Rises.Average();
}
