using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>
/// A control task. A genome's rule trains its weights, and its error is minus the mean return of the result on other
/// episodes.
/// </summary>
internal sealed class ControlProblem : Problem, IEpisodes
{
    private const int Lanes = LaneNetwork.Lanes;
    private const int MostLengthening = 30;

    private ControlProblem(ControlTask task, RowEncoder encoder, RandomEpisodes randomEpisodes)
        : base(encoder, new Loss(DataProblems.LossFor(encoder.Schema)))
    {
        Task = task;
        RandomEpisodes = randomEpisodes;
    }

    public ControlTask Task { get; }

    public RandomEpisodes RandomEpisodes { get; }

    public override SearchStrategy Strategy => ControlStrategy.Default;

    public override IEpisodes Episodes => this;

    public override ScoredRows Scored => throw Task.HasNoRows();

    public override string ErrorMeaning => "mean return of other episodes, with its sign turned";

    public override long FirstSteps => Task.Effort.FirstSteps;

    public override long MostSteps => MostLengthening * FirstSteps;

    public int EpisodesOfAnEstimate => Task.Effort.OfAnEstimate;

    public override double? SolvedAt => -Task.Goal;

    public override EpisodeCount PlayedBeforehand => RandomEpisodes.Played;

    /// <summary>A search that has begun brings its encoder, so that nothing is scaled anew.</summary>
    public static ControlProblem Of(ControlTask task, RowEncoder? stored)
    {
        if (stored is not null)
            PolicyEncoding.RequireFit(task, stored);

        var randomEpisodes = new RandomEpisodes(task);
        return new ControlProblem(task, stored ?? randomEpisodes.Encoder(), randomEpisodes);
    }

    public override double StepCost(Genome genome)
    {
        long added = genome.Learning.ControlRule == ControlRule.Td ? TdTraining.AddedWork(genome) : 0;
        return Task.Effort.StepCost + ((double)added / Workload.PerStep(genome));
    }

    public override double SelectionNoise(double error) => 0;

    public override SampleFeed OpenFeed(long seed) => throw Task.HasNoRows();

    public Rollout RolloutOf(Genome genome, int vectorBits = 0) => new(Task, Encoder, genome, vectorBits);

    public override Fit Train(Genome genome, TrainingPlan plan) =>
        Score(genome, Learn(genome, plan), plan, Task.Effort.OfAFitness);

    public Fit Tune(Genome genome, WeightSpace space, TrainingPlan plan)
    {
        Trained trained = new StrategyTraining(this, genome, space, plan).Run();
        return Score(genome, trained, plan, Task.Effort.OfALastingFitness) with { TrainedWeights = trained.Weights };
    }

    public double[] Validate(Genome policy, CancellationToken stop) => Validation(policy, stop).Returns;

    public double[] Test(Genome policy, int episodes) =>
        Play(policy, EpisodeSeries.Test.Seed, episodes, CancellationToken.None).Returns;

    public Recording Record(Genome policy) => Recording.Of(this, policy, EpisodeSeries.Test.Seeds(Lanes));

    private Trained Learn(Genome genome, TrainingPlan plan)
    {
        if (genome.Learning.ControlRule == ControlRule.Es)
            return new StrategyTraining(this, genome, WeightSpace.Of(genome, Encoder, RandomEpisodes), plan).Run();

        using var training = new TdTraining(this, genome, plan);
        return training.Run();
    }

    private Fit Score(Genome genome, Trained trained, TrainingPlan plan, int episodes)
    {
        long work = (long)(trained.Steps * Workload.PerStep(genome) * StepCost(genome));
        if (!trained.Weights.All(float.IsFinite))
            return new Fit(double.NaN, work) { Played = trained.Played };

        Genome policy = genome.WithParameters(at => trained.Weights[at]);
        long series = SeededRandom.Derive(plan.SearchSeed, Purpose.Validation);
        (double[] returns, EpisodeCount played) =
            plan.Stage == Stage.Search ? Play(policy, series, episodes, plan.Stop) : Validation(policy, plan.Stop);
        return new Fit(-returns.Average(), work)
        {
            Curve = trained.Curve,
            Played = trained.Played + played,
            Learner = plan.KeepsWeights ? Learner.Untrained(policy, Loss, plan.Seed) : null,
        };
    }

    private (double[] Returns, EpisodeCount Played) Validation(Genome policy, CancellationToken stop) =>
        Play(policy, SeededRandom.Derive(0, Purpose.FinalModel), Task.Effort.OfAValidation, stop);

    public (double[] Returns, EpisodeCount Played) Play(
        Genome policy,
        long series,
        int episodes,
        CancellationToken stop
    )
    {
        using Rollout player = RolloutOf(policy);
        double[] returns = player.PlayEach(
            new EpisodeSeries(series).Seeds(RandomEpisodes.StartsAlike ? 1 : episodes),
            stop
        );
        return (returns, player.Played);
    }
}
