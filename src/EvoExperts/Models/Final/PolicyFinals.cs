using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>
/// The final training of a control task or a fitness function. The finalists start afresh, and then ever fewer of the
/// best are trained on for ever longer. The best is the model: a mean of policies may do what none of them would.
/// </summary>
internal sealed class PolicyFinals(Problem problem, TrainingPlan search, FinalTrainer trainer)
{
    private const int MostRounds = 16;
    private const int StartsOfAFinalist = 2;
    private const int FirstContinued = 16;
    private const int FewestContinued = 2;

    // Of what is left.
    private const double FirstRoundShare = 0.3;
    private const double LaterRoundShare = 0.6;

    private readonly List<(Learner Policy, double Error)> policies = [];
    private EpisodeCount played;

    private IEnumerable<(Learner Policy, double Error)> BestFirst => policies.OrderBy(entry => entry.Error);

    /// <summary>The first finalist is the champion. Its training in the search is repeated, so its policy is among them.</summary>
    public FinalModel Build(Genome[] finalists)
    {
        Fit champion = problem.TryTrain(finalists[0], search with { KeepsWeights = true })
            ?? trainer.TrainSurely(new FinalistJob(finalists[0], search.Steps, LaneNetwork.Lanes)).Fit;
        double? validated = -problem.Episodes?.Validate(champion.Learner!.Genome, CancellationToken.None).Average();
        policies.Add((champion.Learner!, validated ?? champion.Error));

        long steps = search.Steps;
        IEnumerable<Genome> starts = Enumerable.Repeat(finalists, StartsOfAFinalist).SelectMany(genomes => genomes);
        bool hasRoom = TryTrain(starts, steps, FirstRoundShare);
        for (int round = 0; round < MostRounds && steps >= search.Steps; round++)
        {
            steps = hasRoom ? 2 * steps : steps / 2;
            int count = Math.Max(FewestContinued, FirstContinued >> round);
            hasRoom = TryTrain(BestFirst.Take(count).Select(entry => entry.Policy.Genome), steps, LaterRoundShare);
        }

        (Learner best, double error) = BestFirst.First();
        return new FinalModel(ModelAssembly.Assemble(problem, [(best, 1)], best), error, HeldOut: [], SingleHeldOut: [])
        {
            Estimate = ScoresOf(best.Genome, error),
            Notices = trainer.FailureNotice is { } failures ? [failures] : [],
            Rounds = trainer.Rounds,
            Work = trainer.Work,
            Played = played,
        };
    }

    private Scores ScoresOf(Genome best, double error) =>
        problem.Episodes is { } episodic
            ? Scores.OfReturns(episodic.Test(best, episodic.EpisodesOfAnEstimate))
            : new Scores(Measure.Score, error, Count: 0);

    private bool TryTrain(IEnumerable<Genome> genomes, long steps, double share)
    {
        bool isSolved = BestFirst.First().Error <= problem.SolvedAt;
        FinalistJob[] jobs = isSolved
            ? []
            :
            [
                .. genomes.Select(genome => new FinalistJob(genome, steps, LaneNetwork.Lanes)
                {
                    StepCost = problem.StepCost(genome),
                }),
            ];
        TrainedFinalist?[] entries = trainer.Train(new TrainingRequest(jobs, share), Stage.Final);
        foreach (Fit fit in entries.OfType<TrainedFinalist>().Select(entry => entry.Fit))
        {
            policies.Add((fit.Learner!, fit.Error));
            played += fit.Played;
        }

        return entries.Length >= FewestContinued;
    }
}
