using EvoExperts.Evolution;
using Spectre.Console;

namespace EvoExperts.Cli;

/// <summary>
/// A live status line on a terminal. In a log, plain lines that grow rarer as the search grows longer.
/// </summary>
internal sealed class ProgressView(Terminal terminal) : IProgress<SearchProgress>
{
    private const double LivePauseSeconds = 0.1;

    // In a log, the pause after a line is the time so far over this divisor, within the two limits.
    private const double LogPauseDivisor = 5;
    private const double ShortestLogPauseSeconds = 1;
    private const double LongestLogPauseSeconds = 300;

    private StatusContext? status;
    private IAnsiConsole? console;
    private TimeSpan nextLine;

    public T While<T>(Func<T> search)
    {
        if (!terminal.IsLive)
            return search();

        console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(terminal.Log) });
        return console.Status().Start("Scoring the founders", SearchWithStatus);

        T SearchWithStatus(StatusContext context)
        {
            status = context;
            return search();
        }
    }

    public void Report(SearchProgress progress)
    {
        if (progress.Elapsed < nextLine)
            return;
        nextLine = progress.Elapsed + TimeSpan.FromSeconds(PauseSeconds(progress.Elapsed));

        string line = progress.ToString();
        if (status is null)
            terminal.Notice(line);
        else
            status.Status(Markup.Escape(line));
    }

    public void Notice(string text)
    {
        if (console is null)
            terminal.Notice(text);
        else
            console.WriteLine(Words.Printable(text));
    }

    private double PauseSeconds(TimeSpan elapsed)
    {
        if (status is not null)
            return LivePauseSeconds;
        return Math.Clamp(elapsed.TotalSeconds / LogPauseDivisor, ShortestLogPauseSeconds, LongestLogPauseSeconds);
    }
}
