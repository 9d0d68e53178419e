using System.CommandLine;

namespace EvoExperts.Cli;

/// <summary>One command, named after its class. Its fields declare its <see cref="Flags"/>.</summary>
internal abstract class Verb(Flags flags)
{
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

    protected Terminal Terminal { get; private set; } = new(TextWriter.Null, TextWriter.Null);

    /// <summary>The defaults, with what the library has to say sent to the terminal.</summary>
    protected SearchOptions Options => new() { Log = Terminal.Notice };

    protected abstract string Help { get; }

    protected int ExitCode { get; set; }

    public Command Bind(Terminal terminal)
    {
        Terminal = terminal;
        string name = Words.Kebab(GetType().Name[..^nameof(Verb).Length]);
        return flags.Bind(new Command(name, Help), () =>
        {
            Execute();
            return ExitCode;
        });
    }

    /// <summary>A file to write, unless it is one that makes up a run.</summary>
    protected static string Destination(string path)
    {
        if (IsPartOfARun(path))
            throw new InputException($"{path}: this file is part of a run, and is never overwritten. Name another.");
        return path;
    }

    protected abstract void Execute();

    /// <summary>Where no path is given, a person gets the page under runs, and a program none.</summary>
    protected void WritePage(string? path, string usualName, bool isForAProgram, Func<string> page)
    {
        if (path is null && isForAProgram)
            return;

        path ??= Path.Combine("runs", usualName);
        Files.Replace(Destination(path), page());
        Terminal.Notice($"The figures are in {path}.");
    }

    private static bool IsPartOfARun(string path)
    {
        if (!FilesOfARun.Contains(Path.GetFileName(path)))
            return false;

        string folder = Path.GetDirectoryName(path) ?? "";
        return File.Exists(Path.Combine(folder, StoreOfARun));
    }
}
