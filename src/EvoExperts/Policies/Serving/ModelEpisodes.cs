using EvoExperts.Models;
using EvoExperts.Tasks;

namespace EvoExperts.Policies;

/// <summary>How one episode went.</summary>
/// <param name="Return">The sum of its rewards.</param>
/// <param name="StepsByExpert">In the order of their names; one entry for a policy that names none.</param>
internal sealed record Episode(double Return, long[] StepsByExpert);

/// <summary>Lets a model play episodes, just as it will once it is served.</summary>
internal sealed class ModelEpisodes(Model model, EnvironmentSlots slots, int longestEpisode)
    : Relay(slots, longestEpisode)
{
    private readonly string[] experts = model.ExpertNames;
    private readonly Model?[] players = new Model?[EnvironmentSlots.Count];
    private readonly (int Number, long[] StepsByExpert)[] running = new (int, long[])[EnvironmentSlots.Count];
    private readonly double[] seen = new double[model.Inputs.Count];
    private long[] seeds = [];
    private Episode?[] results = [];
    private int begun;

    /// <summary>Called once each action is chosen, with the episode's place, the model that plays it, the observation and the action.</summary>
    public Action<int, Model, float[], float[]>? Watcher { get; init; }

    /// <summary>
    /// Those of the last play, up to the first that was stopped or ran out of steps. The ones after it would be only the
    /// shortest.
    /// </summary>
    public Episode[] Finished => [.. results.TakeWhile(result => result is not null).OfType<Episode>()];

    /// <summary>An episode for each seed, so many at a time.</summary>
    public Episode[] Play(long[] episodeSeeds, CancellationToken stop, int width = EnvironmentSlots.Count)
    {
        (seeds, results, begun) = (episodeSeeds, new Episode?[episodeSeeds.Length], 0);
        Run(width, stop);
        return Finished;
    }

    protected override long? Begin(int slot)
    {
        if (begun == seeds.Length)
            return null;

        Model player = players[slot] ??= model.HasMemory ? model.ToSingleNetwork() : model;
        player.StartSequence();
        running[slot] = (begun, new long[Math.Max(1, experts.Length)]);
        return seeds[begun++];
    }

    protected override void Act(int slot, float[] observation, float[] action)
    {
        for (int at = 0; at < observation.Length; at++)
            seen[at] = observation[at];

        Model player = players[slot]!;
        double[] chosen = player.Act(seen);
        for (int at = 0; at < action.Length; at++)
            action[at] = (float)chosen[at];

        running[slot].StepsByExpert[Math.Max(0, Array.IndexOf(experts, player.LastExpert))]++;
        Watcher?.Invoke(running[slot].Number, player, observation, action);
    }

    protected override void Finish(int slot, double episodeReturn, int length) =>
        results[running[slot].Number] = new Episode(episodeReturn, running[slot].StepsByExpert);
}
