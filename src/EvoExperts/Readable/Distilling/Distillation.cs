using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>
/// The final training of rules on a small table. Few rows support few terms, and choose those badly. So an ensemble of
/// networks learns the rows, and the rules are bred again on its predictions for many made-up ones.
/// </summary>
/// <param name="problem">The real rows.</param>
/// <param name="search">Has bred rules on them.</param>
/// <param name="budget">Says how much work each round gets.</param>
/// <param name="stop">Abandons the round that is under way.</param>
internal sealed class Distillation(
    BentRuleProblem problem,
    Evolver search,
    ITrainingBudget budget,
    CancellationToken stop
)
{
    public const int MostRows = 4000;

    public static readonly FinalSettings Settings = new()
    {
        WorkShare = 3,
        LeastSearchShare = 0.2,
        MostWork = (double)WorkOfAPart * PartsOfARound * MostRounds,
    };

    // Work is asked for in parts of about half a second of one core.
    private const long WorkOfAPart = 500_000_000;
    private const int PartsOfARound = 256;
    private const int FewestPartsOfATeacher = 6;
    private const int PartsToWrapUp = 4;
    private const int MostRounds = 8;

    // Of the work that is left.
    private const double ShareOfTeacher = 0.4;
    private const double ShareOfARound = 0.6;

    // Of the teacher's work; the rest is for its final training.
    private const double ShareOfItsSearch = 0.25;

    // Distilled rules are longer, and their gates mean less. They must be expected to do this much better.
    private const double ClearGain = 0.9;

    /// <summary>For each round, how many parts it got.</summary>
    public List<TrainingQuota> Rounds { get; } = [];

    public long Work => WorkOfAPart * Rounds.Sum(round => round.Count);

    /// <summary>The distilled rules, or the given ones where those are about as good or there is too little work.</summary>
    public Explanation Improve(Explanation bred, Population population)
    {
        Genome any = population.Champion.Genome;
        FinalModel? teacher = InARound(any, ShareOfTeacher, work =>
            work < FewestPartsOfATeacher * WorkOfAPart ? null : Teacher(work)
        );
        double toBeat = ClearGain * bred.Chosen.ExpectedError;
        if (teacher is null || teacher.Error >= toBeat)
            return bred;

        // The holdout rows choose nothing, so neither they nor networks that have learned them may teach.
        (Model Model, float[] HeldOut) without = teacher.WithoutHoldout!();
        long seed = search.Settings.Seed;
        BentRuleProblem taught = problem.Extended(
            new MadeUpRows(problem, problem.SearchRows, seed).LabelledBy(without.Model)
        );
        Individual[] seeds = population.FittestByExperts;
        var evolver = new Evolver(taught, search.Settings, search.Hardware)
        {
            Space = new BentRuleSpace(taught, search.Settings) { Seeds = seeds },
        };
        if (Students(evolver, any) is not { } students)
            return bred;

        BentRuleProblem final = problem.Extended(
            new MadeUpRows(problem, problem.Scored.Rows, seed).LabelledBy(teacher.Model)
        );
        ReadableModel FinalModel(Individual member) =>
            ReadableModel.OfRaw(problem, BentRuleCandidate.FinalModel(final, member).Raw);
        var teaching = new Teaching(
            teacher.Error,
            [.. teacher.HeldOut.Zip(without.HeldOut, (with, before) => with - before)],
            FinalModel
        );
        BentRuleCandidate CandidateOf(Individual member) => new(taught, member, evolver.Plan, teaching);

        Explanation distilled = BentRuleCandidate.Explain(students, evolver, CandidateOf) with { IsDistilled = true };

        return distilled.Chosen.Error + teacher.Error < toBeat
            ? new Stability(problem, search, population).AddTo(distilled, CancellationToken.None)
            : bred;
    }

    private FinalModel Teacher(long work)
    {
        Problem source = problem.Source;
        var networks = new Evolver(source, EvolutionSettings.Usual(source, search.Settings.Seed), search.Hardware);
        Population bred = networks.Until((long)(ShareOfItsSearch * work), last: null, stop);
        FinalModel teacher = new Finals(
            source,
            networks.PlanFor(bred),
            new WorkBudget(work - bred.Work),
            search.Hardware,
            stop
        ).Build(bred);
        stop.ThrowIfCancellationRequested();
        return teacher;
    }

    private Population? Students(Evolver evolver, Genome any)
    {
        Population? students = null;
        Population? Further(long work) =>
            work == 0 ? null : evolver.Until((students?.Work ?? 0) + work, students, stop);

        while (Rounds.Count < MostRounds && InARound(any, ShareOfARound, Further) is { } further)
            students = further;

        return students;
    }

    /// <summary>A round that is stopped counts as one without work, so that the recorded rounds repeat the model.</summary>
    private T? InARound<T>(Genome any, double share, Func<long, T?> run)
        where T : class
    {
        var part = new FinalistJob(any, WorkOfAPart / Workload.PerStep(any), Genome.Trials);
        TrainingQuota quota = budget.Answer(
            new TrainingRequest([.. Enumerable.Repeat(part, PartsOfARound)], share)
            {
                Reserved = [.. Enumerable.Repeat(part, PartsToWrapUp)],
            }
        );
        try
        {
            T? result = run(quota.Count * WorkOfAPart);
            Rounds.Add(quota);
            return result;
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            Rounds.Add(new TrainingQuota(0));
            return null;
        }
    }
}
