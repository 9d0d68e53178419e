using EvoExperts.Cluster;

namespace EvoExperts.Tests;

/// <summary>What a worker is sent and sends back, without the network between.</summary>
public sealed class SharedTrainingTests
{
    private static readonly GeneratedProblem Piecewise = new(BuiltInTasks.Find("piecewise"));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Finals_EveryTrainingOnAWorker_GiveTheSameModel(bool isTable)
    {
        Problem problem = isTable ? MadeUp.ProblemOf(Synthetic.Mixed(150, 1)) : Piecewise;
        var worker = new Relay(problem);
        Evolver evolver = EvolverOn(problem, new LocalEvaluator(problem, 1));
        Population founders = evolver.Next(evolver.Start(), CancellationToken.None);
        FinalModel Build(IEvaluator cluster) =>
            new Finals(
                problem,
                evolver.Plan,
                new RecordedBudget("4,2,0,0,3"),
                new Hardware(1, Cluster: cluster),
                CancellationToken.None
            ).Build(founders);

        FinalModel shared = Build(worker);
        FinalModel alone = Build(new LocalEvaluator(problem, 2));

        Assert.Equal(alone.HeldOut, shared.HeldOut);
        Assert.Equal(ModelJson.Write(alone.Model).ToString(), ModelJson.Write(shared.Model).ToString());
        Assert.Equal(shared.Rounds.Sum(round => round.Count), worker.Jobs.Count);
    }

    [Fact]
    public void Confirmation_OnAWorker_GivesTheSameError()
    {
        var worker = new Relay(Piecewise);
        Genome genome = Piecewise.Linear(new LearningGenes());
        double ErrorBy(IEvaluator evaluator) =>
            new Confirmation(Piecewise, new TrainingPlan(1, 500), evaluator).Run(genome, born: 5, 1, _ => false).Error;

        Assert.Equal(ErrorBy(new LocalEvaluator(Piecewise, 2)), ErrorBy(worker));
        Assert.Equal(4, worker.Jobs.DistinctBy(job => job.Plan.Seed).Count());
    }

    [Theory]
    [InlineData(5000, 1e12, 6)]
    [InlineData(63, 1e15, 6)]
    [InlineData(64, 2e12, 12)]
    [InlineData(128, 8e12, 24)]
    [InlineData(1_000_000, 1e18, 192)]
    public void Generation_OfALongSearch_HasMoreChildrenAndTheSameOnAnyThreads(
        int generation,
        double work,
        int children
    )
    {
        Evolver first = EvolverOn(Piecewise, new LocalEvaluator(Piecewise, 1));
        Population last = first.Next(first.Start(), CancellationToken.None) with
        {
            Generation = generation,
            Work = (long)work,
        };
        Population Next(int threads) =>
            EvolverOn(Piecewise, new LocalEvaluator(Piecewise, threads), threads).Next(last, CancellationToken.None);

        Population next = Next(threads: 1);

        Assert.InRange(next.Evaluations - last.Evaluations, children * 2 / 3, children);
        Assert.Equal(6, next.Members.Count);
        Assert.Equal(PopulationCodec.Encode(next), PopulationCodec.Encode(Next(threads: 3)));
    }

    private static Evolver EvolverOn(Problem problem, IEvaluator evaluator, int threads = 1)
    {
        var settings = EvolutionSettings.Usual(problem, 1) with
        {
            Population = 6,
            Steps = 200,
            MostSteps = 200,
            MaxParameters = 200,
        };
        return new Evolver(problem, settings, new Hardware(threads, Cluster: evaluator));
    }

    private sealed class Relay(Problem problem) : IEvaluator
    {
        public List<TrainingJob> Jobs { get; } = [];

        public Fit[] Evaluate(IReadOnlyList<TrainingJob> jobs)
        {
            Jobs.AddRange(jobs);
            return [.. jobs.Select((job, number) => Fulfil(Order.Of(number, job)).ToFit())];
        }

        private Result Fulfil(Order order) =>
            Result.Of(
                order.Job,
                new LocalEvaluator(problem, 1).Evaluate(GenomeCodec.Decode(order.Genome), order.ToPlan())
            );
    }
}
