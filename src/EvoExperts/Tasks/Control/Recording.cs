using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>One step of an episode.</summary>
/// <param name="Observation">What the policy saw.</param>
/// <param name="Action">What it did then.</param>
/// <param name="Neurons">The state of each neuron, by its index; 0 for inputs.</param>
internal sealed record RecordedStep(float[] Observation, float[] Action, float[] Neurons);

/// <summary>The beginnings of sixteen episodes of a policy, step by step.</summary>
internal sealed class Recording
{
    private const int MostSteps = 1000;

    public Recording(ControlProblem problem, Genome policy, long[] seeds)
    {
        using Rollout player = problem.RolloutOf(policy);
        RecordedStep StepOf(int lane)
        {
            float[] neurons = new float[policy.Neurons.Length];
            foreach (int neuron in policy.Topology.Order)
                neurons[neuron] = player.Network.State(neuron, lane);

            float[] OfLane(LaneVector[] values) => Array.ConvertAll(values, value => value[lane]);
            return new RecordedStep(OfLane(player.Environment.Observations), OfLane(player.Action), neurons);
        }

        player.Watcher = running =>
        {
            foreach (int lane in Enumerable.Range(0, LaneNetwork.Lanes).Where(lane => running[lane] > 0))
                Episodes[lane].Add(StepOf(lane));
        };
        player.Play(seeds, Math.Min(MostSteps, problem.Task.MostSteps), CancellationToken.None);
    }

    public List<RecordedStep>[] Episodes { get; } =
    [.. Enumerable.Range(0, LaneNetwork.Lanes).Select(_ => new List<RecordedStep>())];

    public IEnumerable<RecordedStep> Moments => Episodes.SelectMany(episode => episode);
}
