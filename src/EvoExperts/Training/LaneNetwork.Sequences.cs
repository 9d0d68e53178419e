namespace EvoExperts.Training;

// What a network remembers of one sequence, so that it can go on after samples of others: the steps since the sequence began,
// the states that its delayed links can still reach, and its beliefs about whose turn it is.
internal sealed partial class LaneNetwork
{
    private int MemoryLength =>
        (memory.History is { } history ? 1 + history.Longest.Sum(read => read.Delay * CopiesOf(read)) : 0)
        + (BeliefCount * Trials);

    private int BeliefCount => Genome.IsSwitching ? MarkovOperation.Count : 0;

    public float[] SaveMemory()
    {
        float[] saved = new float[MemoryLength];
        CopyMemory(saved, intoKernel: false);
        return saved;
    }

    /// <summary>A memory that is empty, or of another genome, leaves it with none.</summary>
    public void RestoreMemory(float[] saved)
    {
        if (saved.Length != MemoryLength)
        {
            Forget();
            return;
        }

        ClearHistory();
        CopyMemory(saved, intoKernel: true);
    }

    // Inputs are the same in all lanes.
    private int CopiesOf(TapRead read) =>
        memory.History!.KeptSlots[read.Place - 1] < memory.Program.FirstTap ? 1 : Trials;

    // The ring starts again, so that BPTT never runs steps of another sequence.
    private unsafe void ClearHistory()
    {
        for (int pass = 0; pass < passes.Length; pass++)
            new Span<float>(memory.Start(Region.History, pass), memory.Length(Region.History) * width).Clear();
        GC.KeepAlive(memory);
    }

    private void CopyMemory(float[] saved, bool intoKernel)
    {
        int next = 0;
        void Copy(Region region, int index, int copies)
        {
            if (intoKernel)
            {
                for (int lane = 0; lane < Trials; lane++)
                    At(region, index, lane) = saved[next + (lane % copies)];
            }
            else
            {
                for (int lane = 0; lane < copies; lane++)
                    saved[next + lane] = At(region, index, lane);
            }

            next += copies;
        }

        if (memory.History is { } history)
        {
            int frame = (int)At(Region.History, 0, lane: 0);
            Copy(Region.History, history.StartOf(frame), copies: 1);
            foreach (TapRead read in history.Longest)
            {
                for (int ago = 1; ago <= read.Delay; ago++)
                    Copy(
                        Region.History,
                        history.StartOf((frame - ago + history.Frames) % history.Frames) + read.Place,
                        CopiesOf(read)
                    );
            }
        }

        for (int member = 0; member < BeliefCount; member++)
            Copy(Region.Traces, MarkovOperation.FirstWeight + member, Trials);
        GC.KeepAlive(memory);
    }
}
