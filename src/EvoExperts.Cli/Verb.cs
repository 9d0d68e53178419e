using System.CommandLine;
using System.Globalization;
using EvoExperts.Models;
using EvoExperts.Runs;
using EvoExperts.Tasks;

namespace EvoExperts.Cli;

/// <summary>
/// One command. It declares its arguments in its constructor, and gets back functions that read them.
/// </summary>
internal abstract class Verb(string name, string help)
{
    private static readonly string[] FilesOfARun =
    [
        RunStore.FileName,
        Run.DataFile,
        Run.TestFile,
        Run.ChampionFile,
        Model.FileName,
    ];

    private readonly Command command = new(name, help);
    private ParseResult? parsed;

    protected Terminal Terminal { get; private set; } = new(TextWriter.Null, TextWriter.Null);

    private ParseResult Parsed => parsed ?? throw new InvalidOperationException("The command line is not parsed yet.");

    public Command Bind(Terminal terminal)
    {
        Terminal = terminal;
        command.SetAction(result =>
        {
            parsed = result;
            return Execute();
        });
        return command;
    }

    /// <summary>A file to write, unless it is one that makes up a run.</summary>
    protected static string Destination(string path)
    {
        if (IsPartOfARun(path))
            throw new InputException($"{path}: this file is part of a run, and is never overwritten. Name another.");
        return path;
    }

    protected abstract int Execute();

    protected Func<string> Argument(string argument, string description)
    {
        var declared = new Argument<string>(argument) { Description = description };
        command.Add(declared);
        return () => Parsed.GetRequiredValue(declared);
    }

    protected Func<bool> Switch(string flag, string description)
    {
        var declared = new Option<bool>(flag) { Description = description, Arity = ArgumentArity.Zero };
        command.Add(declared);
        return () => Parsed.GetValue(declared);
    }

    /// <summary>The caller disposes what it gives, which ends the command's processes.</summary>
    protected Func<CommandEnvironment?> EnvFlag()
    {
        Func<string?> line = Text(
            "--env",
            "COMMAND",
            "A command that serves a control task of your own, line by line."
        );
        return () => line() is { } given ? new CommandEnvironment(given, Terminal.Notice) : null;
    }

    protected Func<bool> JsonSwitch() => Switch("--json", "Print the result as one JSON object.");

    protected Func<string?> Text(string flag, string value, string description)
    {
        var declared = new Option<string>(flag) { Description = description, HelpName = value };
        command.Add(declared);
        return () => Parsed.GetValue(declared);
    }

    protected Func<string> RequiredText(string flag, string value, string description)
    {
        Func<string?> text = Text(flag, value, description + " Required.");
        return () => text() ?? throw new InputException($"{name} needs {flag} {value}.");
    }

    protected Func<int?> Whole(string flag, int least, int most, string description)
    {
        Func<string?> text = Text(flag, "N", description);
        return () => text() is { } given ? ParseWhole(flag, given, least, most) : null;
    }

    protected Func<double?> Number(string flag, double least, double most, string description)
    {
        Func<string?> text = Text(flag, "X", description);
        return () => text() is { } given ? ParseNumber(flag, given, least, most) : null;
    }

    protected Func<T?> Choice<T>(string flag, string description)
        where T : struct, Enum
    {
        Func<string?> text = Text(flag, Choices(typeof(T)), description);
        return () => text() is { } given ? ParseChoice<T>(flag, given) : null;
    }

    /// <summary>Flags for some of a search's settings; the function lays those given over other options.</summary>
    protected Func<SearchOptions, SearchOptions> Settings(Func<Setting, bool> isOffered)
    {
        List<SettingFlag> flags = [];
        foreach (Setting setting in Setting.All.Where(isOffered))
            flags.Add(new SettingFlag(setting, Declare(setting)));

        return options => LayOver(options, flags);
    }

    private static bool IsPartOfARun(string path)
    {
        if (!FilesOfARun.Contains(Path.GetFileName(path)))
            return false;

        string folder = Path.GetDirectoryName(path) ?? "";
        return File.Exists(Path.Combine(folder, RunStore.FileName));
    }

    private static int ParseWhole(string flag, string given, int least, int most)
    {
        bool isWhole = int.TryParse(given, out int number);
        if (isWhole && number >= least && number <= most)
            return number;

        throw new InputException($"{flag}: {Words.Quote(given)} is not a whole number {FromTo(least, most)}.");
    }

    private static double ParseNumber(string flag, string given, double least, double most)
    {
        bool isNumber = double.TryParse(given, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        if (isNumber && number >= least && number <= most)
            return number;

        throw new InputException($"{flag}: {Words.Quote(given)} is not a number {FromTo(least, most)}.");
    }

    private static T ParseChoice<T>(string flag, string given)
        where T : struct, Enum => InputException.At(flag, () => Words.Parse<T>(given));

    private static string FromTo(double least, double most) => $"from {Words.Number(least)} to {Words.Number(most)}";

    private static string Choices(Type type) => string.Join('|', Enum.GetNames(type).Select(Words.Kebab));

    private static SearchOptions LayOver(SearchOptions options, List<SettingFlag> flags)
    {
        foreach ((Setting setting, Func<string?> read) in flags)
        {
            if (read() is { } text)
                options = InputException.At(setting.Flag, () => setting.With(options, text));
        }

        return options;
    }

    /// <summary>What the help shows in place of the setting's value.</summary>
    private static string Placeholder(Setting setting)
    {
        Type type = setting.Type;
        if (type.IsEnum)
            return setting.Key == "rule" ? Choices(type) + "|evolve" : Choices(type);
        if (setting.About.IsPath)
            return "FILE";
        if (type == typeof(int) || type == typeof(long))
            return "N";
        return type == typeof(double) ? "X" : "TEXT";
    }

    private Func<string?> Declare(Setting setting)
    {
        if (setting.Property.PropertyType == typeof(bool))
        {
            Func<bool> on = Switch(setting.Flag, setting.About.Help);
            return () => on() ? "true" : null;
        }

        return Text(setting.Flag, Placeholder(setting), setting.About.Help);
    }

    private sealed record SettingFlag(Setting Setting, Func<string?> Read);
}
