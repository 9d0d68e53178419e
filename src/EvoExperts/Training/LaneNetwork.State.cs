namespace EvoExperts.Training;

// What each trial keeps besides its weights: how that starts, and how it is saved and restored.
internal sealed partial class LaneNetwork
{
    private static readonly Region[] LearnerRegions =
    [
        Region.Generator,
        Region.Traces,
        Region.Adaptation,
        Region.History,
    ];

    private Operation MarkovOperation => memory.Program.Operations[memory.Program.MarkovOperation!.Value];

    /// <summary>All that learning depends on besides the weights: generators, traces, per-neuron rates and memory.</summary>
    public float[] SaveLearner() => [.. LearnerCells().Select(cell => At(cell.Region, cell.Index, cell.Lane))];

    public void RestoreLearner(float[] saved, long stepsLearned)
    {
        if (saved.Length != LearnerCells().Count())
            throw new InputException("the saved learning state does not fit its genome.");

        foreach (var (cell, value) in LearnerCells().Zip(saved))
            At(cell.Region, cell.Index, cell.Lane) = value;
        memory.StepsLearned = stepsLearned;
        if (memory.History is { } history && !AgreeOnAFrame(history))
            throw new InputException("the saved memory does not fit its genome.");
    }

    /// <summary>Of its group under the markov rule.</summary>
    public MarkovChain ChainOf(int lane)
    {
        Operation group = MarkovOperation;
        float[] traces = new float[MarkovChain.TraceCount(group.Count)];
        for (int at = 0; at < traces.Length; at++)
            traces[at] = At(Region.Traces, group.FirstWeight + at, lane);
        return MarkovChain.OfTraces(traces, group.Count);
    }

    public void SetChain(int lane, MarkovChain chain)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(chain.Members, MarkovOperation.Count);
        foreach ((int at, float trace) in chain.Traces.Index())
            At(Region.Traces, MarkovOperation.FirstWeight + at, lane) = trace;
    }

    // The kernel takes the next frame's number for a pointer.
    private bool AgreeOnAFrame(History history)
    {
        float frame = At(Region.History, 0, lane: 0);
        bool isAFrame = float.IsInteger(frame) && frame >= 0 && frame < history.Frames;
        return isAFrame && Enumerable.Range(0, Trials).All(lane => At(Region.History, 0, lane) == frame);
    }

    private IEnumerable<(Region Region, int Index, int Lane)> LearnerCells() =>
        from region in LearnerRegions
        from index in Enumerable.Range(0, memory.Length(region))
        from lane in Enumerable.Range(0, Trials)
        select (region, index, lane);

    private void StartLearner(int lane, long seed)
    {
        uint generator = StartingWeights.SelectionSeed(seed, lane);
        At(Region.Generator, 0, lane) = BitConverter.UInt32BitsToSingle(generator);

        for (int pace = 0; pace < memory.Length(Region.Adaptation); pace += KernelMemory.VectorsPerAdaptation)
            At(Region.Adaptation, pace, lane) = 1;

        foreach ((int at, float trace) in memory.Program.FirstTraces.Index())
            At(Region.Traces, at, lane) = trace;
    }
}
