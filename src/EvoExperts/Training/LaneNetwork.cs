using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using EvoExperts.Genomes;

namespace EvoExperts.Training;

/// <summary>Up to sixteen independent trials of one genome, trained together.</summary>
internal sealed partial class LaneNetwork : IDisposable
{
    /// <summary>
    /// Raised by any change that alters the bits of a fitness. Runs record it, and workers must share it.
    /// </summary>
    public const int Arithmetic = 1;

    public const int Lanes = Genome.Trials;
    private const int BitsPerLane = 32;

    private readonly KernelMemory memory;
    private readonly ILanePass[] passes;
    private readonly int width;
    private readonly int widthShift;

    public LaneNetwork(Genome genome, Loss loss, long seed, int vectorBits = 0, int trials = Lanes)
    {
        Trials = trials;
        int widest = vectorBits > 0 ? vectorBits : WidestBits;

        // Bundles fill a vector that is twice as wide as their trials with two neurons.
        bool bundles = LaneProgram.Bundles(genome);
        int bits = vectorBits > 0 && !bundles ? vectorBits : Math.Min(widest, BitsThatHold(trials));
        width = bits / BitsPerLane;
        widthShift = int.Log2(width);

        passes = new ILanePass[(trials + width - 1) / width];
        memory = new KernelMemory(genome, loss, seed, width, passes.Length);
        for (int pass = 0; pass < passes.Length; pass++)
        {
            passes[pass] = width switch
            {
                16 when bundles => new BundledPass<Lanes512, Lanes512>(memory, pass),
                8 when bundles && widest > bits => new BundledPass<Lanes256, Lanes512>(memory, pass),
                8 when bundles => new BundledPass<Lanes256, Lanes256>(memory, pass),
                _ when bundles => new BundledPass<Lanes128, Lanes128>(memory, pass),
                16 => new LaneKernel<Lanes512>(memory, pass),
                8 => new LaneKernel<Lanes256>(memory, pass),
                _ => new LaneKernel<Lanes128>(memory, pass),
            };
        }

        CopyWeights(StartingWeights.Draw(genome, seed), intoKernel: true);
        for (int lane = 0; lane < passes.Length * width; lane++)
            StartLearner(lane, seed);
    }

    // Vector512.IsHardwareAccelerated is false on some processors that still gain from the width.
    public static int WidestBits
    {
        get
        {
            if (Avx512F.IsSupported)
                return 512;
            return Vector256.IsHardwareAccelerated ? 256 : 128;
        }
    }

    /// <summary>Null unless the processor lacks what the kernel counts on.</summary>
    public static string? SlownessNotice =>
        Fma.IsSupported || AdvSimd.IsSupported
            ? null
            : "This processor, or its virtual machine, has no fused multiply-add. "
                + "Training gives the same results, but is many times slower.";

    public Genome Genome => memory.Genome;

    public int Trials { get; }

    public long StepsLearned => memory.StepsLearned;

    /// <summary>Compiles the step if that pays for so many. It changes the speed and nothing else.</summary>
    public bool PrepareFor(long steps, bool scored)
    {
        int variant = scored ? 1 : 0;
        bool pays = steps * passes.Length >= SpecialisedStep.StepsThatPay;
        bool fitsProcessor = width <= WidestBits / BitsPerLane;
        if (pays && fitsProcessor && SpecialisedStep.CanMake(memory))
            memory.Specialised[variant] ??= new SpecialisedStep(memory, width, scored);
        return memory.Specialised[variant] is not null;
    }

    /// <summary>
    /// With <paramref name="scored"/>, adds each sample's loss, taken before it is learned, to the lanes' sums.
    /// </summary>
    public void Learn(in Batch batch, double rate, bool scored = false)
    {
        Check(batch);
        foreach (ILanePass pass in passes)
            pass.Learn(batch, (float)rate, scored);
        memory.StepsLearned += batch.Count;
    }

    /// <summary>Each sample is remembered, as one that is learned is.</summary>
    public void Predict(in Batch batch, bool scored = false)
    {
        Check(batch);
        foreach (ILanePass pass in passes)
            pass.Predict(batch, scored);
        GC.KeepAlive(memory);
    }

