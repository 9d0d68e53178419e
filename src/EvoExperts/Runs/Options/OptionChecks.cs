using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Runs;
using EvoExperts.Tasks;

namespace EvoExperts;

/// <summary>Refuses options that are out of range or do not go together.</summary>
internal static class OptionChecks
{
    public static void CheckRanges(SearchOptions options)
    {
        foreach (Setting setting in Setting.All)
            InputException.At(setting.Flag, () => setting.Check(options));
        if (options.FinalRounds is { } rounds)
            InputException.At("--final-rounds", () => RecordedBudget.Parse(rounds));
    }

    public static void Check(SearchOptions options)
    {
        CheckRanges(options);

        object?[] subjects =
        [
            options.Task,
            options.Data,
            options.CustomTask,
            options.CustomEnvironment,
            options.CustomFitness,
            options.Env,
        ];
        if (subjects.Count(subject => subject is not null) != 1)
            throw new InputException(
                "name one thing to learn: either --task NAME or --data FILE, or else --gym NAME or --env COMMAND. "
                    + "A program may also give Rows or its own code."
            );
        if (options.Data is null)
            Refuse(options, [.. GivenOptions.OfRows, nameof(options.Test)], "goes with --data, not with a task.");
        if (options.Readable)
            RefuseBesideReadable(options);

        if (options.MinExperts is not null)
            Refuse(options, [nameof(options.NoGates)], "cannot go with --min-experts, since experts need gates.");

        bool isControl =
            (options.Env ?? options.CustomEnvironment ?? (object?)ControlTask.Find(options.Task)) is not null;
        const string HasNoTargets = "cannot go with a control task, which has rewards and no targets.";

        // A run stores the gradient rule when none was named.
        if (isControl && options.Rule is { } groupRule and not LearningRule.Gradient)
            throw new InputException($"--rule {Words.Of(groupRule)} {HasNoTargets}");

        string[] needTargets = [nameof(options.Weights), nameof(options.Loss)];
        if (isControl)
            Refuse(options, needTargets, HasNoTargets);
        if (options.CustomFitness is not null)
            Refuse(
                options,
                [nameof(options.Readable), .. needTargets],
                "cannot go with a fitness function of your own."
            );

        if (!isControl)
            Refuse(options, [nameof(options.MaxEnvironmentSteps)], "needs a control task.");
        if (!isControl && options.ControlRule is { } rule)
            throw new InputException($"--rule {Words.Of(rule)} learns from rewards, so it needs a control task.");

        if (options.Data == Files.StandardInput && options.Test == Files.StandardInput)
            throw new InputException("--data and --test cannot both be stdin. Name a file for one of them.");
        if (options.Stream && options.Group is not null)
            throw new InputException(
                "--group cannot go with --stream, which has no folds and keeps its rows in order."
            );

        if (options.Rule == LearningRule.Markov && (!options.Stream || options.NoMemory || options.Readable))
            throw new InputException("--rule markov needs --stream, and cannot go with --no-memory or --readable.");

        if (options.Lags > 0 && !options.Stream)
        {
            throw new InputException(
                "--lags needs --stream, since earlier rows mean something only when rows keep their order."
            );
        }

        if (options.Horizon is not null && !options.Stream)
            throw new InputException("--horizon needs --stream, since only rows in their order have a future.");
        if (
            options.Horizon is not null
            && (options.Rule == LearningRule.Markov || options.Kind == TargetKind.Classification)
        )
            throw new InputException(
                "--horizon forecasts numbers without their targets, so it cannot go with --kind classification or --rule markov."
            );

        if (options.Sequence is not null && !options.Stream)
            throw new InputException(
                "--sequence needs --stream. To keep a table's related rows together, use --group."
            );

        if (options.Stream && options.Weights == WeightSource.Inherited)
        {
            throw new InputException(
                "--weights inherited cannot go with --stream: a child would already know the rows it is scored on."
            );
        }
    }

    private static void Refuse(SearchOptions options, string[] refused, string cause)
    {
        if (refused.Intersect(options.Given()).FirstOrDefault() is { } option)
            throw new InputException($"{GivenOptions.Spell(option)} {cause}");
    }

    private static void RefuseBesideReadable(SearchOptions options)
    {
        const string Cause = "cannot go with --readable, which breeds and trains in its own way.";
        if (!options.HasDearSteps && (options.EvolveRules || options.ControlRule == ControlRule.Td))
            throw new InputException($"--rule {(options.EvolveRules ? "evolve" : "td")} {Cause}");

        string[] forNetworks =
        [
            nameof(options.From),
            nameof(options.NoGates),
            nameof(options.Weights),
            nameof(options.MaxParameters),
            nameof(options.SizePrice),
            nameof(options.Loss),
            nameof(options.Mutations),
            nameof(options.Selection),
            nameof(options.Crossover),
        ];
        Refuse(options, forNetworks, Cause);
    }
}
