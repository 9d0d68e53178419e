using System.Globalization;
using System.Text;
using EvoExperts.Data;
using Newtonsoft.Json;

namespace EvoExperts.Tasks;

/// <summary>The slots of an environment in other processes, which take them in turns and work side by side.</summary>
/// <param name="task">Says what they see and take.</param>
/// <param name="take">Gives the processes, when they are first needed.</param>
/// <param name="giveBack">Takes each of them back.</param>
internal sealed class ProcessSlots(
    ControlTask task,
    Func<CancellationToken, EnvironmentProcess[]> take,
    Action<EnvironmentProcess> giveBack
) : EnvironmentSlots(task.Observations.Length, task.ActionWidth)
{
    private const double LargestNumber = 1e30;

    // In a packed answer to actions, the reward and the end follow each slot's observation.
    private const int NumbersOfAnOutcome = 2;

    private readonly StringBuilder request = new();
    private EnvironmentProcess[]? processes;

    /// <summary>Further keys of each request for a step, each with a comma before it.</summary>
    public string Remark { get; set; } = "";

    public override void Reset(long?[] seeds, CancellationToken stop) =>
        Exchange(
            slot => seeds[slot] is not null,
            slot => Append(seeds[slot]!.Value & int.MaxValue),
            isStep: false,
            stop
        );

    public override void Step(bool[] moves, CancellationToken stop) =>
        Exchange(slot => moves[slot], AppendAction, isStep: true, stop);

    public override void Dispose()
    {
        Array.ForEach(processes ?? [], giveBack);
        processes = null;
    }

    private static JsonField[] EntriesOf(JsonField list) =>
        list.Items() is { Length: Count } entries
            ? entries
            : throw list.Error($"expected an entry for each of the {Count} slots.");

    private static float Finite(JsonField number) => (float)number.Number(-LargestNumber, LargestNumber);

    private void Exchange(Func<int, bool> isAsked, Action<int> appendEntry, bool isStep, CancellationToken stop)
    {
        EnvironmentProcess[] all = processes ??= take(stop);
        List<(EnvironmentProcess Process, List<int> Slots)> asked = [];
        for (int place = 0; place < all.Length; place++)
        {
            List<int> own = [];
            for (int slot = place; slot < Count; slot += all.Length)
            {
                if (isAsked(slot))
                    own.Add(slot);
            }

            if (own.Count == 0)
                continue;

            all[place].Send(RequestFor(own, appendEntry, isStep));
            asked.Add((all[place], own));
        }

        // Each is heard even once the search is stopped, so that it can serve again.
        foreach ((EnvironmentProcess process, List<int> own) in asked)
            process.Receive(answer => Read(answer, own, isStep), stop);
    }

    private string RequestFor(List<int> slots, Action<int> appendEntry, bool isStep)
    {
        request.Clear().Append(isStep ? "{\"actions\":[" : "{\"seeds\":[");
        for (int slot = 0; slot < Count; slot++)
        {
            request.Append(slot == 0 ? "" : ",");
            if (slots.Contains(slot))
                appendEntry(slot);
            else
                request.Append("null");
        }

        return request.Append(']').Append(isStep ? Remark : "").Append('}').ToString();
    }

    private void AppendAction(int slot)
    {
        if (task.Choices > 0)
        {
            Append((long)Actions[slot][0]);
            return;
        }

        foreach ((int at, float value) in Actions[slot].Index())
        {
            request.Append(at == 0 ? '[' : ',');
            if (task.Form == NumberForm.Real)
                Append(value);
            else
                Append((long)value);
        }

        request.Append(']');
    }

    private void Append(long whole) => request.Append(CultureInfo.InvariantCulture, $"{whole}");

    // Always with a point or an exponent, so that a reader takes it for a real number.
    private void Append(float real) => request.Append(JsonConvert.ToString(real));

    private bool Read(JsonField answer, List<int> slots, bool isStep)
    {
        if (answer.Optional("packed") is { } packed)
        {
            ReadPacked(packed, slots, isStep);
            return true;
        }

        ReadObservations(EntriesOf(answer["observations"]), slots);
        if (isStep)
            ReadOutcomes(answer, slots);
        return true;
    }

    private void ReadObservations(JsonField[] entries, List<int> slots)
    {
        foreach (int slot in slots)
        {
            JsonField[] values = entries[slot].Items();
            if (values.Length != task.Observations.Length)
                throw entries[slot].Error($"expected {Words.Count(task.Observations.Length, "number")}.");

            for (int at = 0; at < values.Length; at++)
                Observations[slot][at] = Finite(values[at]);
        }
    }

    private void ReadOutcomes(JsonField answer, List<int> slots)
    {
        JsonField[] rewards = EntriesOf(answer["rewards"]);
        JsonField[] terminated = EntriesOf(answer["terminated"]);
        JsonField[] truncated = EntriesOf(answer["truncated"]);
        EpisodeEnd EndOf(int slot) =>
            terminated[slot].Flag() ? EpisodeEnd.Terminated
            : truncated[slot].Flag() ? EpisodeEnd.Truncated
            : EpisodeEnd.None;

        foreach (int slot in slots)
            Outcomes[slot] = (Finite(rewards[slot]), EndOf(slot));
    }

    private void ReadPacked(JsonField packed, List<int> slots, bool isStep)
    {
        int observations = task.Observations.Length;
        int width = observations + (isStep ? NumbersOfAnOutcome : 0);
        float[] numbers = packed.Unpack<float>();
        if (numbers.Length != width * slots.Count)
            throw packed.Error($"expected {Words.Count(width, "number")} for each slot that was asked.");

        int wild = Array.FindIndex(numbers, number => !(Math.Abs(number) <= LargestNumber));
        if (wild >= 0)
        {
            string what = wild % width < observations ? $"observation {(wild % width) + 1}" : "the reward";
            throw new InputException($"{what} is {Words.Exact(numbers[wild])}.");
        }

        foreach ((int row, int slot) in slots.Index())
        {
            ReadOnlySpan<float> own = numbers.AsSpan(row * width, width);
            own[..observations].CopyTo(Observations[slot]);
            if (isStep)
                Outcomes[slot] = (
                    own[^2],
                    own[^1] is 0 or 1 or 2 ? (EpisodeEnd)own[^1] : throw packed.Error("an end is 0, 1 or 2.")
                );
        }
    }
}
