using EvoExperts.Runs;
using EvoExperts.Training;
using Orleans.Concurrency;

namespace EvoExperts.Cluster;

/// <summary>The lead as workers see it. Workers only ever ask, so the lead needs no list of who is alive.</summary>
[Alias("lead")]
internal interface ILeadGrain : IGrainWithIntegerKey
{
    /// <summary>Hands in scores and takes the next batch, waiting a moment if there is none.</summary>
    [Alias("exchange")]
    Task<Assignment> Exchange(Delivery delivery);

    /// <summary>A part of the problem with that hash; empty after the last.</summary>
    [Alias("fetch")]
    [ResponseTimeout("00:02:00")]
    Task<byte[]> Fetch(string build, string hash, long offset);
}

/// <summary>
/// From one thread of a worker. The problem is the hash of the one it holds, and the speed is in work a second.
/// </summary>
[GenerateSerializer]
[Immutable]
[Alias("delivery")]
internal sealed record Delivery(
    string Build,
    string Worker,
    int Thread,
    string Problem,
    double Speed,
    long Round,
    Result[] Results
)
{
    /// <summary>Nodes that differ in this could score a genome differently.</summary>
    public static string ThisBuild =>
        $"EvoExperts {RunFacts.ThisVersion} with arithmetic {LaneNetwork.Arithmetic} and runs of version {RunFormat.Current.Version}";
}

/// <summary>Trainings of one round, unless the worker is refused or must first fetch the problem.</summary>
[GenerateSerializer]
[Immutable]
[Alias("assignment")]
internal sealed record Assignment(string? Refusal, string Problem, long Round, Order[] Orders);

[Reentrant]
internal sealed class LeadGrain(Dispatcher dispatcher) : Grain, ILeadGrain
{
    public Task<Assignment> Exchange(Delivery delivery) => dispatcher.Exchange(delivery);

    public Task<byte[]> Fetch(string build, string hash, long offset) =>
        Task.FromResult(dispatcher.Fetch(build, hash, offset));
}
