using EvoExperts.Training;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Tasks;

/// <summary>The sixteen slots of an environment in another process.</summary>
internal sealed class ProcessEnvironments(ControlTask task, EnvironmentProcess process, Action onLeaving)
    : VectorEnvironment(task.Observations.Length)
{
    private const double LargestNumber = 1e30;

    private readonly List<int> running = [];

    public override void Start(ReadOnlySpan<long> seeds)
    {
        running.Clear();
        running.AddRange(Enumerable.Range(0, LaneNetwork.Lanes));
        var request = new JObject { ["seeds"] = new JArray(seeds.ToArray().Select(seed => seed & int.MaxValue)) };
        process.Ask(request, Observe);
    }

    public override StepResult Step(LaneVector[] action)
    {
        JToken ActionOf(int lane)
        {
            if (!running.Contains(lane))
                return JValue.CreateNull();
            return task.Choices > 0
                ? new JValue((int)action[0][lane])
                : new JArray(action.Select(value => value[lane]));
        }

        var request = new JObject { ["actions"] = new JArray(Enumerable.Range(0, LaneNetwork.Lanes).Select(ActionOf)) };
        StepResult result = process.Ask(request, answer => Conclude(Observe(answer)));
        running.RemoveAll(lane => result.Ended[lane] > 0);
        return result;
    }

    public override void Leave() => onLeaving();

    private static JsonField[] Slots(JsonField list) =>
        list.Items() is { Length: LaneNetwork.Lanes } slots
            ? slots
            : throw list.Error($"expected an entry for each of the {LaneNetwork.Lanes} slots.");

    private static float Finite(JsonField number) => (float)number.Number(-LargestNumber, LargestNumber);

    private JsonField Observe(JsonField answer)
    {
        JsonField[] slots = Slots(answer["observations"]);
        foreach (int lane in running)
        {
            JsonField[] values = slots[lane].Items();
            if (values.Length != Observations.Length)
                throw slots[lane].Error($"expected {Words.Count(Observations.Length, "number")}.");

            for (int at = 0; at < values.Length; at++)
                Observations[at] = Observations[at].With(lane, Finite(values[at]));
        }

        return answer;
    }

    private StepResult Conclude(JsonField answer)
    {
        JsonField[] rewards = Slots(answer["rewards"]);
        JsonField[] terminated = Slots(answer["terminated"]);
        JsonField[] truncated = Slots(answer["truncated"]);
        LaneVector reward = 0;
        LaneVector ended = 1;
        foreach (int lane in running)
        {
            reward = reward.With(lane, Finite(rewards[lane]));
            ended = ended.With(lane, terminated[lane].Flag() || truncated[lane].Flag() ? 1 : 0);
        }

        return new StepResult(reward, ended);
    }
}
