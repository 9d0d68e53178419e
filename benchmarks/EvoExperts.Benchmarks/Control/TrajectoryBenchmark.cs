using EvoExperts.Tasks;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Benchmarks;

/// <summary>Each step that Gymnasium recorded is taken again from its state, and the results are compared.</summary>
internal static class TrajectoryBenchmark
{
    public static void Run(string[] arguments)
    {
        Measure.Header("task", "steps", "largest error of an observation", "of a reward", "ends that differ");
        foreach (
            string file in Directory.GetFiles(Path.Combine(arguments[0], "trajectories")).Order(StringComparer.Ordinal)
        )
        {
            ControlTask task = ControlTask.Find(Path.GetFileNameWithoutExtension(file))!;
            JToken[] steps = [.. JObject.Parse(File.ReadAllText(file))["episodes"]!.SelectMany(episode => episode)];
            var errors = Array.ConvertAll(steps, step => Errors(task, step));
            Measure.Row(
                task.Name,
                steps.Length,
                errors.Max(error => error.Observation),
                errors.Max(error => error.Reward),
                errors.Count(error => error.End)
            );
        }
    }

    private static (double Observation, double Reward, bool End) Errors(ControlTask task, JToken step)
    {
        Simulator simulator = (Simulator)task.Open();
        foreach ((int at, JToken value) in step["state"]!.Index())
            simulator.State[at] = (float)value;

        simulator.Observe();
        (LaneVector reward, LaneVector ended) = simulator.Step((float)step["action"]!);
        double observation = simulator
            .Observations.Zip(step["observation"]!, (own, theirs) => Math.Abs(own[0] - (double)theirs))
            .Max();
        return (observation, Math.Abs(reward[0] - (double)step["reward"]!), ended[0] > 0 != (bool)step["terminated"]!);
    }
}
