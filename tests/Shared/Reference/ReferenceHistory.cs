namespace EvoExperts.Training;

/// <summary>The twin's memory: every step so far, and the error signal that each is still owed.</summary>
internal sealed class ReferenceHistory(Topology topology)
{
    private readonly List<Step> steps = [];
    private int sequenceStart;

    /// <summary>The number of the step to come. BPTT may reach steps before 0, at which nothing happened.</summary>
    public int Now => steps.Count;

    public void Forget() => sequenceStart = Now;

    public void Remember(double[] state) => steps.Add(new Step([.. state], new double[state.Length], sequenceStart));

    public double[] InputsAt(int step) => [.. topology.Inputs.Select(input => step < 0 ? 0 : steps[step].State[input])];

    public void Recall(int step, double[] state)
    {
        foreach (int source in topology.TapSources)
        {
            Tap tap = topology.TapOf(source);
            double earlier = Earlier(step, tap)?.State[tap.Neuron] ?? 0;
            state[source] = Math.Clamp(earlier, -History.Bound, History.Bound);
        }
    }

    public void PassBack(int step, double[] errorSignal, double rate)
    {
        foreach (int source in topology.TapSources)
        {
            Tap tap = topology.TapOf(source);
            if (Earlier(step, tap) is { } earlier && Math.Abs(earlier.State[tap.Neuron]) < History.Bound)
                earlier.Owed[tap.Neuron] += rate * errorSignal[source];
        }
    }

    /// <summary>The latest first; none unless BPTT is due.</summary>
    public IEnumerable<int> StepsToUnroll()
    {
        int depth = Now % History.BpttInterval == 0 ? History.BpttDepthOf(topology) : 0;
        return Enumerable.Range(Now - depth, depth).Reverse();
    }

    public double[] TakeOwed(int step, double rate)
    {
        double[] owed = step < 0 ? new double[topology.SourceCount] : steps[step].Owed;
        double most = rate * History.MostErrorSignal;
        double[] taken = [.. owed.Select(errorSignal => Math.Clamp(errorSignal, -most, most))];
        Array.Clear(owed);
        return taken;
    }

    /// <summary>Null if the tap reaches back beyond the start of the step's sequence.</summary>
    private Step? Earlier(int step, Tap tap)
    {
        int start = step == Now ? sequenceStart : steps.ElementAtOrDefault(step)?.SequenceStart ?? 0;
        return step - tap.Delay >= start ? steps[step - tap.Delay] : null;
    }

    private sealed record Step(double[] State, double[] Owed, int SequenceStart);
}
