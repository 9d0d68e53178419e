using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>
/// The rule td: an actor and a critic, both with eligibility traces, learn from the TD error after every step. Each lane
/// plays an episode of its own, and then the lanes pool what they have learned.
/// </summary>
internal sealed class TdTraining : IDisposable
{
    private const int Lanes = LaneNetwork.Lanes;
    private const int CriticWidth = 24;
    private const float Discount = 0.99f;
    private const float ActorLambda = 0.9f;

    // Shorter, since the critic's steps are divided by the size of its traces, and long ones would bias it.
    private const float CriticLambda = 0.6f;

    // The actor's rate for each unit of the gene rate. It falls to 0 over the training.
    private const float ActorRate = 5;

    // Rewards are scaled so that one of the usual size at every step is worth this.
    private const float UsualValue = 3;

    private readonly ControlTask task;
    private readonly TrainingPlan plan;
    private readonly VectorEnvironment environment;
    private readonly SpaceMapping mapping;
    private readonly ActionSampler sampler;
    private readonly TracedNetwork actor;
    private readonly TracedNetwork critic;
    private readonly float rewardFactor;
    private readonly double firstRate;
    private long steps;
    private EpisodeCount played;

    public TdTraining(ControlProblem problem, Genome genome, TrainingPlan plan)
    {
        task = problem.Task;
        this.plan = plan;
        mapping = new SpaceMapping(problem.Encoder);
        sampler = new ActionSampler(task, mapping, SeededRandom.For(plan.Seed, Purpose.Noise));
        actor = new TracedNetwork(genome, problem.Loss, plan);
        critic = new TracedNetwork(CriticOf(problem.InputCount), Loss.Squared, plan);
        rewardFactor = (float)(UsualValue * (1 - Discount) / problem.RandomEpisodes.SizeOfRewards);
        firstRate = ActorRate * genome.Learning.Rate;
        environment = task.Open();
    }

    /// <summary>What the critic and the traces add to a step, in the units of <see cref="Workload.PerStep"/>.</summary>
    public static long AddedWork(Genome genome) =>
        (2 * genome.ParameterCount) + (4 * CriticWidth * (genome.Topology.Inputs.Length + 8));

    public Trained Run()
    {
        SeededRandom starts = SeededRandom.For(plan.Seed, Purpose.Samples);
        List<CurvePoint> curve = [];
        List<double> returns = [];
        while (steps < plan.Steps)
        {
            environment.Start([.. Enumerable.Range(0, Lanes).Select(_ => (long)starts.NextBits())]);
            returns.Add(Episode().Sum / Lanes);
            actor.Pool();
            critic.Pool();
            if (curve.Count > 0 && steps < Problem.WindowEnd(plan.Steps, curve.Count - 1))
                continue;

            curve.Add(new CurvePoint(steps, -returns.Average()));
            returns.Clear();
        }

        return new Trained(actor.Weights, curve, steps, played);
    }

    public void Dispose()
    {
        environment.Leave();
        actor.Dispose();
        critic.Dispose();
    }

    private static Genome CriticOf(int inputs)
    {
        int value = inputs;
        List<Neuron> neurons = [.. Enumerable.Range(0, inputs).Select(id => new Neuron(id, NeuronRole.Input))];
        neurons.Add(new Neuron(value, NeuronRole.Output));
        List<Link> links = [];
        foreach (int hidden in Enumerable.Range(value + 1, CriticWidth))
        {
            neurons.Add(new Neuron(hidden, NeuronRole.Hidden, Activation.Tanh));
            links.AddRange(Enumerable.Range(0, inputs).Select(input => new Link(input, hidden)));
            links.Add(new Link(hidden, value));
        }

        return new Genome(neurons, links, new LearningGenes { FanInScaled = true, WeightScale = 1 });
    }

    /// <summary>Each lane's return.</summary>
    [MethodImpl(Jit.Hot)]
    private LaneVector Episode()
    {
        actor.StartEpisode();
        critic.StartEpisode();

        // The actor waits for the critic to have seen an episode.
        float rate = steps == 0 ? 0 : (float)(firstRate * (1 - ((double)steps / plan.Steps)));
        (LaneVector returns, LaneVector lengths, LaneVector running) = (0, 0, 1);

        Span<float> sample = mapping.SampleOf(environment.Observations);
        for (int step = 1; step <= task.MostSteps && !running.IsAllZero; step++, steps++)
        {
            plan.Stop.ThrowIfCancellationRequested();
            critic.Consider(sample);
            LaneVector value = critic.Outputs[0];
            critic.Credit([1], Discount * CriticLambda);
            actor.Consider(sample);
            sampler.Draw(actor.Outputs);
            actor.Credit(sampler.Credit, Discount * ActorLambda);

            (LaneVector reward, LaneVector ended) = environment.Step(sampler.Action);
            sample = Observe(running);
            critic.Consider(sample);

            // An episode that is cut off could have gone on, so its last state keeps its value.
            LaneVector terminated = task.TellsTruncation ? ended - environment.Truncated : ended;
            LaneVector ahead = LaneVector.IfGreater(step == task.MostSteps ? 0 : terminated, 0, 0, critic.Outputs[0]);
            LaneVector error = LaneVector.IfGreater(
                running,
                0,
                (rewardFactor * reward) + (Discount * ahead) - value,
                0
            );
            critic.Reinforce(error / (1 + critic.Energy));
            actor.Reinforce(rate * error);

            returns += LaneVector.IfGreater(running, 0, reward, 0);
            lengths += running;
            running = LaneVector.IfGreater(ended, 0, 0, running);
        }

        played += new EpisodeCount(Lanes, (long)lengths.Sum);
        return returns;
    }

    // A simulator runs on in lanes that have ended, and what it shows there may not even be a number.
    [MethodImpl(Jit.Inline)]
    private Span<float> Observe(LaneVector running)
    {
        Span<float> sample = mapping.SampleOf(environment.Observations);
        foreach (ref LaneVector input in MemoryMarshal.Cast<float, LaneVector>(sample))
            input = LaneVector.IfGreater(running, 0, input, 0);
        return sample;
    }
}
