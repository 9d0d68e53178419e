using EvoExperts.Data;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>Sixteen episodes of random actions, which show the size of each observation.</summary>
internal sealed class Exploration
{
    // An action that is held for a while gets further than one that is drawn anew at every step.
    private const double ChanceToChange = 0.1;
    private const int MostSteps = 2000;

    private readonly ControlTask task;
    private readonly Moments[] seen;

    public Exploration(ControlTask task)
    {
        this.task = task;
        seen = new Moments[task.Observations.Length];

        Arena arena = task.Open();
        arena.Start([
            .. Enumerable.Range(0, LaneNetwork.Lanes).Select(lane => SeededRandom.Derive(0, Purpose.Samples, lane)),
        ]);

        // Another program's episodes may start alike and still go on by chance.
        StartsAlike = !task.IsRemote && arena.Observations.All(first => (first - first[0]).IsAllZero);
        Wander(arena);
        arena.Leave();
    }

    /// <summary>Whether every episode starts from one state, so that one tells all about a policy.</summary>
    public bool StartsAlike { get; }

    /// <summary>Observations in, and the action out: a class if it is a choice, and else numbers within their bounds.</summary>
    public RowEncoder Encoder()
    {
        Field[] inputs = Array.ConvertAll(task.Observations, Field.Numeric);
        Field[] action = ActionFields();
        string[] columns = [.. inputs.Concat(action).Select(field => field.Name)];
        var schema = new Schema(inputs, action, columns, ByPosition: true) { IsPolicy = true };

        Feature[] features = [.. inputs.Select((input, column) => new Feature(input.Name, FeatureKind.Linear, column))];
        return new RowEncoder(schema, features, Array.ConvertAll(seen, ScaleOf), Array.ConvertAll(action, UnitOf))
        {
            Floors = [.. action.Select(field => field.Seen?.Low ?? double.NegativeInfinity)],
        };
    }

    // A value that swings about 0 keeps it for its centre: that is often the balance that a controller is after.
    private static Moments ScaleOf(Moments values) =>
        Math.Abs(values.Mean) > values.Spread
            ? values
            : new Moments(1, 0, (values.Mean * values.Mean) + (values.Spread * values.Spread));

    // The bounds lie at outputs of -1 and 1.
    private static Moments UnitOf(Field action) =>
        action.Seen is { } bounds
            ? new Moments(1, (bounds.Low + bounds.High) / 2, bounds.Width * bounds.Width / 4)
            : Moments.Identity;

    private Field[] ActionFields()
    {
        if (task.Choices > 0)
            return
            [
                new Field(
                    "action",
                    FieldKind.Category,
                    [.. Enumerable.Range(0, task.Choices).Select(choice => $"{choice}")]
                ),
            ];

        string NameOf(int at) => task.Bounds.Length == 1 ? "action" : $"action{at + 1}";
        return [.. task.Bounds.Select((bounds, at) => Field.Numeric(NameOf(at)) with { Seen = bounds })];
    }

    private void Wander(Arena arena)
    {
        SeededRandom random = SeededRandom.For(0, Purpose.Samples);
        List<int> running = [.. Enumerable.Range(0, LaneNetwork.Lanes)];
        var action = new Sixteen[task.ActionWidth];
        for (int step = 0; step < Math.Min(MostSteps, task.MostSteps) && running.Count > 0; step++)
        {
            foreach (int lane in running)
            {
                foreach ((int at, Sixteen observation) in arena.Observations.Index())
                    seen[at].Add(observation[lane]);

                bool changes = step == 0 || random.Chance(ChanceToChange);
                for (int at = 0; changes && at < action.Length; at++)
                    action[at] = action[at].With(lane, AnyValue(at, random));
            }

            Sixteen ended = arena.Step(action).Ended;
            running.RemoveAll(lane => ended[lane] > 0);
        }
    }

    private float AnyValue(int at, SeededRandom random) =>
        task.Choices > 0
            ? random.Next(task.Choices)
            : (float)(task.Bounds[at].Low + (task.Bounds[at].Width * random.NextDouble()));
}
