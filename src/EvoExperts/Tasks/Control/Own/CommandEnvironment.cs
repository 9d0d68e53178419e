using System.Collections.Concurrent;
using EvoExperts.Data;

namespace EvoExperts.Tasks;

/// <summary>The command that the user named with --env. It is started once for each thread that needs it.</summary>
/// <param name="command">For the system's shell. It is never stored.</param>
/// <param name="onErrorLine">Takes what it prints on stderr.</param>
internal sealed class CommandEnvironment(string command, Action<string> onErrorLine) : IDisposable
{
    public const string Name = "environment";

    private const double LargestBound = 1e30;

    private readonly ConcurrentBag<EnvironmentProcess> all = [];
    private readonly ConcurrentBag<EnvironmentProcess> idle = [];

    /// <summary>How long it may take over any line.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(30);

    public ControlTask Task
    {
        get
        {
            if (field is null)
            {
                (EnvironmentProcess process, field) = Start();
                idle.Add(process);
            }

            return field;
        }
    }

    public void Dispose()
    {
        while (all.TryTake(out EnvironmentProcess? process))
            process.Dispose();
    }

    private static Extent[] ReadBounds(JsonField greeting)
    {
        double[] Ends(string key) => [.. greeting[key].Items().Select(end => end.Number(-LargestBound, LargestBound))];

        Extent[] bounds = [.. Ends("low").Zip(Ends("high"), (low, high) => new Extent(low, high))];
        bool arePairs = Ends("low").Length == Ends("high").Length && bounds.Length is > 0 and <= Limits.Classes;
        if (!arePairs || bounds.Any(pair => pair.Width <= 0))
            throw greeting.Error(
                $"'low' and 'high' need 1 to {Limits.Classes} numbers each, and each low below its high."
            );
        return bounds;
    }

    private (EnvironmentProcess Process, ControlTask Task) Start()
    {
        var process = new EnvironmentProcess(command, Patience, onErrorLine);
        all.Add(process);
        return (process, process.Ask(request: null, ReadGreeting));
    }

    private ControlTask ReadGreeting(JsonField greeting)
    {
        int observations = (int)greeting["observations"].Whole(1, Limits.Columns);
        string[] names = [.. Enumerable.Range(1, observations).Select(number => $"x{number}")];
        bool isContinuous = greeting.Optional("low") is not null;
        int mostSteps = (int)greeting["maxSteps"].Whole(1, Limits.Steps);
        return new ControlTask(Name, names, mostSteps, Open)
        {
            Choices = isContinuous ? 0 : (int)greeting["actions"].Whole(2, Limits.Classes),
            Bounds = isContinuous ? ReadBounds(greeting) : [],
            Effort = ControlEffort.Remote(mostSteps),
        };
    }

    private ProcessEnvironments Open()
    {
        EnvironmentProcess process = TakeIdle() ?? Start().Process;
        return new ProcessEnvironments(Task, process, onLeaving: () => idle.Add(process));
    }

    private EnvironmentProcess? TakeIdle()
    {
        while (idle.TryTake(out EnvironmentProcess? process))
        {
            if (!process.HasExited)
                return process;
        }

        return null;
    }
}
