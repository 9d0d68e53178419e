using System.Diagnostics;
using System.Text;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Testing;

internal sealed record Outcome(int Code, string Output, string Log)
{
    public Outcome Succeeded() =>
        Code == 0 ? this : throw new InvalidOperationException($"Exit code {Code}: {Log}{Output}");

    public JObject Json() => JObject.Parse(Succeeded().Output);
}

/// <summary>The command-line tool as a process of its own.</summary>
internal static class Tool
{
    public static string Dotnet => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    public static string Assembly => Path.Combine(AppContext.BaseDirectory, "EvoExperts.Cli.dll");

    public static Outcome Run(params string[] arguments) => RunProgram(Dotnet, [Assembly, .. arguments]);

    public static JObject Json(params string[] arguments) => Run([.. arguments, "--json"]).Json();

    public static Outcome RunProgram(string program, params string[] arguments)
    {
        using Process process = Start(program, arguments);
        Task<string> log = Task.Factory.StartNew(
            process.StandardError.ReadToEnd,
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new Outcome(process.ExitCode, output, log.Result);
    }

    public static Process Start(string program, string[] arguments) =>
        Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
}

/// <summary>The tool running beside its caller, which ends it at the latest when it is disposed.</summary>
internal sealed class Background : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);
    private readonly StringBuilder output = new();
    private readonly StringBuilder log = new();
    private readonly Thread[] readers;

    public Background(params string[] arguments)
    {
        Process = Tool.Start(Tool.Dotnet, [Tool.Assembly, .. arguments]);
        readers = [Collect(Process.StandardOutput, output), Collect(Process.StandardError, log)];
    }

    public Process Process { get; }

    public string Log => Text(log);

    public static void WaitUntil(Func<bool> condition, Func<string> complaint)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(10))
        {
            if (clock.Elapsed > Patience)
                throw new TimeoutException(complaint());
        }
    }

    public void WaitFor(string words)
    {
        WaitUntil(
            () => !readers[1].IsAlive || Log.Contains(words, StringComparison.Ordinal),
            () => $"No '{words}' in: {Log}"
        );
        if (!Log.Contains(words, StringComparison.Ordinal))
            throw new InvalidOperationException($"It ended without '{words}': {Log}");
    }

    public Outcome Finish()
    {
        WaitUntil(() => Process.HasExited, () => $"It did not end: {Log}");
        Array.ForEach(readers, reader => reader.Join());
        return new Outcome(Process.ExitCode, Text(output), Log);
    }

    /// <summary>Sends a POSIX signal, such as TERM.</summary>
    public void Signal(string name) => Tool.RunProgram("sh", "-c", $"kill -{name} {Process.Id}").Succeeded();

    /// <summary>The working set in bytes, or 0 once the process has ended.</summary>
    public long Memory(bool peak)
    {
        try
        {
            Process.Refresh();
            return peak ? Process.PeakWorkingSet64 : Process.WorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }

    public void Kill()
    {
        Process.Kill();
        Finish();
    }

    public void Dispose()
    {
        Kill();
        Process.Dispose();
    }

    private static string Text(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }

    private static Thread Collect(StreamReader stream, StringBuilder text)
    {
        var reader = new Thread(() =>
        {
            while (stream.ReadLine() is { } line)
            {
                lock (text)
                    text.AppendLine(line);
            }
        });
        reader.Start();
        return reader;
    }
}
