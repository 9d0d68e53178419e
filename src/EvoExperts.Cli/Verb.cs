using System.CommandLine;
using System.Globalization;

namespace EvoExperts.Cli;

/// <summary>One command. It declares its arguments in its constructor, and gets back functions that read them.</summary>
internal abstract class Verb(string name, string help)
{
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
    protected static string Destination(string path) =>
        Path.GetFileName(path) is Runs.RunStore.FileName or Runs.Run.DataFile or Runs.Run.TestFile or Runs.Run.ChampionFile or Models.Model.FileName
        && File.Exists(Path.Combine(Path.GetDirectoryName(path) ?? "", Runs.RunStore.FileName))
            ? throw new InputException($"{path}: this file is part of a run, and is never overwritten. Name another.") : path;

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
        return () => text() is not { } given ? null : int.TryParse(given, out int number) && number >= least && number <= most ? number
            : throw new InputException($"{flag}: {Words.Quote(given)} is not a whole number from {Words.Number(least)} to {Words.Number(most)}.");
    }

    protected Func<double?> Number(string flag, double least, double most, string description)
    {
        Func<string?> text = Text(flag, "X", description);
        return () => text() is not { } given ? null : double.TryParse(given, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && number >= least && number <= most ? number
            : throw new InputException($"{flag}: {Words.Quote(given)} is not a number from {Words.Number(least)} to {Words.Number(most)}.");
    }

    protected Func<T?> Choice<T>(string flag, string description)
        where T : struct, Enum
    {
        Func<string?> text = Text(flag, Choices(typeof(T)), description);
        return () => text() is { } given ? InputException.At(flag, () => Words.Parse<T>(given)) : null;
    }

    /// <summary>Flags for some of a search's settings; the function lays those given over other options.</summary>
    protected Func<SearchOptions, SearchOptions> Settings(Func<Setting, bool> isOffered)
    {
        (Setting Setting, Func<string?> Read)[] flags = [.. Setting.All.Where(isOffered).Select(setting => (setting, Declare(setting)))];
        return options => flags.Aggregate(options, (laid, flag) => flag.Read() is { } text ? InputException.At(flag.Setting.Flag, () => flag.Setting.With(laid, text)) : laid);
    }

    private static string Choices(Type type) => string.Join('|', Enum.GetNames(type).Select(Words.Kebab));

    private Func<string?> Declare(Setting setting)
    {
        if (setting.Property.PropertyType == typeof(bool))
        {
            Func<bool> on = Switch(setting.Flag, setting.About.Help);
            return () => on() ? "true" : null;
        }

        string value = setting.Type.IsEnum ? Choices(setting.Type) + (setting.Key == "rule" ? "|evolve" : "")
            : setting.About.IsPath ? "FILE" : setting.Type == typeof(int) || setting.Type == typeof(long) ? "N" : setting.Type == typeof(double) ? "X" : "TEXT";
        return Text(setting.Flag, value, setting.About.Help);
    }
}
