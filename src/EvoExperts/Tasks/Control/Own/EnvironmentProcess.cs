using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace EvoExperts.Tasks;

/// <summary>A running command, which answers each line of JSON with one. Once it has failed, it is ended with its children.</summary>
internal sealed class EnvironmentProcess : IDisposable
{
    private const int LinesKept = 8;
    private const int MostLettersKept = 200;
    private const int MostBytesOfAnErrorLine = 4096;
    private const int MostMegabytesOfAnAnswer = 16;

    // Where steps are slow, a line may take this many times as long as the slowest before it.
    private const int SlownessAllowed = 4;

    private static readonly TimeSpan TimeToExit = TimeSpan.FromSeconds(1);

    // A stopped search waits this long for an answer, after which the process can serve again.
    private static readonly TimeSpan TimeToFinishALine = TimeSpan.FromMilliseconds(200);

    private readonly string flag;
    private readonly ProcessFamily family;
    private readonly BoundedLines answers;
    private readonly Thread errorReader;
    private readonly Timer watchdog;
    private readonly Queue<string> lastLines = [];
    private TimeSpan patience;
    private long askedAt;
    private volatile bool owesAnAnswer;
    private volatile bool hasHung;

    /// <param name="launch">Starts it. Its first line is then awaited.</param>
    /// <param name="patience">How long it may take over any line.</param>
    /// <param name="onErrorLine">Takes what it prints on stderr.</param>
    public EnvironmentProcess(EnvironmentLaunch launch, TimeSpan patience, Action<string> onErrorLine)
    {
        this.patience = patience;
        flag = launch.Flag;
        family = Start(launch);
        answers = new BoundedLines(Process.StandardOutput.BaseStream, MostMegabytesOfAnAnswer << 20);
        errorReader = new Thread(() => ReadErrors(onErrorLine)) { IsBackground = true };
        errorReader.Start();
        watchdog = new Timer(_ => GiveUp());

        // A child that outlives it would hold its stdout open, and so hide its end.
        Process.Exited += (_, _) => family.Kill();
        Process.EnableRaisingEvents = true;
        Await();
    }

    /// <summary>Whether it can take a request.</summary>
    public bool IsReady => !owesAnAnswer && !hasHung && !Process.HasExited;

    private Process Process => family.First;

    public void Send(string request)
    {
        Await();
        try
        {
            Process.StandardInput.Write(request + "\n");
        }
        catch (IOException)
        {
            // It has ended, which the missing answer will show.
        }
    }

    /// <summary>The answer to the last request, or else the first line.</summary>
    public T Receive<T>(Func<JsonField, T> read, CancellationToken stop)
    {
        string? line = NextLine(stop);
        if (line is null)
        {
            stop.ThrowIfCancellationRequested();
            throw Failure(cause: null);
        }

        if (answers.WasCut)
            throw Failure($"printed a line of over {MostMegabytesOfAnAnswer} MB");

        try
        {
            T result = read(JsonField.Parse(line));
            owesAnAnswer = false;
            return result;
        }
        catch (InputException error)
        {
            Keep(line);
            throw Failure($"printed something that the protocol does not allow: {error.Message.TrimEnd('.')}");
        }
    }

    /// <summary>Tells it that no more requests will come. One that is still at work has nothing to save.</summary>
    public void Dismiss()
    {
        try
        {
            Process.StandardInput.Close();
        }
        catch (IOException)
        {
            // It has gone already.
        }

        if (owesAnAnswer)
            family.Kill();
    }

    public void Dispose()
    {
        End();
        watchdog.Dispose();
        Process.Dispose();
    }

    private static ProcessFamily Start(EnvironmentLaunch launch)
    {
        ProcessStartInfo start = launch.StartInfo();
        start.RedirectStandardInput = true;
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        start.StandardInputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        try
        {
            return new ProcessFamily(start);
        }
        catch (Win32Exception error)
        {
            string cause = new Win32Exception(error.NativeErrorCode).Message.TrimEnd('.');
            throw new InputException(
                $"{launch.Flag}: {Words.Quote(start.FileName)} cannot be started ({cause}).{launch.Remedy}",
                error
            );
        }
    }

    private void Await()
    {
        owesAnAnswer = true;
        askedAt = Stopwatch.GetTimestamp();
        watchdog.Change(patience, Timeout.InfiniteTimeSpan);
    }

    private string? NextLine(CancellationToken stop)
    {
        try
        {
            using CancellationTokenRegistration hurry = stop.Register(Hurry);
            return answers.Next();
        }
        catch (IOException)
        {
            return null;
        }
        finally
        {
            watchdog.Change(Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
            TimeSpan allowed = SlownessAllowed * Stopwatch.GetElapsedTime(askedAt);
            if (allowed > patience && !hasHung)
                patience = allowed;
        }
    }

    private void Hurry() => watchdog.Change(TimeToFinishALine, Timeout.InfiniteTimeSpan);

    private void GiveUp()
    {
        hasHung = true;
        family.Kill();
    }

    private void ReadErrors(Action<string> onErrorLine)
    {
        try
        {
            var lines = new BoundedLines(Process.StandardError.BaseStream, MostBytesOfAnErrorLine);
            while (lines.Next() is { } line)
            {
                Keep(line);
                onErrorLine(line);
            }
        }
        catch (Exception error) when (error is IOException or InvalidOperationException)
        {
            // The process has been disposed of.
        }
    }

    private void End()
    {
        Dismiss();
        Process.WaitForExit(TimeToExit);
        family.Kill();
        Process.WaitForExit(TimeToExit);
        errorReader.Join(TimeToExit);
    }

    private void Keep(string line)
    {
        lock (lastLines)
        {
            lastLines.Enqueue(line.Length > MostLettersKept ? line[..MostLettersKept] + "..." : line);
            if (lastLines.Count > LinesKept)
                lastLines.Dequeue();
        }
    }

    private EnvironmentFailedException Failure(string? cause)
    {
        // One that has closed its stdout is about to end by itself, with its own exit code and last words.
        if (cause is null)
            Process.WaitForExit(TimeToExit);

        End();
        cause ??= hasHung
            ? $"gave no answer for {Words.Number(patience.TotalSeconds)} s. It must flush each line"
            : $"ended without an answer, with exit code {Process.ExitCode}";
        lock (lastLines)
        {
            string lines = lastLines.Count == 0 ? "" : $" Its last lines: {string.Join(" | ", lastLines)}";
            return new EnvironmentFailedException($"{flag}: the environment {cause}.{lines}");
        }
    }
}