    /// <summary>The same for samples whose targets are known, by which experts that take turns are then chosen. No weight moves.</summary>
    public void Watch(in Batch batch, bool scored = false)
    {
        if (Genome.IsSwitching)
            Learn(batch, rate: 0, scored);
        else
            Predict(batch, scored);
    }

    /// <summary>Every trial's predictions for some rows of a table, laid out as [row][output][lane].</summary>
    public void PredictRows(in Batch batch, Span<float> outputs)
    {
        Check(batch);
        if (batch.Rows.Length != batch.Count || outputs.Length < (long)batch.Count * memory.OutputSlots.Length * Lanes)
            throw new ArgumentException("The outputs do not fit the rows.", nameof(outputs));

        foreach (ILanePass pass in passes)
            pass.PredictRows(batch, outputs);
        GC.KeepAlive(memory);
    }

    /// <summary>Predicts a sample without remembering it.</summary>
    public void Peek(ReadOnlySpan<float> sample)
    {
        Batch batch = Batch.OfRow(sample);
        Check(batch);
        foreach (ILanePass pass in passes)
            pass.Peek(batch);
        GC.KeepAlive(memory);
    }

    /// <summary>Predicts one sample a lane, as the first part of a step that learns from rewards.</summary>
    public void Consider(ReadOnlySpan<float> sample)
    {
        Batch batch = Batch.PerLane(sample, steps: 1);
        Check(batch);
        foreach (ILanePass pass in passes)
            pass.Consider(batch);
        GC.KeepAlive(memory);
    }

    /// <summary>
    /// Fades each weight's eligibility, and adds the derivative by that weight of something whose derivatives by the
    /// considered outputs are given. The sample is then remembered.
    /// </summary>
    public void Credit(ReadOnlySpan<float> byOutput, Span<float> eligibility, float kept)
    {
        CheckLengths(byOutput.Length == memory.OutputSlots.Length * Lanes, eligibility);
        foreach (ILanePass pass in passes)
            pass.Credit(byOutput, eligibility, kept);
        GC.KeepAlive(memory);
    }

    /// <summary>Moves each weight by its eligibility times its lane's factor.</summary>
    public void Reinforce(ReadOnlySpan<float> eligibility, ReadOnlySpan<float> factors)
    {
        CheckLengths(factors.Length == Lanes, eligibility);
        foreach (ILanePass pass in passes)
            pass.Reinforce(eligibility, factors);
        GC.KeepAlive(memory);
    }

    /// <summary>The lane's next sample starts a sequence: delayed links carry 0 from before it.</summary>
    public void Forget(int lane)
    {
        ObjectDisposedException.ThrowIf(memory.IsClosed, this);
        if (lane >= passes.Length * width)
            return;

        passes[lane >> widthShift].Forget(lane & (width - 1));
        if (Genome.IsSwitching && ChainOf(lane) is var chain)
            SetChain(lane, chain with { Beliefs = chain.UsualBeliefs() });
        GC.KeepAlive(memory);
    }

    public void Forget()
    {
        for (int lane = 0; lane < Trials; lane++)
            Forget(lane);
    }

    /// <summary>What a neuron's state was so many steps before the next, as a delayed link will carry it.</summary>
    public float Recalled(Tap tap, int lane)
    {
        History history = memory.History!;
        int next = (int)At(Region.History, 0, lane);
        if (tap.Delay > At(Region.History, history.StartOf(next), lane))
            return 0;

        int frame = (next - tap.Delay + history.Frames) % history.Frames;
        float state = At(
            Region.History,
            history.StartOf(frame) + history.PlaceOf(memory.Program.SlotOf[tap.Neuron]),
            lane
        );
        return Math.Clamp(state, -History.Bound, History.Bound);
    }

    /// <summary>Of the last sample: the output, or its probability under a log loss.</summary>
    public float Prediction(int output, int lane) => At(Region.Predictions, output, lane);

    /// <summary>Of the last sample, laid out as [output][lane].</summary>
    [MethodImpl(Jit.Hot)]
    public void CopyPredictions(Span<float> outputs)
    {
        for (int output = 0; output < memory.OutputSlots.Length; output++)
        {
            for (int first = 0; first < Trials; first += width)
                PredictionsFrom(output, first).CopyTo(outputs[((output * Lanes) + first)..]);
        }
    }

