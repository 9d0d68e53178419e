using System.Runtime.CompilerServices;
using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>One architecture in a vector environment. Each lane plays an episode with weights of its own.</summary>
internal sealed class Rollout : IDisposable
{
    private const int Lanes = LaneNetwork.Lanes;

    private readonly ControlTask task;
    private readonly SpaceMapping mapping;
    private readonly LaneVector[] outputs;

    // Above this, one output stands for the second of two choices.
    private readonly float evenOdds;

    public Rollout(ControlTask task, RowEncoder encoder, Genome genome, int vectorBits)
    {
        this.task = task;
        Environment = task.Open();
        mapping = new SpaceMapping(encoder);
        outputs = new LaneVector[task.Outputs];
        Action = new LaneVector[task.ActionWidth];
        evenOdds = new Loss(LossKind.BinaryLogLikelihood).TakesLogits(genome.Topology) ? 0 : 0.5f;

        // The best score is the likeliest choice too, so no probabilities are worked out.
        Network = new LaneNetwork(genome, Loss.Squared, seed: 0, vectorBits);
    }

    public LaneNetwork Network { get; }

    public VectorEnvironment Environment { get; }

    /// <summary>The last that was chosen.</summary>
    public LaneVector[] Action { get; }

    /// <summary>Of all lanes together: an episode takes as many as its longest lane.</summary>
    public long Steps { get; private set; }

    public EpisodeCount Played { get; private set; }

    /// <summary>Called before each step, once its action is chosen, with 1 in the lanes that still play.</summary>
    public Action<LaneVector>? Watcher { get; set; }

    /// <summary>Each lane's return.</summary>
    [MethodImpl(Jit.Hot)]
    public LaneVector Play(ReadOnlySpan<long> seeds, int mostSteps, CancellationToken stop)
    {
        Environment.Start(seeds);
        Network.Forget();
        LaneVector returns = 0;
        LaneVector lengths = 0;
        LaneVector running = 1;
        for (int step = 0; step < mostSteps && !running.IsAllZero; step++)
        {
            stop.ThrowIfCancellationRequested();
            Act();
            Watcher?.Invoke(running);
            (LaneVector reward, LaneVector ended) = Environment.Step(Action);
            returns += LaneVector.IfGreater(running, 0, reward, 0);
            lengths += running;
            running = LaneVector.IfGreater(ended, 0, 0, running);
            Steps++;
        }

        Played += new EpisodeCount(Lanes, (long)lengths.Sum);
        return returns;
    }

    /// <summary>The return of one policy, which all lanes share, for each seed.</summary>
    public double[] PlayEach(long[] seeds, CancellationToken stop)
    {
        if (Environment is Simulator simulator && seeds.Length > Lanes)
            return PlayInRelays(simulator, seeds, stop);

        List<double> returns = [];
        foreach (long[] some in seeds.Chunk(Lanes))
        {
            long[] all = [.. some, .. Enumerable.Repeat(some[^1], Lanes - some.Length)];
            LaneVector played = Play(all, task.MostSteps, stop);
            returns.AddRange(some.Select((_, lane) => (double)played[lane]));
        }

        return [.. returns];
    }

    public void Dispose()
    {
        Environment.Leave();
        Network.Dispose();
    }

    // A lane takes the next episode as soon as its own has ended, so that none waits for the longest.
    [MethodImpl(Jit.Hot)]
    private double[] PlayInRelays(Simulator simulator, long[] seeds, CancellationToken stop)
    {
        simulator.Start(seeds.AsSpan(0, Lanes));
        Network.Forget();
        double[] results = new double[seeds.Length];
        int[] episodeOf = [.. Enumerable.Range(0, Lanes)];
        int begun = Lanes;
        LaneVector returns = 0;
        LaneVector lengths = 0;
        LaneVector running = 1;
        while (!running.IsAllZero)
        {
            stop.ThrowIfCancellationRequested();
            Act();
            (LaneVector reward, LaneVector ended) = simulator.Step(Action[0]);
            returns += reward;
            lengths += 1;
            LaneVector done = running * LaneVector.IfGreater(lengths, task.MostSteps - 1, 1, ended);
            if (done.IsAllZero)
                continue;

            for (int lane = 0; lane < Lanes; lane++)
            {
                if (done[lane] == 0)
                    continue;
                results[episodeOf[lane]] = returns[lane];
                Played += new EpisodeCount(1, (long)lengths[lane]);
                if (begun == seeds.Length)
                {
                    running = running.With(lane, 0);
                    continue;
                }

                episodeOf[lane] = begun++;
                simulator.Restart(lane, seeds[episodeOf[lane]]);
                Network.Forget(lane);
            }

            returns = LaneVector.IfGreater(done, 0, 0, returns);
            lengths = LaneVector.IfGreater(done, 0, 0, lengths);
            simulator.Observe();
        }

        return results;
    }

    [MethodImpl(Jit.Inline)]
    private void Act()
    {
        Network.Predict(Batch.PerLane(mapping.SampleOf(Environment.Observations), steps: 1));
        Network.CopyPredictions(LaneVector.Floats(outputs));
        for (int at = 0; at < Action.Length; at++)
            Action[at] = task.Choices > 0 ? Choice() : mapping.WithinBounds(at, outputs[at]);
    }

    [MethodImpl(Jit.Inline)]
    private LaneVector Choice()
    {
        if (task.Choices == 2)
            return LaneVector.IfGreater(outputs[0], evenOdds, 1, 0);

        LaneVector best = outputs[0];
        LaneVector choice = 0;
        for (int at = 1; at < outputs.Length; at++)
        {
            choice = LaneVector.IfGreater(outputs[at], best, at, choice);
            best = LaneVector.IfGreater(outputs[at], best, outputs[at], best);
        }

        return choice;
    }
}
