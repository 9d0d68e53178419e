using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>One step of an episode.</summary>
/// <param name="Observation">What the policy saw.</param>
/// <param name="Action">What it did then.</param>
/// <param name="Neurons">The state of each neuron, by its index; 0 for inputs.</param>
internal sealed record RecordedStep(float[] Observation, float[] Action, float[] Neurons);

/// <summary>The beginnings of some episodes of a policy, step by step.</summary>
internal sealed class Recording(int episodes)
{
    public const int MostSteps = 1000;

    public List<RecordedStep>[] Episodes { get; } =
    [.. Enumerable.Range(0, episodes).Select(_ => new List<RecordedStep>())];

    public IEnumerable<RecordedStep> Moments => Episodes.SelectMany(episode => episode);

    /// <summary>One in each lane.</summary>
    public static Recording Of(ControlProblem problem, Genome policy, long[] seeds)
    {
        var recording = new Recording(LaneNetwork.Lanes);
        using Rollout player = problem.RolloutOf(policy);
        player.Watcher = running =>
        {
            foreach (int lane in Enumerable.Range(0, LaneNetwork.Lanes).Where(lane => running[lane] > 0))
            {
                float[] OfLane(LaneVector[] values) => Array.ConvertAll(values, value => value[lane]);
                recording.Add(
                    lane,
                    OfLane(player.Environment.Observations),
                    OfLane(player.Action),
                    player.Network,
                    lane
                );
            }
        };
        player.Play(seeds, Math.Min(MostSteps, problem.Task.MostSteps), CancellationToken.None);
        return recording;
    }

    /// <summary>The next step of an episode, which a lane of the network has just decided.</summary>
    public void Add(int episode, float[] observation, float[] action, LaneNetwork network, int lane)
    {
        float[] neurons = new float[network.Genome.Neurons.Length];
        foreach (int neuron in network.Genome.Topology.Order)
            neurons[neuron] = network.State(neuron, lane);
        Episodes[episode].Add(new RecordedStep([.. observation], [.. action], neurons));
    }
}