    /// <summary>The last sample's predictions, averaged over the trials.</summary>
    [MethodImpl(Jit.Hot)]
    public void MeanPrediction(Span<float> outputs)
    {
        for (int output = 0; output < outputs.Length; output++)
        {
            float sum = 0;
            for (int first = 0; first < Trials; first += width)
            {
                foreach (float lane in PredictionsFrom(output, first))
                    sum += lane;
            }

            outputs[output] = sum / Trials;
        }
    }

    /// <summary>Whether every trial's last predictions are numbers no larger than <paramref name="bound"/>.</summary>
    [MethodImpl(Jit.Hot)]
    public bool PredictionsAreWithin(float bound)
    {
        bool within = true;
        for (int output = 0; output < memory.OutputSlots.Length; output++)
        {
            for (int first = 0; first < Trials; first += width)
            {
                foreach (float lane in PredictionsFrom(output, first))
                    within &= Math.Abs(lane) <= bound;
            }
        }

        return within;
    }

    /// <summary>Of the last sample, for a neuron other than an input.</summary>
    public float State(int neuron, int lane) => At(Region.State, memory.Program.SlotOf[neuron], lane);

    /// <summary>Returns a lane's summed loss and starts a new sum.</summary>
    public double TakeLoss(int lane)
    {
        float sum = At(Region.LossSum, 0, lane);
        At(Region.LossSum, 0, lane) = 0;
        return sum;
    }

    public double TakeTotalLoss()
    {
        double total = 0;
        for (int lane = 0; lane < Trials; lane++)
            total += TakeLoss(lane);
        return total;
    }

    /// <summary>Laid out as [parameter][lane]. It is for a network with no update pending, as is the next.</summary>
    public void SetWeights(float[] weights) => CopyWeights(weights, intoKernel: true);

    public void GetWeights(float[] weights) => CopyWeights(weights, intoKernel: false);

    /// <summary>The genome with every trial's present weights.</summary>
    public Genome Snapshot()
    {
        foreach (ILanePass pass in passes)
            pass.ApplyPendingUpdate();

        float[] weights = new float[Genome.ParameterCount * Lanes];
        CopyWeights(weights, intoKernel: false);
        return Genome.WithTrialWeights(weights);
    }

    public void Dispose() => memory.Dispose();

    private static int BitsThatHold(int trials) =>
        trials switch
        {
            <= 4 => 128,
            <= 8 => 256,
            _ => 512,
        };

    private ReadOnlySpan<float> PredictionsFrom(int output, int firstLane)
    {
        ref float first = ref At(Region.Predictions, output, firstLane);
        return MemoryMarshal.CreateReadOnlySpan(ref first, Math.Min(width, Trials - firstLane));
    }

    private ref float At(Region region, int index, int lane)
    {
        ILanePass pass = passes[lane >> widthShift];
        return ref pass.At(region, index, lane & (width - 1));
    }

    private void CopyWeights(float[] weights, bool intoKernel)
    {
        for (int pass = 0; pass < passes.Length; pass++)
        {
            Span<float> own = passes[pass].Weights;
            for (int parameter = 0; parameter < Genome.ParameterCount; parameter++)
            {
                Span<float> outside = weights.AsSpan((parameter * Lanes) + (pass * width), width);
                Span<float> inside = own.Slice(memory.Program.WeightOf[parameter] * width, width);
                if (intoKernel)
                    outside.CopyTo(inside);
                else
                    inside.CopyTo(outside);
            }
        }

        GC.KeepAlive(memory);
    }

    private void CheckLengths(bool othersFit, ReadOnlySpan<float> eligibility)
    {
        ObjectDisposedException.ThrowIf(memory.IsClosed, this);
        if (!othersFit || eligibility.Length != memory.Length(Region.Weights) * Lanes)
            throw new ArgumentException("The lengths do not fit the network.", nameof(eligibility));
    }

    // The kernel reads through pointers, so these checks are the only guards.
    private void Check(in Batch batch)
    {
        ObjectDisposedException.ThrowIf(memory.IsClosed, this);

        long samples = batch.Values.Length / memory.Columns;
        bool overruns = batch.Rows.IsEmpty
            ? (long)batch.Count * Lanes > samples
            : batch.Rows.ContainsAnyExceptInRange(0, (int)samples - 1) || samples == 0;
        if (overruns)
            throw new ArgumentException("The batch reaches beyond its values.", nameof(batch));
    }
}
