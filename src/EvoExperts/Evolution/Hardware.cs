using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>What a search runs on. It affects only the speed.</summary>
/// <param name="Threads">Of this machine.</param>
/// <param name="VectorBits">0 for the widest there are.</param>
/// <param name="Cluster">Shares the trainings of networks with workers, if there are any.</param>
internal sealed record Hardware(int Threads, int VectorBits = 0, IEvaluator? Cluster = null)
{
    public static Hardware AllCores => new(Environment.ProcessorCount);

    public IEvaluator EvaluatorFor(Problem problem) => Cluster ?? new LocalEvaluator(problem, Threads);
}
