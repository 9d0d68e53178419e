using System.Runtime.CompilerServices;

namespace EvoExperts.Training;

/// <summary>
/// Gives whole bundles of a table's rows to a <see cref="BundleKernel{TRow, TWide}"/>, and all else to the kernel for one row.
/// Each has the weights in its own order, so they are handed over when the other's turn comes.
/// </summary>
internal sealed unsafe class BundledPass<TRow, TWide>(KernelMemory memory, int pass) : ILanePass
    where TRow : unmanaged, ILanes<TRow>
    where TWide : unmanaged, ILanes<TWide>
{
    private readonly LaneKernel<TRow> single = new(memory, pass);

    // A model that predicts row by row never needs it.
    private BundleKernel<TRow, TWide>? bundles;
    private bool bundlesHaveTheWeights;

    private LaneKernel<TRow> Single
    {
        get
        {
            if (bundlesHaveTheWeights)
                bundles!.ReturnWeights();
            bundlesHaveTheWeights = false;
            return single;
        }
    }

    private BundleKernel<TRow, TWide> Bundles
    {
        get
        {
            bundles ??= new BundleKernel<TRow, TWide>(memory, pass);
            if (bundlesHaveTheWeights)
                return bundles;

            single.ApplyPendingUpdate();
            bundles.TakeWeights();
            bundlesHaveTheWeights = true;
            return bundles;
        }
    }

    public Span<float> Weights => Single.Weights;

    public void Learn(in Batch batch, float rate, bool scored)
    {
        int bundled = BundledRowsOf(batch);
        if (bundled > 0)
            Bundles.Learn(batch, bundled, rate, scored);
        if (bundled < batch.Count)
            Single.Learn(batch, rate, scored, first: bundled);
    }

    /// <summary>With the same bits as one row at a time gives.</summary>
    public void PredictRows(in Batch batch, Span<float> outputs)
    {
        int bundled = BundledRowsOf(batch);
        fixed (float* all = outputs)
        {
            if (bundled > 0)
                Bundles.Predict(batch, bundled, all);
        }

        if (bundled < batch.Count)
            Single.PredictRows(batch, outputs, first: bundled);
    }

    public void Predict(in Batch batch, bool scored) => Single.Predict(batch, scored);

    public void Peek(in Batch batch) => Single.Peek(batch);

    public void Forget(int lane) => single.Forget(lane);

    public void Consider(in Batch batch) => Single.Consider(batch);

    public void Credit(ReadOnlySpan<float> byOutput, Span<float> eligibility, float kept) =>
        Single.Credit(byOutput, eligibility, kept);

    public void Reinforce(ReadOnlySpan<float> eligibility, ReadOnlySpan<float> factors) =>
        Single.Reinforce(eligibility, factors);

    public void ApplyPendingUpdate() => single.ApplyPendingUpdate();

    public ref float At(Region region, int index, int lane) => ref single.At(region, index, lane);

    [MethodImpl(Jit.Inline)]
    private static int BundledRowsOf(in Batch batch) => batch.Rows.Length / BundleInputs.Rows * BundleInputs.Rows;
}
