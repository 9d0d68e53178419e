using EvoExperts.Tasks;

namespace EvoExperts.Runs;

/// <summary>What the options say of an environment in another process.</summary>
internal static class EnvironmentOptions
{
    /// <summary>Null if they name none. Nothing is started yet.</summary>
    public static CommandEnvironment? EnvironmentOf(SearchOptions options) =>
        LaunchOf(options) is { } launch
            ? new CommandEnvironment(launch, options.Say) { Processes = options.ThreadCount }
            : null;

    /// <summary>Refuses another Gymnasium environment than the one that a search began with. Of a command nothing is known.</summary>
    public static void RequireSame(string recorded, EnvironmentLaunch given)
    {
        if (given is GymLaunch && recorded != ShellLaunch.AnyCommand && recorded != given.Description)
            throw new InputException(
                $"the search plays {Words.Quote(recorded)}, and --gym and --gym-arg name {Words.Quote(given.Description)}."
            );
    }

    /// <summary>Tells the user who has left it out what to name.</summary>
    public static string Missing(string recorded) =>
        recorded == ShellLaunch.AnyCommand
            ? "this search plays your own environment. Name its command again with --env."
            : $"this search plays {Words.Quote(recorded)} in Gymnasium. Name it again with --gym.";

    private static EnvironmentLaunch? LaunchOf(SearchOptions options)
    {
        if (options.Gym is not { } name)
        {
            if (options.GymArguments.Count > 0 || options.Python is not null)
                throw new InputException("--gym-arg and --python go with --gym NAME.");
            return options.EnvironmentCommand is { } command ? new ShellLaunch(command) : null;
        }

        return options.EnvironmentCommand is null
            ? GymLaunch.Checked(name, options.GymArguments, options.Python)
            : throw new InputException("give --gym or --env, not both.");
    }
}
