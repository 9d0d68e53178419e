using EvoExperts.Data;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>Sixteen episodes of random actions, which show the size of each observation.</summary>
internal sealed class RandomEpisodes
{
    // An action that is held for a while gets further than one that is drawn anew at every step.
    private const double ChanceToChange = 0.1;
    private const int MostSteps = 2000;

    // Random episodes fail early if they last less than this share of the limit.
    private const double EarlyShare = 0.1;

    // Units look chosen with care if all sizes are within these bounds, the largest is not tiny, and none is offset.
    private const double LeastHandySize = 1e-3;
    private const double MostHandySize = 10;
    private const double LeastLargestSize = 0.1;
    private const double MostOffsetInSpreads = 10;

    private readonly ControlTask task;
    private readonly Moments[] seen;
    private readonly Moments[] changes;
    private Moments rewards;

    public RandomEpisodes(ControlTask task)
    {
        this.task = task;
        seen = new Moments[task.Observations.Length];
        changes = new Moments[seen.Length];

        VectorEnvironment environment = task.Open();
        environment.Start([
            .. Enumerable.Range(0, LaneNetwork.Lanes).Select(lane => SeededRandom.Derive(0, Purpose.Samples, lane)),
        ]);

        // A user's own episodes may start alike and still go on by chance.
        StartsAlike = environment is Simulator && environment.Observations.All(first => (first - first[0]).IsAllZero);
        Wander(environment);
        environment.Leave();
    }

    /// <summary>Whether every episode starts from one state, so that one tells all about a policy.</summary>
    public bool StartsAlike { get; }

    public EpisodeCount Played { get; private set; } = new(LaneNetwork.Lanes, 0);

    /// <summary>
    /// Episodes that fail early show only the start of a fall, and so say little of the sizes that matter. Handy units
    /// are then the better guide, and 0 is likely the balance.
    /// </summary>
    public bool KeepsUnits =>
        Played.Steps < EarlyShare * Played.Episodes * Math.Min(MostSteps, task.MostSteps)
        && seen.All(values => SizeOf(values) is > LeastHandySize and < MostHandySize)
        && seen.All(values => Math.Abs(values.Mean) < MostOffsetInSpreads * values.Spread)
        && seen.Max(SizeOf) > LeastLargestSize;

    /// <summary>The root of their mean square; 1 if there were none.</summary>
    public double SizeOfRewards => SizeOf(rewards) is > 0 and var size ? size : 1;

    /// <summary>By how much an observation moves in one step, in the same sense.</summary>
    public double SizeOfChanges(int observation) => SizeOf(changes[observation]);

    public RowEncoder Encoder() =>
        PolicyEncoding.Of(
            task,
            KeepsUnits ? Array.ConvertAll(seen, _ => Moments.Identity) : Array.ConvertAll(seen, ScaleOf)
        );

    private static double SizeOf(Moments values) =>
        Math.Sqrt((values.Mean * values.Mean) + (values.Squares / Math.Max(1, values.Count)));

    // A value that swings about 0 keeps it for its centre: that is often the balance that a controller is after.
    private static Moments ScaleOf(Moments values) =>
        Math.Abs(values.Mean) > values.Spread
            ? values
            : new Moments(1, 0, (values.Mean * values.Mean) + (values.Spread * values.Spread));

    private void Wander(VectorEnvironment environment)
    {
        SeededRandom random = SeededRandom.For(0, Purpose.Samples);
        List<int> running = [.. Enumerable.Range(0, LaneNetwork.Lanes)];
        var action = new LaneVector[task.ActionWidth];
        for (int step = 0; step < Math.Min(MostSteps, task.MostSteps) && running.Count > 0; step++)
        {
            foreach (int lane in running)
            {
                foreach ((int at, LaneVector observation) in environment.Observations.Index())
                    seen[at].Add(observation[lane]);

                bool drawsAnew = step == 0 || random.Chance(ChanceToChange);
                for (int at = 0; drawsAnew && at < action.Length; at++)
                    action[at] = action[at].With(lane, AnyValue(at, random));
            }

            LaneVector[] before = [.. environment.Observations];
            (LaneVector reward, LaneVector ended) = environment.Step(action);
            foreach (int lane in running)
            {
                rewards.Add(reward[lane]);
                for (int at = 0; at < before.Length; at++)
                    changes[at].Add(environment.Observations[at][lane] - before[at][lane]);
            }

            Played += new EpisodeCount(0, running.Count);
            running.RemoveAll(lane => ended[lane] > 0);
        }
    }

    private float AnyValue(int at, SeededRandom random) =>
        task.Choices > 0
            ? random.Next(task.Choices)
            : (float)(task.Bounds[at].Low + (task.Bounds[at].Width * random.NextDouble()));
}
