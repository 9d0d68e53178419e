using System.Runtime.InteropServices;
using EvoExperts.Tasks;

namespace EvoExperts.Policies;

/// <summary>The steps of a batch. Each state has a row; one that ends an episode, or waits for its action, has no step.</summary>
internal sealed class Experience(int inputs, int actionParts)
{
    private const int NoRow = -1;

    private readonly List<float> raw = [];
    private readonly List<float> actions = [];
    private readonly List<(float Reward, int Next, bool IsFinal)> outcomes = [];

    public int Rows => outcomes.Count;

    public int Steps { get; private set; }

    /// <summary>The rows that have a step.</summary>
    public int[] RowsWithSteps => [.. Enumerable.Range(0, Rows).Where(row => outcomes[row].Next != NoRow)];

    /// <summary>Returns its row, whose raw inputs are then to be filled in.</summary>
    public int AddState()
    {
        CollectionsMarshal.SetCount(raw, raw.Count + inputs);
        CollectionsMarshal.SetCount(actions, actions.Count + actionParts);
        outcomes.Add((0, NoRow, false));
        return Rows - 1;
    }

    public Span<float> RawOf(int row) => CollectionsMarshal.AsSpan(raw).Slice(row * inputs, inputs);

    /// <summary>Each number's output with its noise, or each choice's place.</summary>
    public Span<float> ActionOf(int row) => CollectionsMarshal.AsSpan(actions).Slice(row * actionParts, actionParts);

    public void AddStep(int row, float reward, EpisodeEnd end, int next)
    {
        outcomes[row] = (reward, next, end == EpisodeEnd.Terminated);
        Steps++;
    }

    /// <summary>
    /// By how much each step did better than its state's value, by TD(lambda) (Schulman et al. 2016). The last state of an
    /// episode that was only cut off keeps its value.
    /// </summary>
    public float[] Advantages(float[] values, float discount, float lambda)
    {
        float[] advantages = new float[Rows];
        for (int row = Rows - 1; row >= 0; row--)
        {
            (float reward, int next, bool isFinal) = outcomes[row];
            if (next == NoRow)
                continue;

            float ahead = isFinal ? 0 : values[next] + (lambda * advantages[next]);
            advantages[row] = reward + (discount * ahead) - values[row];
        }

        return advantages;
    }
}
