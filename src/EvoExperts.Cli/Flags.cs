using System.CommandLine;

namespace EvoExperts.Cli;

/// <summary>Declares a command's arguments and flags. Each gives back a function that reads its value.</summary>
internal sealed class Flags
{
    /// <summary>The settings that say how a file is read, which every command that reads a table takes.</summary>
    public static readonly string[] Reading =
    [
        "separator",
        "decimal",
        "header",
        "sheet",
        "encoding",
        "dates",
        "missing",
        "skipBadRows",
    ];

    private readonly List<Action<Command>> declarations = [];
    private ParseResult? parsed;

    private ParseResult Parsed => parsed ?? throw new InvalidOperationException("The command line is not parsed yet.");

    public Command Bind(Command command, Func<int> execute)
    {
        declarations.ForEach(declare => declare(command));
        command.SetAction(result =>
        {
            parsed = result;
            return execute();
        });
        return command;
    }

    public Func<string> Argument(string argument, string description)
    {
        var declared = new Argument<string>(argument) { Description = description };
        declarations.Add(command => command.Add(declared));
        return () => Parsed.GetRequiredValue(declared);
    }

    public Func<string[]> Arguments(string argument, string description)
    {
        var declared = new Argument<string[]>(argument) { Description = description, Arity = ArgumentArity.OneOrMore };
        declarations.Add(command => command.Add(declared));
        return () => Parsed.GetRequiredValue(declared);
    }

    public Func<bool> Switch(string flag, string description)
    {
        var declared = new Option<bool>(flag) { Description = description, Arity = ArgumentArity.Zero };
        declarations.Add(command => command.Add(declared));
        return () => Parsed.GetValue(declared);
    }

    public Func<string?> Plugin() =>
        Text(
            "--plugin",
            "FILE.dll",
            "An assembly with your own ITask, IFitness or IEnvironment, which --task picks by class name if there are several."
        );

    /// <summary>The function adds the user's own code to other options.</summary>
    public Func<SearchOptions, SearchOptions> Code()
    {
        Func<string?> plugin = Plugin();
        Func<string?> env = Text("--env", "COMMAND", "A command that serves a control task of your own, line by line.");
        Func<string?> gym = Text("--gym", "NAME", "A Gymnasium environment, such as LunarLander-v3.");
        Func<string[]> gymArguments = Repeated(
            "--gym-arg",
            "KEY=VALUE",
            "With --gym: an argument for it. Give the flag once for each."
        );
        Func<string?> python = Text(
            "--python",
            "PATH",
            "With --gym: the Python that has Gymnasium. Default: the one on the path."
        );
        return options =>
            options with
            {
                Plugin = plugin(),
                EnvironmentCommand = env(),
                Gym = gym(),
                GymArguments = gymArguments(),
                Python = python(),
            };
    }

    public Func<bool> Json() => Switch("--json", "Print the result as one JSON object.");

    public Func<string?> Page(string usualName) =>
        Text("--out", "FILE.html", $"Where the figures go. Default: runs/{usualName}, or nowhere with --json.");

    public Func<string?> Text(string flag, string value, string description)
    {
        var declared = new Option<string>(flag) { Description = description, HelpName = value };
        declarations.Add(command => command.Add(declared));
        return () => Parsed.GetValue(declared);
    }

    public Func<string> RequiredText(string flag, string value, string description)
    {
        Func<string?> text = Text(flag, value, description + " Required.");
        return () => text() ?? throw new InputException($"{Parsed.CommandResult.Command.Name} needs {flag} {value}.");
    }

    public Func<int?> Whole(string flag, int least, string description) =>
        Value(flag, "N", description, given => ParseWhole(given, least));

    public Func<double?> Number(string flag, string description) => Value(flag, "X", description, Words.ParseNumber);

    public Func<T?> Choice<T>(string flag, string description)
        where T : struct, Enum => Value(flag, Words.Choices(typeof(T)), description, Words.Parse<T>);

    /// <summary>Flags for some of a search's settings; the function lays those given over other options.</summary>
    public Func<SearchOptions, SearchOptions> Settings(params string[] keys)
    {
        List<SettingFlag> flags = [];
        foreach (Setting setting in Setting.All.Where(setting => keys.Contains(setting.Key)))
            flags.Add(new SettingFlag(setting, Declare(setting)));

        return options => LayOver(options, flags);
    }

    private static int ParseWhole(string given, int least) =>
        int.TryParse(given, out int number) && number >= least
            ? number
            : throw new InputException(
                $"{Words.Quote(given)} is not a whole number from {least} to {Words.Number(int.MaxValue)}."
            );

    private static SearchOptions LayOver(SearchOptions options, List<SettingFlag> flags)
    {
        foreach ((Setting setting, Func<string?> read) in flags)
        {
            if (read() is { } text)
                options = InputException.At(setting.Flag, () => setting.With(options, text));
        }

        return options;
    }

    private Func<string[]> Repeated(string flag, string value, string description)
    {
        var declared = new Option<string[]>(flag) { Description = description, HelpName = value };
        declarations.Add(command => command.Add(declared));
        return () => Parsed.GetValue(declared) ?? [];
    }

    private Func<T?> Value<T>(string flag, string form, string description, Func<string, T> parse)
        where T : struct
    {
        Func<string?> text = Text(flag, form, description);
        return () => text() is { } given ? InputException.At(flag, () => parse(given)) : null;
    }

    private Func<string?> Declare(Setting setting)
    {
        if (setting.Form is { } form)
            return Text(setting.Flag, form, setting.Help);

        Func<bool> on = Switch(setting.Flag, setting.Help);
        return () => on() ? "true" : null;
    }

    private sealed record SettingFlag(Setting Setting, Func<string?> Read);
}
