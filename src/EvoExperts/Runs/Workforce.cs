using EvoExperts.Evolution;

namespace EvoExperts.Runs;

/// <summary>How many trainings each worker did, and the work of them all.</summary>
internal sealed record Shares(IReadOnlyDictionary<string, int> Trainings, long Work)
{
    public static readonly Shares None = new(new Dictionary<string, int>(), 0);
}

/// <summary>An evaluator that has others do part of the work.</summary>
internal interface ISharedEvaluator : IEvaluator
{
    /// <summary>From now on, only the workers' threads that keep up with the lead's get work. Returns their number.</summary>
    int EnlistFastThreads();

    /// <summary>What workers have done since this was last asked.</summary>
    Shares TakeShares();
}

/// <summary>Other machines that may join a search.</summary>
internal interface IWorkforce : IDisposable
{
    /// <summary>Why they cannot reach it, if they were meant to.</summary>
    string? ReachNotice { get; }

    ISharedEvaluator Serve(Run run, int threads);
}
