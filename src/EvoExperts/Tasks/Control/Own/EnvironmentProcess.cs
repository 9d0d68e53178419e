using System.Diagnostics;
using System.Text;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Tasks;

/// <summary>A running command, which answers each line of JSON with one. Once it has failed, it is ended.</summary>
internal sealed class EnvironmentProcess : IDisposable
{
    private const int LinesKept = 8;
    private const int MostLettersOfALine = 200;

    private static readonly TimeSpan TimeToExit = TimeSpan.FromSeconds(1);

    private readonly Process process;
    private readonly TimeSpan patience;
    private readonly Timer watchdog;
    private readonly Queue<string> lastLines = [];
    private volatile bool hasHung;

    public EnvironmentProcess(string command, TimeSpan patience, Action<string> onErrorLine)
    {
        this.patience = patience;
        ProcessStartInfo start = OperatingSystem.IsWindows()
            ? new ProcessStartInfo("cmd.exe", $"/s /c \"{command}\"")
            : new ProcessStartInfo("/bin/sh", ["-c", command]);
        start.RedirectStandardInput = true;
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        start.StandardInputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

        process = Process.Start(start)!;
        process.ErrorDataReceived += (_, line) =>
        {
            if (line.Data is null)
                return;

            Keep(line.Data);
            onErrorLine(line.Data);
        };
        process.BeginErrorReadLine();
        watchdog = new Timer(_ => GiveUp());
    }

    public bool HasExited => process.HasExited;

    /// <summary>Without a request, it reads the first line.</summary>
    public T Ask<T>(JObject? request, Func<JsonField, T> read)
    {
        string line = Exchange(request) ?? throw Failure(cause: null);
        try
        {
            return read(JsonField.Parse(line));
        }
        catch (InputException error)
        {
            Keep(line);
            throw Failure($"printed something that the protocol does not allow: {error.Message.TrimEnd('.')}");
        }
    }

    public void Dispose()
    {
        watchdog.Dispose();
        End();
        process.Dispose();
    }

    private string? Exchange(JObject? request)
    {
        watchdog.Change(patience, Timeout.InfiniteTimeSpan);
        try
        {
            if (request is not null)
                process.StandardInput.Write(request.ToString(Formatting.None) + "\n");
            return process.StandardOutput.ReadLine();
        }
        catch (IOException)
        {
            return null;
        }
        finally
        {
            watchdog.Change(Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }
    }

    private void GiveUp()
    {
        hasHung = true;
        process.Kill(entireProcessTree: true);
    }

    private void End()
    {
        try
        {
            process.StandardInput.Close();
        }
        catch (IOException)
        {
            // It has gone already.
        }

        if (!process.WaitForExit(TimeToExit))
            process.Kill(entireProcessTree: true);

        // Only this wait also takes in the last of its stderr.
        Task.WaitAny([process.WaitForExitAsync()], TimeToExit);
    }

    private void Keep(string line)
    {
        lock (lastLines)
        {
            lastLines.Enqueue(line.Length > MostLettersOfALine ? line[..MostLettersOfALine] + "..." : line);
            if (lastLines.Count > LinesKept)
                lastLines.Dequeue();
        }
    }

    private EnvironmentFailedException Failure(string? cause)
    {
        End();
        cause ??= hasHung
            ? $"gave no answer for {Words.Number(patience.TotalSeconds)} s. It must flush each line"
            : $"ended without an answer, with exit code {process.ExitCode}";
        lock (lastLines)
        {
            string lines = lastLines.Count == 0 ? "" : $" Its last lines: {string.Join(" | ", lastLines)}";
            return new EnvironmentFailedException($"--env: the environment {cause}.{lines}");
        }
    }
}
