using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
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
                "name one thing to learn: either --task NAME or --data FILE, or else --env COMMAND. "
                    + "A program may also give Rows or its own code."
            );
        if (options.Data is null && FlagsForData(options).FirstOrDefault() is { } flag)
            throw new InputException($"{flag} goes with --data, not with a task.");

        if (options.Readable && ForOpenSearches(options).FirstOrDefault() is { } part)
            throw new InputException($"{part} cannot go with --readable, which breeds and trains in its own way.");

        bool isControl =
            (options.Env ?? options.CustomEnvironment ?? (object?)ControlTask.Find(options.Task)) is not null;
        if (isControl && ForTargets(options).FirstOrDefault() is { } needsTargets)
            throw new InputException(
                $"{needsTargets} cannot go with a control task, which has rewards and no targets."
            );
        if (options.CustomFitness is not null && NotForFitness(options).FirstOrDefault() is { } needsRows)
            throw new InputException($"{needsRows} cannot go with a fitness function of your own.");
        if (!isControl && options.ControlRule is { } rule)
            throw new InputException($"--rule {Words.Of(rule)} learns from rewards, so it needs a control task.");

        if (options.Data == Files.StandardInput && options.Test == Files.StandardInput)
            throw new InputException("--data and --test cannot both be stdin. Name a file for one of them.");
        if (options.Stream && options.Group is not null)
            throw new InputException(
                "--group cannot go with --stream, which has no folds and keeps its rows in order."
            );

        if (options.Lags > 0 && !options.Stream)
        {
            throw new InputException(
                "--lags needs --stream, since earlier rows mean something only when rows keep their order."
            );
        }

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

    private static IEnumerable<string> ForOpenSearches(SearchOptions options)
    {
        if (options.From is not null)
            yield return "--from";
        if (options.NoGates)
            yield return "--no-gates";
        if (options.EvolveRules)
            yield return "--rule evolve";
        if (options.ControlRule == ControlRule.Td)
            yield return "--rule td";
        if (options.Weights != WeightSource.Fresh)
            yield return "--weights";
        if (options.MaxParameters is not null)
            yield return "--max-parameters";
        if (options.SizePrice is not null)
            yield return "--size-price";
        if (
            options.Loss is not null
            || options.Mutations.Count > 0
            || (options.Selection ?? (object?)options.Crossover) is not null
        )
            yield return "a loss, mutation, crossover or selection of your own";
    }

    private static IEnumerable<string> ForTargets(SearchOptions options)
    {
        // A run stores the gradient rule when none was named.
        if (options.Rule is { } rule and not LearningRule.Gradient)
            yield return $"--rule {Words.Of(rule)}";
        if (options.Weights != WeightSource.Fresh)
            yield return "--weights";
        if (options.Loss is not null)
            yield return "a loss of your own";
    }

    private static IEnumerable<string> NotForFitness(SearchOptions options)
    {
        if (options.Readable)
            yield return "--readable";
        if (options.Weights != WeightSource.Fresh)
            yield return "--weights";
        if (options.Loss is not null)
            yield return "a loss of your own";
    }

    private static IEnumerable<string> FlagsForData(SearchOptions options)
    {
        if (options.Target is not null)
            yield return "--target";
        if (options.Kind is not null)
            yield return "--kind";
        if (options.Test is not null)
            yield return "--test";
        if (options.Group is not null)
            yield return "--group";
        if (options.Stream)
            yield return "--stream";
        if (options.Lags > 0)
            yield return "--lags";
        if (options.Sequence is not null)
            yield return "--sequence";
    }
}
