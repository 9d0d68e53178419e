using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Studies;

/// <summary>The paper's experiment on any task that names its subtasks: an expert for each, under every rule.</summary>
internal sealed record TaskStudy(GeneratedTask Task, int Trials, int Steps, double WeightScale, long Seed) : IStudy
{
    private const int Lanes = LaneNetwork.Lanes;
    private const int NeuronsPerExpert = 6;
    private const double StepLimit = 10;

    // A probe's first samples do not count, since a group under the markov rule needs them to see the change.
    private const int ProbedSamples = 200;
    private const int SamplesToSettle = 10;

    private const int SamplesOfOneSubtask = 2000;

    public string About =>
        $"Means of {Words.Count(Trials, "run")} on {Task.Name}, with an expert for each of its {Task.Subtasks!.Value.Count} subtasks.";

    public string ErrorMeaning => Task.Loss == LossKind.SquaredError ? "share of the variance left" : "log loss";

    private Loss Loss => new(Task.Loss);

    public RuleTrials[] Run(int threads)
    {
        if (Task.Subtasks is not { Count: var count } || Task.Sequences is not null)
            throw new InputException(
                $"{Task.Name} has no subtasks to study. A task names them as an ITaskWithSubtasks, and is no ISequenceTask."
            );
        if (count is < 2 or > Limits.MarkovMembers)
            throw new InputException(
                $"{Task.Name} has {Words.Count(count, "subtask")}, and a study takes 2 to {Limits.MarkovMembers}."
            );

        var samples = new SubtaskSamples(Task, Steps, SeededRandom.Derive(Seed, Purpose.Validation));
        RuleTrials RunAll(string name, Genome genome)
        {
            ProbedTrial[][] batches = Cores.Map((Trials + Lanes - 1) / Lanes, threads, batch =>
                RunBatch(genome, samples, batch)
            );
            return new RuleTrials(
                name,
                [.. batches.SelectMany(batch => batch).Take(Trials)],
                HasExperts: genome.HasGates
            );
        }

        IEnumerable<RuleTrials> ofRules = Enum.GetValues<LearningRule>()
            .Select(rule => RunAll(Words.Of(rule), Network(count, rule)));
        return [.. ofRules, RunAll("control", Network(count, rule: null))];
    }

    /// <summary>Each expert reads the inputs directly and through a few neurons. Without a rule, nothing gates them.</summary>
    private Genome Network(int experts, LearningRule? rule)
    {
        var builder = new GenomeBuilder();
        long[] inputs = builder.AddInputs(Task.Inputs);
        long[] outputs = builder.AddOutputs(Task.Outputs);
        long[] members = builder.AddHidden(experts);
        builder.Connect(inputs, members);

        // From tiny weights the hidden neurons would never start to bend, and the control could not compete.
        var random = SeededRandom.For(Seed, Purpose.Weights);
        Link Drawn(long input, long neuron) =>
            new(input, neuron, Weight: (float)(random.NextNormal() / Math.Sqrt(inputs.Length)));
        List<Link> given = [];
        foreach (long member in members)
        {
            long[] hidden = builder.AddHidden(NeuronsPerExpert, Activation.Tanh);
            long[] holders = builder.AddHidden(Task.Outputs);
            given.AddRange(inputs.SelectMany(_ => hidden, Drawn));
            builder.Connect([.. inputs, .. hidden], holders);
            builder.Gate(member, rule is null ? [] : holders);
            given.AddRange(holders.Zip(outputs, (holder, output) => new Link(holder, output, Weight: 1)));
        }

        builder.Compete(rule is null ? [] : members);
        Genome graph = builder.Build();
        var genes = new LearningGenes
        {
            Rule = rule ?? LearningRule.Gradient,
            Selection = rule == LearningRule.Gradient ? WinnerSelection.Soft : null,
            WeightScale = WeightScale,
            StepLimit = StepLimit,
            RelativeQuality = true,
        };
        return new Genome(graph.Neurons, [.. graph.Links, .. given], genes).WithoutUnreadNeurons();
    }

    private ProbedTrial[] RunBatch(Genome genome, SubtaskSamples samples, int batch)
    {
        long seed = SeededRandom.Derive(Seed, Purpose.Trials, batch);
        ProbedTrial[] trials = [.. Enumerable.Range(0, Lanes).Select(_ => new ProbedTrial(Steps / Trial.Window))];
        Learner trained = Train(genome, samples, seed, trials);

        int[] subtasks = [.. Enumerable.Range(0, samples.Subtasks)];
        Probe[][] before = Array.ConvertAll(subtasks, subtask => ProbeWith(subtask, trained, samples));
        foreach ((int lane, ProbedTrial trial) in trials.Index())
            trial.Probes = Array.ConvertAll(before, probes => probes[lane]);

        foreach (int learned in subtasks)
        {
            Learner narrowed = TrainOnOne(learned, trained, samples);
            foreach (int other in subtasks.Except([learned]))
            {
                foreach ((ProbedTrial trial, Probe after) in trials.Zip(ProbeWith(other, narrowed, samples)))
                    trial.Rises.Add(after.Error - trial.Probes[other].Error);
            }
        }

        return trials;
    }

    private Learner Train(Genome genome, SubtaskSamples samples, long seed, ProbedTrial[] trials)
    {
        using var network = new LaneNetwork(genome, Loss, seed);
        SampleWriter write = Task.Open(seed, 1);
        float[] steps = new float[Trial.Window * Task.Width * Lanes];
        for (int window = 0; window < Steps / Trial.Window; window++)
        {
            write(steps);
            samples.Scale(steps, Lanes);
            network.Learn(Batch.PerLane(steps, Trial.Window), genome.Learning.Rate, scored: true);
            foreach ((int lane, ProbedTrial trial) in trials.Index())
                trial.Errors[window] = network.TakeLoss(lane) / Trial.Window;
        }

        return Learner.Of(network, seed);
    }

    private Learner TrainOnOne(int subtask, Learner learner, SubtaskSamples samples)
    {
        using LaneNetwork network = learner.Resume(Loss);

        // From the last backwards, since the first are for probes.
        int count = samples.CountOf(subtask);
        for (int step = 0; step < SamplesOfOneSubtask; step++)
            network.Learn(samples.At(subtask, count - 1 - (step % count)), learner.Genome.Learning.Rate);
        return Learner.Of(network, learner.Seed);
    }

    /// <summary>For each lane.</summary>
    private Probe[] ProbeWith(int subtask, Learner learner, SubtaskSamples samples)
    {
        using LaneNetwork network = learner.Resume(Loss);
        Topology topology = learner.Genome.Topology;
        int[] members = topology.Groups is [var group] ? group.Members : topology.Outputs[..1];
        List<int>[] winners = [.. Enumerable.Range(0, Lanes).Select(_ => new List<int>())];
        for (int number = 0; number < Math.Min(ProbedSamples, samples.CountOf(subtask)); number++)
        {
            bool counts = number >= SamplesToSettle;
            network.Watch(samples.At(subtask, number), scored: counts);
            for (int lane = 0; lane < Lanes && counts; lane++)
                winners[lane].Add(members.MaxBy(member => network.State(member, lane)));
        }

        Probe ProbeOf(List<int> own, int lane)
        {
            (int expert, int wins) = own.CountBy(winner => winner).MaxBy(count => count.Value);
            return new Probe(network.TakeLoss(lane) / own.Count, expert, (double)wins / own.Count);
        }

        return [.. winners.Select(ProbeOf)];
    }
}
