using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Readable;

/// <summary>
/// The readable models of runs up to version 5. Their experts are straight, no rows are held out, and a genome's error is
/// that of its best lane on the training rows. Such a run replays and prints its rules through these classes.
/// </summary>
internal sealed class LinearRuleProblem : RuleProblem
{
    private const int MostSearchRows = 8000;

    private readonly FoldCache<Folds> foldCache;

    public LinearRuleProblem(Problem source, RowEncoder encoder)
        : base(encoder, RowsOf(source, encoder, holdsOut: false))
    {
        SearchRows = ScoredRows.Spread(0, Data.RowCount, MostSearchRows);
        foldCache = new FoldCache<Folds>(FoldsFor);
    }

    public override int[] SearchRows { get; }

    public override SearchStrategy Strategy { get; } = StrategyWith(tournamentSizes: [1, 3, 8]);

    public override string ErrorMeaning =>
        Data.Classifies
            ? "log loss on the training rows"
            : "squared error on the training rows, as a share of the target's variance";

    public override int ChildrenPerMember => 4;

    public override ISearchSpace SpaceFor(EvolutionSettings settings) => new LinearRuleSpace(this, settings);

    public override Explanation Explain(Population population, Evolver evolver) =>
        LinearRuleCandidate.Explain((LinearRuleSpace)evolver.Space, population, evolver.Plan, evolver.Hardware.Threads);

    public override Fit Train(Genome genome, TrainingPlan plan) =>
        TrainOnline(genome, foldCache.For(plan.SearchSeed), SearchRows, plan);

    public Folds FoldsFor(long seed) => FoldsOf(Scored.Raw.RankedByTarget, seed);
}
