using System.Diagnostics;

namespace EvoExperts.Tasks;

/// <summary>How an environment's process is started. It comes from the user each time, and never from a file or a peer.</summary>
internal abstract record EnvironmentLaunch
{
    /// <summary>By which the user named it.</summary>
    public abstract string Flag { get; }

    /// <summary>What a run records of it, to be shown and compared.</summary>
    public abstract string Description { get; }

    /// <summary>What to do if it cannot be started, after a blank.</summary>
    public virtual string Remedy => "";

    public abstract ProcessStartInfo StartInfo();
}

/// <summary>A command for the system's shell.</summary>
internal sealed record ShellLaunch(string Command) : EnvironmentLaunch
{
    /// <summary>A command may hold secrets, so a run keeps nothing of it.</summary>
    public const string AnyCommand = "a command";

    public override string Flag => "--env";

    public override string Description => AnyCommand;

    // Without /d, whatever the registry has cmd run first could print into the protocol.
    public override ProcessStartInfo StartInfo() =>
        OperatingSystem.IsWindows()
            ? new ProcessStartInfo("cmd.exe", $"/d /s /c \"{Command}\"")
            : new ProcessStartInfo("/bin/sh", ["-c", Command]);
}

/// <summary>A Gymnasium environment, served by the adapter that this assembly holds.</summary>
/// <param name="Name">As gymnasium.make takes it.</param>
/// <param name="Arguments">Each KEY=VALUE.</param>
/// <param name="Python">Null for the one on the path.</param>
internal sealed record GymLaunch(string Name, IReadOnlyList<string> Arguments, string? Python) : EnvironmentLaunch
{
    private const string Adapter = "gym_adapter.py";

    // The adapter travels in a variable, so that no file is needed.
    private const string SourceVariable = "EVOEXPERTS_ADAPTER";
    private const string Loader = $"import os; exec(compile(os.environ.pop('{SourceVariable}'), '{Adapter}', 'exec'))";

    // Each process has one core, so a library that starts threads for all would only be in the others' way.
    private static readonly string[] ThreadVariables = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"];

    /// <summary>The file in which it is to record its one episode.</summary>
    public string? Video { get; init; }

    public override string Flag => "--gym";

    public override string Description => string.Join(' ', [Name, .. Arguments.Order(StringComparer.Ordinal)]);

    public override string Remedy => " Name a Python that has Gymnasium with --python.";

    public static GymLaunch Checked(string name, IReadOnlyList<string> arguments, string? python)
    {
        if (name.Length == 0 || name.StartsWith('-') || name.Any(char.IsWhiteSpace))
            throw new InputException(
                $"--gym: {Words.Quote(name)} is not one name. Give each argument with --gym-arg KEY=VALUE."
            );
        if (python?.Length == 0)
            throw new InputException("--python: the path is empty.");
        if (arguments.FirstOrDefault(given => given.StartsWith('-') || given.IndexOf('=') < 1) is { } malformed)
            throw new InputException($"--gym-arg: {Words.Quote(malformed)} is not of the form KEY=VALUE.");
        if (arguments.CountBy(given => given.Split('=')[0]).FirstOrDefault(key => key.Value > 1).Key is { } repeated)
            throw new InputException($"--gym-arg: {Words.Quote(repeated)} is given twice.");

        return new GymLaunch(name, arguments, python);
    }

    public override ProcessStartInfo StartInfo()
    {
        string python = Python ?? (OperatingSystem.IsWindows() ? "python" : "python3");
        string[] recording = Video is null ? [] : [$"--video={Video}"];
        var start = new ProcessStartInfo(python, ["-c", Loader, .. recording, Name, .. Arguments]);

        using var source = new StreamReader(typeof(GymLaunch).Assembly.GetManifestResourceStream(Adapter)!);
        start.Environment[SourceVariable] = source.ReadToEnd();
        foreach (string variable in ThreadVariables)
            start.Environment.TryAdd(variable, "1");
        return start;
    }
}
