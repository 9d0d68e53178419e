using EvoExperts.Evolution;

namespace EvoExperts.Runs;

/// <summary>An evaluator that has others do part of the work.</summary>
internal interface ISharedEvaluator : IEvaluator
{
    /// <summary>How many of the last call's scores came from each worker.</summary>
    IReadOnlyDictionary<string, int> LastShares { get; }
}

/// <summary>Other machines that may join a search.</summary>
internal interface IWorkforce : IDisposable
{
    /// <summary>Why they cannot reach it, if they were meant to.</summary>
    string? ReachNotice { get; }

    ISharedEvaluator Serve(Run run, int threads);
}
