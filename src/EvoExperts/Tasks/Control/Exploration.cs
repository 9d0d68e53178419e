using EvoExperts.Data;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>Sixteen episodes of random actions, which show the size of each observation.</summary>
internal sealed class Exploration
{
    // An action that is held for a while gets further than one that is drawn anew at every step.
    private const double ChanceToChange = 0.1;

    private readonly ControlTask task;
    private readonly Moments[] seen;

    public Exploration(ControlTask task)
    {
        this.task = task;
        Simulator simulator = task.Open();
        simulator.Start([
            .. Enumerable.Range(0, LaneNetwork.Lanes).Select(lane => SeededRandom.Derive(0, Purpose.Samples, lane)),
        ]);
        StartsAlike = simulator.Observations.All(first => (first - first[0]).IsAllZero);

        seen = new Moments[task.Observations.Length];
        SeededRandom random = SeededRandom.For(0, Purpose.Samples);
        List<int> running = [.. Enumerable.Range(0, LaneNetwork.Lanes)];
        Sixteen actions = 0;
        for (int step = 0; step < task.MostSteps && running.Count > 0; step++)
        {
            foreach (int lane in running)
            {
                foreach ((int at, Sixteen observation) in simulator.Observations.Index())
                    seen[at].Add(observation[lane]);
                if (step == 0 || random.Chance(ChanceToChange))
                    actions = actions.With(lane, AnyAction(random));
            }

            Sixteen ended = simulator.Step(actions).Ended;
            running.RemoveAll(lane => ended[lane] > 0);
        }
    }

    /// <summary>Whether every episode starts from one state, so that one tells all about a policy.</summary>
    public bool StartsAlike { get; }

    /// <summary>Observations in, and the action out: a class if it is a choice, and else a number within its bounds.</summary>
    public RowEncoder Encoder()
    {
        Field action =
            task.Choices > 0
                ? new Field(
                    "action",
                    FieldKind.Category,
                    [.. Enumerable.Range(0, task.Choices).Select(choice => $"{choice}")]
                )
                : Field.Numeric("action") with
                {
                    Seen = new Extent(-task.Strongest, task.Strongest),
                };
        Field[] inputs = Array.ConvertAll(task.Observations, Field.Numeric);
        var schema = new Schema(inputs, [action], [.. task.Observations, action.Name], ByPosition: true)
        {
            IsPolicy = true,
        };

        Feature[] features = [.. inputs.Select((input, column) => new Feature(input.Name, FeatureKind.Linear, column))];
        var unit = task.Choices > 0 ? Moments.Identity : new Moments(1, 0, task.Strongest * task.Strongest);
        return new RowEncoder(schema, features, Array.ConvertAll(seen, ScaleOf), [unit])
        {
            Floors = [action.Seen?.Low ?? double.NegativeInfinity],
        };
    }

    // A value that swings about 0 keeps it for its centre: that is often the balance that a controller is after.
    private static Moments ScaleOf(Moments values) =>
        Math.Abs(values.Mean) > values.Spread
            ? values
            : new Moments(1, 0, (values.Mean * values.Mean) + (values.Spread * values.Spread));

    private float AnyAction(SeededRandom random) =>
        task.Choices > 0 ? random.Next(task.Choices) : task.Strongest * (float)((2 * random.NextDouble()) - 1);
}
