using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Policies;

/// <summary>A control task whose steps are dear. A training lets a line learn on, and a genome is scored as it is.</summary>
internal sealed class LineProblem(ControlTask task, RowEncoder encoder, int threads)
    : Problem(encoder, new Loss(DataProblems.LossFor(encoder.Schema)))
{
    /// <summary>The work of one step of the environment.</summary>
    public const long WorkOfAStep = 1_000_000;

    // A genome's inputs are the observations over so many times their first size. That leaves them room within what a
    // delayed link carries, and a power of two rounds nothing.
    private const int DoublingsOfRoom = 10;

    private long stepsTaken;

    public ControlTask Task => task;

    public ActionSpace Actions { get; } = new(encoder);

    /// <summary>By this process, for a line of progress.</summary>
    public long StepsTaken => Interlocked.Read(ref stepsTaken);

    public override SearchStrategy Strategy { get; } =
        ControlStrategy.Default with
        {
            Final = new FinalSettings
            {
                WorkShare = 0,
                LeastSearchShare = 0.9,
                EndsOnTime = true,
            },
        };

    public override bool HasRows => false;

    public override ScoredRows Scored => throw task.HasNoRows();

    public override string ErrorMeaning => "mean return of the episodes that compared it, with its sign turned";

    public override long FirstSteps => 2000;

    // A kill costs at most the generation that is under way.
    public override long MostSteps => 250_000;

    public override double? SolvedAt => -task.Goal;

    /// <summary>A search that has begun brings its encoder. A new one needs no step for it.</summary>
    public static LineProblem Of(ControlTask task, RowEncoder? stored, int threads)
    {
        if (stored is not null)
            PolicyEncoding.RequireFit(task, stored);
        return new LineProblem(task, stored ?? PolicyEncoding.Of(task, FirstScales(task)), threads);
    }

    /// <summary>Of so many linear experts.</summary>
    public static int ParametersOfAFounder(ControlTask task, int experts)
    {
        RowEncoder encoder = PolicyEncoding.Of(task, [.. task.Observations.Select(_ => Moments.Identity)]);
        var shape = new PolicyShape(task.Observations.Length, new ActionSpace(encoder).Outputs)
        {
            Splits = new int[experts - 1],
        };
        return new PolicyGenome(encoder).MostParameters(shape);
    }

    /// <summary>One linear expert that has learned nothing.</summary>
    public Line Founder(ControlRule rule) => new(Policy.Linear(InputCount, Actions.Outputs), rule);

    public Genome GenomeOf(Line line) =>
        new PolicyGenome(Encoder).Write(new PolicyRounding(line.Policy, Actions).Rules(), line.Rule).Genome;

    public Model ModelOf(Genome genome) => ServedPolicy.Of(Encoder, genome).Build();

    /// <summary>Its error says only whether it diverged. A plan without a line is a trial of a founder.</summary>
    public override Fit Train(Genome genome, TrainingPlan plan)
    {
        Line line = plan.Line is { } stored ? Line.Decode(stored) : Founder(ControlRule.Td);
        plan = plan.Line is null ? plan with { MostSteps = EnvironmentSlots.Count } : plan;

        using EnvironmentSlots slots = OpenSlots();
        (Line trained, EpisodeCount played) = LineTraining.Run(
            line,
            new TrainingGround(slots, task.MostSteps, Actions, plan, threads)
        );
        bool hasDiverged = !trained.Policy.Weights.Cells.All(float.IsFinite);
        return new Fit(hasDiverged ? double.NaN : 0, played.Steps * WorkOfAStep)
        {
            Played = played,
            Line = trained.Encode(),
        };
    }

    public EnvironmentSlots OpenSlots()
    {
        EnvironmentSlots slots = task.OpenSlots();
        slots.OnSteps = steps => Interlocked.Add(ref stepsTaken, steps);
        return slots;
    }

    /// <summary>The first so many of a series.</summary>
    public Episode[] Play(Model policy, EpisodeSeries series, int episodes)
    {
        using EnvironmentSlots slots = OpenSlots();
        return new ModelEpisodes(policy, slots, task.MostSteps).Play(series.Seeds(episodes), CancellationToken.None);
    }

    /// <summary>On so many episodes that choose nothing.</summary>
    public Scores Test(Model policy, int episodes) =>
        Scores.OfReturns([.. Play(policy, EpisodeSeries.Test, episodes).Select(episode => episode.Return)]);

    /// <summary>The first of those.</summary>
    public Recording Record(Model policy, int episodes)
    {
        var recording = new Recording(episodes);
        using EnvironmentSlots slots = OpenSlots();
        var player = new ModelEpisodes(policy, slots, Math.Min(Recording.MostSteps, task.MostSteps))
        {
            Watcher = (episode, model, seen, action) =>
                recording.Add(episode, seen, action, model.Members[0].Network, lane: 0),
        };
        player.Play(EpisodeSeries.Test.Seeds(episodes), CancellationToken.None);
        return recording;
    }

    public override SampleFeed OpenFeed(long seed) => throw task.HasNoRows();

    private static Moments[] FirstScales(ControlTask task)
    {
        var seeds = new long?[EnvironmentSlots.Count];
        seeds[0] = 0;
        using EnvironmentSlots slots = task.OpenSlots();
        slots.Reset(seeds, CancellationToken.None);

        static Moments ScaleOf(float first)
        {
            double spread = Math.ScaleB(1, Math.ILogB(Math.Max(1, Math.Abs(first))) + DoublingsOfRoom);
            return new Moments(1, 0, spread * spread);
        }

        return Array.ConvertAll(slots.Observations[0], ScaleOf);
    }
}
