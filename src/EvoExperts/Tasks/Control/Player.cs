using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>One architecture in a arena. Each lane plays an episode with weights of its own.</summary>
internal sealed class Player : IDisposable
{
    private readonly ControlTask task;
    private readonly Arena arena;
    private readonly (float Mean, float Factor)[] scales;
    private readonly Sixteen[] sample;
    private readonly Sixteen[] outputs;
    private readonly (float Centre, float Reach)[] bounds;
    private readonly Sixteen[] action;

    // Above this, one output stands for the second of two choices.
    private readonly float evenOdds;

    public Player(ControlTask task, RowEncoder encoder, Genome genome, int vectorBits)
    {
        this.task = task;
        arena = task.Open();
        scales = [.. encoder.Scales.Select(scale => ((float)scale.Mean, (float)(1 / scale.Spread)))];
        sample = new Sixteen[encoder.SampleWidth];
        outputs = new Sixteen[task.Outputs];
        bounds = [.. encoder.TargetScales.Select(unit => ((float)unit.Mean, (float)unit.Spread))];
        action = new Sixteen[task.ActionWidth];
        evenOdds = new Loss(LossKind.BinaryLogLikelihood).TakesLogits(genome.Topology) ? 0 : 0.5f;

        // The best score is the likeliest choice too, so no probabilities are worked out.
        Network = new LaneNetwork(genome, Loss.Squared, seed: 0, vectorBits);
    }

    public LaneNetwork Network { get; }

    /// <summary>Of all lanes together: an episode takes as many as its longest lane.</summary>
    public long Steps { get; private set; }

    /// <summary>Each lane's return.</summary>
    [MethodImpl(Jit.Hot)]
    public Sixteen Play(ReadOnlySpan<long> seeds, CancellationToken stop)
    {
        arena.Start(seeds);
        Network.Forget();
        Sixteen returns = 0;
        Sixteen running = 1;
        for (int step = 0; step < task.MostSteps && !running.IsAllZero; step++)
        {
            stop.ThrowIfCancellationRequested();
            Act();
            (Sixteen reward, Sixteen ended) = arena.Step(action);
            returns += Sixteen.IfGreater(running, 0, reward, 0);
            running = Sixteen.IfGreater(ended, 0, 0, running);
            Steps++;
        }

        return returns;
    }

    public void Dispose()
    {
        arena.Leave();
        Network.Dispose();
    }

    [MethodImpl(Jit.Inline)]
    private void Act()
    {
        for (int at = 0; at < scales.Length; at++)
            sample[at] = (arena.Observations[at] - scales[at].Mean) * scales[at].Factor;

        Network.Predict(Batch.PerLane(MemoryMarshal.Cast<Sixteen, float>(sample), steps: 1));
        Network.CopyPredictions(MemoryMarshal.Cast<Sixteen, float>(outputs.AsSpan()));
        for (int at = 0; at < action.Length; at++)
            action[at] =
                task.Choices > 0 ? Choice() : bounds[at].Centre + (bounds[at].Reach * outputs[at].Clamp(-1, 1));
    }

    [MethodImpl(Jit.Inline)]
    private Sixteen Choice()
    {
        if (task.Choices == 2)
            return Sixteen.IfGreater(outputs[0], evenOdds, 1, 0);

        Sixteen best = outputs[0];
        Sixteen choice = 0;
        for (int at = 1; at < outputs.Length; at++)
        {
            choice = Sixteen.IfGreater(outputs[at], best, at, choice);
            best = Sixteen.IfGreater(outputs[at], best, outputs[at], best);
        }

        return choice;
    }
}
