using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Policies;
using EvoExperts.Readable;
using EvoExperts.Tasks;

namespace EvoExperts.Runs;

/// <summary>The search for an environment whose steps are dear. Its champion is its model, so all that its end adds is an estimate.</summary>
/// <param name="problem">What is played.</param>
/// <param name="settings">The user's.</param>
/// <param name="hardware">Its threads share the slots of one training at a time. Workers take other lines meanwhile.</param>
/// <param name="mostSteps">Of the environment in all, if there is a limit.</param>
internal sealed class LineSearch(LineProblem problem, LineSettings settings, Hardware hardware, long? mostSteps)
    : ISearch
{
    private const string LearnedNothing = "No episode ended in time, so the policy has learned nothing.";
    private const string NotEstimated =
        "There was no room to estimate the policy on fresh episodes. replay --episodes N does.";

    // The estimate gets this share of the steps, within these episodes.
    private const double ShareOfTheEstimate = 0.03;
    private const int FewestEpisodes = 4;
    private const int MostEpisodes = 1000;

    // Episodes that the time cuts off are lost, so each thread plays one at a time. Under a limit of steps their number
    // decides which finish, so it must not follow the threads.
    private const int EpisodesAtOnceUnderALimit = 2;

    // Under a limit, no generation begins with less than this share of it, or than a few steps of each slot.
    private const double LeastShareOfAGeneration = 0.01;
    private const int LeastStepsOfAGeneration = 8 * EnvironmentSlots.Count;

    private readonly LineEvolver evolver = new(
        problem,
        settings,
        hardware.Cluster ?? new LocalEvaluator(problem, threads: 1)
    );

    /// <summary>For trainings of so many steps at least and at most.</summary>
    public static LineSettings SettingsOf(SearchOptions options, long leastSteps, long mostSteps)
    {
        int usualExperts = options.Readable ? LineSettings.MostReadableExperts : Limits.RequiredExperts;
        return new LineSettings(options.Seed, leastSteps, mostSteps)
        {
            Rules = options is { ControlRule: { } only, EvolveRules: false }
                ? [only]
                : [ControlRule.Td, ControlRule.Es],
            MostLines = options.Population,
            LeastExperts = options.MinExperts ?? 1,
            MostExperts = options.NoGates ? 1 : usualExperts,
            AllowsNeurons = !options.Readable,
            AllowsMemory = !options.Readable && !options.NoMemory,
            MaxParameters = options.MaxParameters,
            SizePrice = options.SizePrice ?? 0,
        };
    }

    public static long WorkOfTheEstimate(Population population) =>
        population.IsEmpty
            ? 0
            : (long)(
                EpisodesOfTheEstimate(population) * ChampionOf(population).EpisodeLength * LineProblem.WorkOfAStep
            );

    /// <summary>Whether a limit leaves too few steps for another generation.</summary>
    public static bool HasUsedUp(long limit, Population population) =>
        StepsLeftToSearch(limit, population) < Math.Max(LeastStepsOfAGeneration, LeastShareOfAGeneration * limit);

    public Population Start() => new();

    public Population Next(Population last, CancellationToken stop) =>
        evolver.Next(last, StepsLeftToSearch(mostSteps ?? Limits.EnvironmentSteps, last), stop);

    public IEnumerable<string> TakeNotices() => [];

    public Explanation? FinalRules(Population population, CancellationToken stop) => null;

    public Conclusion Conclude(
        Population population,
        Explanation? rules,
        ITrainingBudget budget,
        CancellationToken stop
    )
    {
        FinalModel final = ConcludeQuickly(population).Final;
        if (population.IsEmpty)
            return new Conclusion(final with { Notices = [LearnedNothing] });

        // Time that is left over makes the estimate firmer.
        int wanted = budget is TimeBudget ? MostEpisodes : EpisodesOfTheEstimate(population);
        (Episode[] episodes, EpisodeCount played) = PlayUntilStopped(final.Model, wanted, population, stop);
        final = final with { Played = played };
        if (episodes.Length == 0)
            return new Conclusion(final with { Notices = [NotEstimated] });

        Scores estimate = Scores.OfReturns([.. episodes.Select(episode => episode.Return)]);
        final.Model.Facts = new RuleFacts(ChampionOf(population).Shares, estimate, Stability: null);
        return new Conclusion(final with { Estimate = estimate });
    }

    public Conclusion ConcludeQuickly(Population population)
    {
        Model model = problem.ModelOf(population.IsEmpty ? evolver.Founder() : population.Champion.Genome);
        double error = population.IsEmpty ? double.MaxValue : population.Champion.Error;
        return new Conclusion(new FinalModel(model, error, HeldOut: [], SingleHeldOut: []) { IsNeverCut = true });
    }

    private static Contender ChampionOf(Population population) => LinePopulation.Of(population).Elites[0];

    private static long StepsLeftToSearch(long limit, Population population) =>
        (long)((1 - ShareOfTheEstimate) * limit) - population.Played.Steps;

    private static int EpisodesOfTheEstimate(Population population) =>
        (int)
            Math.Clamp(
                ShareOfTheEstimate * population.Played.Steps / ChampionOf(population).EpisodeLength,
                FewestEpisodes,
                MostEpisodes
            );

    private (Episode[] Finished, EpisodeCount Played) PlayUntilStopped(
        Model model,
        int episodes,
        Population population,
        CancellationToken stop
    )
    {
        using EnvironmentSlots slots = problem.OpenSlots();
        var player = new ModelEpisodes(model, slots, problem.Task.MostSteps)
        {
            MostSteps = (mostSteps ?? Limits.EnvironmentSteps) - population.Played.Steps,
        };

        int width = mostSteps is null ? Math.Min(EnvironmentSlots.Count, hardware.Threads) : EpisodesAtOnceUnderALimit;
        try
        {
            player.Play(EpisodeSeries.Test.Seeds(episodes), stop, width);
        }
        catch (Exception) when (stop.IsCancellationRequested)
        {
            // Ctrl+C may end the environment's process too, so a stop can show as any exception.
        }

        return (player.Finished, player.Played);
    }
}
