using EvoExperts.Evolution;
using EvoExperts.Runs;
using Spectre.Console;

namespace EvoExperts.Cli;

/// <summary>A live status line on a terminal. In a log, plain lines that grow rarer as the search grows longer.</summary>
internal sealed class ProgressView(Terminal terminal, Run run, TimeSpan? allowed)
{
    private StatusContext? status;
    private IAnsiConsole? console;
    private TimeSpan nextLine;

    public T While<T>(Func<T> search)
    {
        if (!terminal.IsLive)
            return search();
        console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(terminal.Log) });
        return console.Status().Start("Scoring the founders", context =>
        {
            status = context;
            return search();
        });
    }

    public void Show(SearchProgress progress)
    {
        if (progress.Elapsed < nextLine)
            return;
        nextLine = progress.Elapsed + TimeSpan.FromSeconds(status is not null ? 0.1 : Math.Clamp(progress.Elapsed.TotalSeconds / 5, 1, 300));
        Population population = progress.Population;
        string line = $"{Clock(progress.Elapsed)}{(allowed is { } time ? "/" + Clock(time) : "")}  generation {progress.Generation}  best {Words.Number(progress.BestFitness)}"
            + $"  median {Words.Number(population.MedianFitness)}  {Words.Count(progress.Champion.ParameterCount, "parameter")}  {population.SpeciesCount} species"
            + (population.Failures > 0 ? $"  {Words.Number(population.Failures)} failed" : "")
            + (RunStory.WorkerShares(run, population.Evaluations) is { } shares ? $"  workers: {shares}" : "");
        if (status is null)
            terminal.Notice(line);
        else
            status.Status(Markup.Escape(Words.Printable(line)));
    }

    public void Notice(string text)
    {
        if (console is null)
            terminal.Notice(text);
        else
            console.WriteLine(Words.Printable(text));
    }

    private static string Clock(TimeSpan time) => time.TotalHours >= 1 ? $"{(int)time.TotalHours}:{time:mm\\:ss}" : $"{time:m\\:ss}";
}
