using System.Collections.Concurrent;

namespace EvoExperts.Tasks;

/// <summary>The environment that the user named with --env or --gym. It keeps its processes, and starts them as they are needed.</summary>
/// <param name="launch">Starts one.</param>
/// <param name="onErrorLine">Takes what they print on stderr.</param>
internal sealed class CommandEnvironment(EnvironmentLaunch launch, Action<string> onErrorLine) : IDisposable
{
    public const string Name = "environment";

    private const int MostLinesRemembered = 200;

    private readonly ConcurrentDictionary<string, int> firstToSay = [];
    private readonly ConcurrentDictionary<EnvironmentProcess, bool> all = [];
    private readonly ConcurrentBag<EnvironmentProcess> idle = [];
    private int processesStarted;

    public EnvironmentLaunch Launch => launch;

    public Action<string> OnErrorLine => onErrorLine;

    /// <summary>How long it may take over any line.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>So many share the slots of <see cref="ControlTask.OpenSlots"/>, up to one for each.</summary>
    public int Processes { get; init; } = 1;

    public ControlTask Task => field ??= Greet();

    public void Dispose()
    {
        // They take their time to end side by side.
        foreach (EnvironmentProcess process in all.Keys)
            process.Dismiss();
        foreach (EnvironmentProcess process in all.Keys)
            Discard(process);
    }

    public ProcessSlots OpenSlots(int processes) => new(Task, stop => Take(processes, stop), GiveBack);

    private ControlTask Greet()
    {
        int processes = Math.Min(Processes, EnvironmentSlots.Count);
        (EnvironmentProcess Process, ControlTask Task)[] started = Start(processes, CancellationToken.None);
        foreach ((EnvironmentProcess process, _) in started)
            idle.Add(process);

        ControlTask task = started[0].Task;
        return task with
        {
            Open = () => new SlotLanes(OpenSlots(processes: 1), task.FirstChoice),
            OpenSlots = () => OpenSlots(processes),
        };
    }

    private (EnvironmentProcess Process, ControlTask Task)[] Start(int count, CancellationToken stop)
    {
        // All are started before any is awaited, since each may take seconds to load.
        EnvironmentProcess[] processes = [.. Enumerable.Range(0, count).Select(_ => StartOne())];
        string name = (launch as GymLaunch)?.Name ?? Name;
        return [.. processes.Select(process => (process, process.Receive(line => Greeting.Read(line, name), stop)))];
    }

    private EnvironmentProcess StartOne()
    {
        int number = Interlocked.Increment(ref processesStarted);
        var process = new EnvironmentProcess(launch, Patience, line => PassOn(line, number));
        all[process] = true;
        return process;
    }

    // Each process gives the same warnings as it starts, and once is enough.
    private void PassOn(string line, int process)
    {
        int speaker =
            firstToSay.Count < MostLinesRemembered
                ? firstToSay.GetOrAdd(line, process)
                : firstToSay.GetValueOrDefault(line, process);
        if (speaker == process)
            onErrorLine(line);
    }

    private EnvironmentProcess[] Take(int count, CancellationToken stop)
    {
        List<EnvironmentProcess> taken = [];
        while (taken.Count < count && idle.TryTake(out EnvironmentProcess? process))
        {
            if (process.IsReady)
                taken.Add(process);
            else
                Discard(process);
        }

        return [.. taken, .. Start(count - taken.Count, stop).Select(started => started.Process)];
    }

    private void GiveBack(EnvironmentProcess process) => idle.Add(process);

    private void Discard(EnvironmentProcess process)
    {
        if (all.TryRemove(process, out _))
            process.Dispose();
    }
}
