using System.CommandLine;
using System.CommandLine.Help;
using System.Globalization;
using System.Text;
using EvoExperts.Evolution;

namespace EvoExperts.Cli;

/// <summary>The command line. It only parses and prints, and does all else through the libraries' public types.</summary>
public static class Program
{
    internal const int Failed = 1;
    internal const int BadInput = 2;

    private const int OutputBufferSize = 1 << 16;
    private const string Description =
        "EvoExperts evolves multi-expert neural networks. Start with: evolve --data FILE --time 60s";

    private const string MemoryRemedy =
        "Give it more, or use fewer rows or columns, or fewer --threads. A run's stored generations are safe.";

    private static int Main(string[] args)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

        var encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        using var codePage = new ConsoleCodePage(encoding);
        Console.SetError(new ForgivingWriter(Console.Error));
        var output = new StreamWriter(Console.OpenStandardOutput(), encoding, OutputBufferSize) { NewLine = "\n" };
        var terminal = new Terminal(output, Console.Error, IsLive: !Console.IsErrorRedirected);

        int code = Run(args, terminal);

        // What was printed before an error still counts.
        new ForgivingWriter(output).Flush();
        return code;
    }

    /// <summary>Returns the exit code.</summary>
    public static int Run(string[] args, Terminal terminal)
    {
        ParseResult parsed = Parse(args, terminal);
        try
        {
            return Invoke(parsed, terminal);
        }
        catch (InputException error)
        {
            terminal.Notice($"error: {error.Message}");
            return BadInput;
        }
        catch (OutOfMemoryException)
        {
            long megabytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / Files.BytesInMegabyte;
            terminal.Notice(
                $"error: out of memory, of which this process may use {Words.Number(megabytes)} MB. {MemoryRemedy}"
            );
            return Failed;
        }
        catch (Exception error) when (IsForeseen(error))
        {
            terminal.Notice($"error: {error.Message}");
            return Failed;
        }
        catch (Exception error)
        {
            const string Apology =
                "something unexpected happened; a run's stored generations are safe. Please report this.";
            terminal.Log.WriteLine($"error: {Apology}\n{error}");
            return Failed;
        }
    }

    private static ParseResult Parse(string[] args, Terminal terminal)
    {
        // A RootCommand would take its name from the assembly.
        var root = new Command("evoexperts", Description) { new HelpOption(), new VersionOption() };
        foreach (Verb verb in Verbs())
            root.Add(verb.Bind(terminal));

        string[] words = args.Length == 0 ? ["--help"] : args;
        return root.Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null });
    }

    private static int Invoke(ParseResult parsed, Terminal terminal)
    {
        if (parsed.Errors.Count > 0)
            throw new InputException(Complaint(parsed));

        var configuration = new InvocationConfiguration
        {
            EnableDefaultExceptionHandler = false,
            Output = terminal.Output,
            Error = terminal.Log,
        };
        int code = parsed.Invoke(configuration);
        terminal.Output.Flush();
        return code;
    }

    private static bool IsForeseen(Exception error) =>
        error is SearchFailedException or IOException or UnauthorizedAccessException;

    private static Verb[] Verbs() =>
        [
            new EvolveVerb(new Flags()),
            new ResumeVerb(new Flags()),
            new InspectVerb(new Flags()),
            new ExplainVerb(new Flags()),
            new CompareVerb(new Flags()),
            new ReplayVerb(new Flags()),
            new EvaluateVerb(new Flags()),
            new PredictVerb(new Flags()),
            new ActVerb(new Flags()),
            new PickVerb(new Flags()),
            new TrainVerb(new Flags()),
            new StudyVerb(new Flags()),
            new ReportVerb(new Flags()),
            new WatchVerb(new Flags()),
            new ExportVerb(new Flags()),
            new TasksVerb(new Flags()),
            new ConfigVerb(new Flags()),
            new ClusterKeyVerb(new Flags()),
            new WorkerVerb(new Flags()),
        ];

    private static string Complaint(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        bool isRoot = command.Subcommands.Count > 0;
        string help = isRoot ? "See evoexperts --help." : $"See evoexperts {command.Name} --help.";
        if (parsed.UnmatchedTokens.Count == 0)
            return $"{parsed.Errors[0].Message} {help}";

        string word = parsed.UnmatchedTokens[0];
        string complaint = $"{Words.Quote(word)} is not understood here.";
        bool couldBeMisspelled = isRoot || word.StartsWith('-');
        if (!couldBeMisspelled)
            return $"{complaint} {help}";

        IEnumerable<string> verbs = command.Subcommands.Select(verb => verb.Name);
        IEnumerable<string> flags = command.Options.Select(option => option.Name);
        string suggestion = Words.Suggest(word, verbs.Concat(flags));
        return $"{complaint} {suggestion} {help}";
    }
}
