using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EvoExperts.Training;

// Four rows of a table at a time. Each has a kernel of its own for its neurons, and all four share the links, so a
// weight is fetched and stored once for them all.
internal sealed unsafe partial class LaneKernel<T>
{
    private const int Rows = BundleInputs.Rows;

    private readonly BundleInputs bundleInputs;

    private int[] InputsReadBesideTiles => field ??= memory.Program.InputsReadBesideTiles();

    private LaneKernel<T>[] Bundle => field ??= [.. Enumerable.Range(0, Rows).Select(KernelForRow)];

    /// <summary>With the same bits as one row at a time gives. Outputs are laid out as [row][output][lane].</summary>
    [MethodImpl(Jit.Hot)]
    public void PredictRows(in Batch batch, Span<float> outputs)
    {
        ApplyPendingUpdate();
        int bundled = BundledRowsOf(batch);
        fixed (float* values = batch.Values)
        fixed (float* all = outputs)
        {
            for (int first = 0; first < bundled; first += Rows)
            {
                LaneKernel<T>[] rows = Bundle;
                LoadBundle(rows, values, batch, first, rate: 0);
                ForwardBundle<Zero>(rows, scored: false);
                for (int row = 0; row < Rows; row++)
                    rows[row].CopyPredictions(all, first + row);
            }

            for (int step = bundled; step < batch.Count; step++)
            {
                Predict(Batch.OfRows(batch.Values, batch.Rows.Slice(step, 1)), scored: false);
                CopyPredictions(all, step);
            }
        }
    }

    private LaneKernel<T> KernelForRow(int row) => new(memory, firstLane / Width, row);

    /// <summary>The rest are taken one at a time.</summary>
    [MethodImpl(Jit.Inline)]
    private int BundledRowsOf(in Batch batch) => memory.Program.IsBundled ? batch.Rows.Length / Rows * Rows : 0;

    [MethodImpl(Jit.Inline)]
    private void CopyPredictions(float* all, int step)
    {
        int count = memory.OutputSlots.Length;
        for (int output = 0; output < count; output++)
            *OwnLanes(all, (step * count) + output) = predictions[output];
    }

    [MethodImpl(Jit.Hot)]
    private void LearnBundles(in Batch batch, int count, float rate, bool scored)
    {
        ApplyPendingUpdate();
        LaneKernel<T>[] rows = Bundle;
        fixed (float* values = batch.Values)
        {
            for (int first = 0; first < count; first += Rows)
            {
                long clock = memory.StepsLearned + first;
                LoadBundle(rows, values, batch, first, rate);
                if (genes.SwapNoise > 0)
                    bundleInputs.Swap(NoisePosition(~clock));
                if (genes.InputNoise > 0)
                    bundleInputs.AddNoise(NoisePosition(clock));

                ForwardBundle<One>(rows, scored);
                BackwardBundle(rows);
                ShapeBundleSteps(rows, rate);

                // Backwards, so that the weights which the next bundle reads first are still in the cache.
                for (Operation* operation = operationsEnd - 1; operation >= operations; operation--)
                    rows[0].UpdateFromBundle(operation);

                long after = clock + Rows;
                if (after % UpkeepInterval < Rows)
                    KeepUp(after - (after % UpkeepInterval), rate);
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    private void LoadBundle(LaneKernel<T>[] rows, float* table, in Batch batch, int first, float rate)
    {
        bundleInputs.Load(table, batch.Rows[first..]);
        for (int at = 0; at < Rows; at++)
        {
            LaneKernel<T> row = rows[at];
            *row.mask = T.All(1);
            row.LoadTargets(table, batch, first + at);
            *row.signal = *row.mask * T.All(-rate);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void ShapeBundleSteps(LaneKernel<T>[] rows, float rate)
    {
        foreach (LaneKernel<T> row in rows)
            row.PaceSteps(rate);
        if (genes.StepLimit == 0)
            return;

        Vector128<float> ofInputs = bundleInputs.Energies();
        for (int row = 0; row < Rows; row++)
            rows[row].LimitSteps(memory.Program.FirstTap, ofInputs[row]);
    }

    [MethodImpl(Jit.Hot)]
    private void ForwardBundle<TLearns>(LaneKernel<T>[] rows, bool scored)
        where TLearns : struct, IConstant
    {
        foreach (int slot in InputsReadBesideTiles)
        {
            for (int row = 0; row < Rows; row++)
                rows[row].state[slot] = T.All(bundleInputs.Values[(slot * Rows) + row]);
        }

        for (Operation* operation = operations; operation < operationsEnd; operation++)
        {
            switch (operation->Kind)
            {
                case OperationKind.Tile1:
                    rows[0].SumLoneBundle(operation);
                    break;
                case OperationKind.Tile2:
                    rows[0].SumBundle<Two>(operation);
                    break;
                case OperationKind.Tile3:
                    rows[0].SumBundle<Three>(operation);
                    break;
                default:
                    foreach (LaneKernel<T> row in rows)
                        row.Fire<TLearns>(operation);
                    break;
            }
        }

        foreach (LaneKernel<T> row in rows)
            row.Score(learns: TLearns.Value == 1, scored);
    }

    [MethodImpl(Jit.Hot)]
    private void BackwardBundle(LaneKernel<T>[] rows)
    {
        Operation* end = memory.BackwardOperations + memory.BackwardCount;
        for (Operation* operation = memory.BackwardOperations; operation < end; operation++)
        {
            switch (operation->Kind)
            {
                case OperationKind.Tile1:
                    rows[0].BackpropagateBundle<One>(operation);
                    break;
                case OperationKind.Tile2:
                    rows[0].BackpropagateBundle<Two>(operation);
                    break;
                case OperationKind.Tile3:
                    rows[0].BackpropagateBundle<Three>(operation);
                    break;
                case OperationKind.Compete:
                    foreach (LaneKernel<T> row in rows)
                        row.TeachGroup(operation);
                    break;
                default:
                    foreach (LaneKernel<T> row in rows)
                        row.TurnSignalsIntoDeltas(operation);
                    break;
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private void UpdateFromBundle(Operation* operation)
    {
        if (operation->Kind == OperationKind.Tile3)
            UpdateTile<Three>(operation);
        else if (operation->Kind == OperationKind.Tile2)
            UpdateTile<Two>(operation);
        else if (operation->Kind == OperationKind.Tile1)
            UpdateTile<One>(operation);
    }
}
