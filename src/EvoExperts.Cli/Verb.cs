using System.CommandLine;
using System.Globalization;

namespace EvoExperts.Cli;

/// <summary>
/// One command. It declares its arguments in its constructor, and gets back functions that read them.
/// </summary>
internal abstract class Verb(string name, string help)
{
    /// <summary>The settings that say how a file is read, which every command that reads a table takes.</summary>
    protected static readonly string[] Reading =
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

    protected const string ModelOfARun = "model.json";
    private const string StoreOfARun = "run.db";

    private static readonly string[] FilesOfARun =
    [
        StoreOfARun,
        "training.data",
        "test.data",
        "champion.json",
        ModelOfARun,
    ];

    private readonly Command command = new(name, help);
    private ParseResult? parsed;

    protected Terminal Terminal { get; private set; } = new(TextWriter.Null, TextWriter.Null);

    /// <summary>The defaults, with what the library has to say sent to the terminal.</summary>
    protected SearchOptions Options => new() { Log = Terminal.Notice };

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

    /// <summary>Where no path is given, a person gets the page under runs, and a program none.</summary>
    protected void WritePage(string? path, string usualName, bool isForAProgram, Func<string> page)
    {
        if (path is null && isForAProgram)
            return;

        path ??= Path.Combine("runs", usualName);
        Files.Replace(Destination(path), page());
        Terminal.Notice($"The figures are in {path}.");
    }

    protected Func<string> Argument(string argument, string description)
    {
        var declared = new Argument<string>(argument) { Description = description };
        command.Add(declared);
        return () => Parsed.GetRequiredValue(declared);
    }

    protected Func<string[]> Arguments(string argument, string description)
    {
        var declared = new Argument<string[]>(argument) { Description = description, Arity = ArgumentArity.OneOrMore };
        command.Add(declared);
        return () => Parsed.GetRequiredValue(declared);
    }

    protected Func<bool> Switch(string flag, string description)
    {
        var declared = new Option<bool>(flag) { Description = description, Arity = ArgumentArity.Zero };
        command.Add(declared);
        return () => Parsed.GetValue(declared);
    }

    protected Func<string?> PluginFlag() =>
        Text(
            "--plugin",
            "FILE.dll",
            "An assembly with your own ITask, IFitness or IEnvironment, which --task picks by class name if there are several."
        );

    /// <summary>The function gives <see cref="Options"/> with the user's own code.</summary>
    protected Func<SearchOptions> CodeFlags()
    {
        Func<string?> plugin = PluginFlag();
        Func<string?> env = Text("--env", "COMMAND", "A command that serves a control task of your own, line by line.");
        return () => Options with { Plugin = plugin(), EnvironmentCommand = env() };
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

    protected Func<int?> Whole(string flag, int least, string description)
    {
        Func<string?> text = Text(flag, "N", description);
        return () => text() is { } given ? ParseWhole(flag, given, least) : null;
    }

    protected Func<double?> Number(string flag, string description)
    {
        Func<string?> text = Text(flag, "X", description);
        return () => text() is { } given ? ParseNumber(flag, given) : null;
    }

    protected Func<T?> Choice<T>(string flag, string description)
        where T : struct, Enum
    {
        Func<string?> text = Text(flag, Words.Choices(typeof(T)), description);
        return () => text() is { } given ? ParseChoice<T>(flag, given) : null;
    }

    /// <summary>Flags for some of a search's settings; the function lays those given over other options.</summary>
    protected Func<SearchOptions, SearchOptions> Settings(params string[] keys)
    {
        List<SettingFlag> flags = [];
        foreach (Setting setting in Setting.All.Where(setting => keys.Contains(setting.Key)))
            flags.Add(new SettingFlag(setting, Declare(setting)));

        return options => LayOver(options, flags);
    }

    private static bool IsPartOfARun(string path)
    {
        if (!FilesOfARun.Contains(Path.GetFileName(path)))
            return false;

        string folder = Path.GetDirectoryName(path) ?? "";
        return File.Exists(Path.Combine(folder, StoreOfARun));
    }

    private static int ParseWhole(string flag, string given, int least) =>
        int.TryParse(given, out int number) && number >= least
            ? number
            : throw new InputException(
                $"{flag}: {Words.Quote(given)} is not a whole number from {least} to {Words.Number(int.MaxValue)}."
            );

    private static double ParseNumber(string flag, string given) =>
        double.TryParse(given, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : throw new InputException($"{flag}: {Words.Quote(given)} is not a number.");

    private static T ParseChoice<T>(string flag, string given)
        where T : struct, Enum => InputException.At(flag, () => Words.Parse<T>(given));

    private static SearchOptions LayOver(SearchOptions options, List<SettingFlag> flags)
    {
        foreach ((Setting setting, Func<string?> read) in flags)
        {
            if (read() is { } text)
                options = InputException.At(setting.Flag, () => setting.With(options, text));
        }

        return options;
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
