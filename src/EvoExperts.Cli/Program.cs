using System.CommandLine;
using System.Globalization;
using System.Text;

namespace EvoExperts.Cli;

internal static class Program
{
    public const int Failed = 1;
    public const int BadInput = 2;

    public static int Main(string[] args)
    {
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        Console.SetError(new ForgivingWriter(Console.Error));
        var output = new StreamWriter(Console.OpenStandardOutput(), new UTF8Encoding(false), 1 << 16) { NewLine = "\n" };
        int code = Run(args, new Terminal(output, Console.Error, IsLive: !Console.IsErrorRedirected));

        // What was printed before an error still counts.
        new ForgivingWriter(output).Flush();
        return code;
    }

    public static int Run(string[] args, Terminal terminal)
    {
        // A RootCommand would take its name from the assembly.
        var root = new Command("evoexperts", "EvoExperts evolves multi-expert neural networks. Start with: evolve --data FILE --time 60s") { new System.CommandLine.Help.HelpOption(), new VersionOption() };
        foreach (Verb verb in Verbs())
            root.Add(verb.Bind(terminal));
        ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Errors.Count > 0)
                throw new InputException(Complaint(parsed));
            int code = parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, Output = terminal.Output, Error = terminal.Log });
            terminal.Output.Flush();
            return code;
        }
        catch (Exception error) when (error is InputException or Evolution.SearchFailedException or IOException or UnauthorizedAccessException or OutOfMemoryException)
        {
            terminal.Notice($"error: {error.Message}");
            return error is InputException ? BadInput : Failed;
        }
        catch (Exception error)
        {
            terminal.Log.WriteLine($"error: something unexpected happened; a run's stored generations are safe. Please report this.\n{error}");
            return Failed;
        }
    }

    private static Verb[] Verbs() =>
    [
        new EvolveVerb(), new ResumeVerb(), new InspectVerb(), new ReplayVerb(), new PredictVerb(), new PickVerb(), new TrainVerb(), new StudyVerb(),
        new ReportVerb(), new WatchVerb(), new ExportVerb(), new TasksVerb(), new ConfigVerb(), new ClusterKeyVerb(), new WorkerVerb(),
    ];

    private static string Complaint(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        IEnumerable<string> known = [.. command.Subcommands.Select(verb => verb.Name), .. command.Options.Select(option => option.Name)];
        string help = $"See evoexperts {(command.Subcommands.Count > 0 ? "" : command.Name + " ")}--help.";
        return parsed.UnmatchedTokens is [var word, ..]
            ? $"{Words.Quote(word)} is not understood here. {(word.StartsWith('-') || command.Subcommands.Count > 0 ? Words.Suggest(word, known) + " " : "")}{help}"
            : $"{parsed.Errors[0].Message} {help}";
    }
}
