using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>
/// Another problem's rows, to be learned by a few sparse linear experts. Each lane leaves out a fold of its own, and a
/// genome's error is that of its best lane on all rows: such small models are kept honest by the penalty of each number.
/// </summary>
internal sealed class RuleProblem : ReadableProblem
{
    /// <summary>
    /// Half the usual number of lanes, which is one pass on most processors. Each has a fold of its own.
    /// </summary>
    private const int LaneCount = 8;

    private const int MostSearchRows = 8000;
    private const long UsualSteps = 1000;

    private static readonly SearchStrategy OwnStrategy = TableStrategy.Default with
    {
        Breeding = TableStrategy.Default.Breeding with
        {
            CrossoverShare = 0.2,
            DropsEarly = false,
            UsesSpecies = false,

            // From any cell to the best of several, so that all breed and the best breed most.
            TournamentSizes = [1, 3, 8],
        },
        ReadableShare = 0,
        Resamples = false,
        Final = new FinalSettings { WorkShare = 0.03 },
    };

    private readonly int[] ranked;
    private readonly FoldCache foldCache;

    public RuleProblem(Problem source, RowEncoder encoder)
        : base(encoder, new Loss(DataProblems.LossFor(encoder.Schema)))
    {
        RawTable table = ReadableEncoding.RowsOf(source);
        float[] samples = ScoredRows.Encode(encoder.Copy(), table);
        Scored = new ScoredRows(samples, [.. Enumerable.Range(0, table.Rows)], table, encoder);
        Data = new EncodedRows(samples, encoder, Loss.Kind);
        SearchRows = ScoredRows.Spread(0, table.Rows, MostSearchRows);
        ranked = table.RankedByTarget;
        foldCache = new FoldCache(FoldsFor);
    }

    public EncodedRows Data { get; }

    /// <summary>All the rows of a small table, and an even spread of a large one.</summary>
    public int[] SearchRows { get; }

    public override SearchStrategy Strategy => OwnStrategy;

    public override ScoredRows Scored { get; }

    public override string ErrorMeaning =>
        Data.Classifies
            ? "log loss on the training rows"
            : "squared error on the training rows, as a share of the target's variance";

    public override int Trials => LaneCount;

    public override long FirstSteps => UsualSteps;

    // Children are so cheap that a generation of the usual size would be stored too often.
    public override int ChildrenPerMember => 4;

    public override ISearchSpace SpaceFor(EvolutionSettings settings) => new RuleSpace(this, settings);

    public override Explanation Explain(Population population, Evolver evolver) =>
        RuleCandidate.Explain((RuleSpace)evolver.Space, population, evolver.Plan, evolver.Hardware.Threads);

    public override SampleFeed OpenFeed(long seed) => new RowFeed(Scored.Samples, foldCache.For(seed).Order);

    public override Fit Train(Genome genome, TrainingPlan plan)
    {
        (Genome trained, List<CurvePoint> curve) = TrainLanes(genome, foldCache.For(plan.SearchSeed), plan);
        using var network = new LaneNetwork(trained, Loss, plan.Seed, plan.VectorBits, Trials);
        network.Predict(Batch.OfRows(Scored.Samples, SearchRows), scored: true);
        double[] losses = [.. Enumerable.Range(0, Trials).Select(network.TakeLoss)];
        double least = losses.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Min();

        long passes = curve[^1].Step + (SearchRows.Length / 2);
        return new Fit(least / SearchRows.Length, passes * Workload.PerStep(genome))
        {
            Curve = curve,
            TrainedWeights = trained.WeightsOfTrial(Array.IndexOf(losses, least)),
        };
    }

    public Folds FoldsFor(long seed) =>
        Folds.Stratified(ranked, ranked.Length, LaneCount, Genome.Trials / LaneCount, seed, Scored.Raw.Groups);

    /// <summary>
    /// The genome with each lane's trained weights and with all its gates hard, and the loss along the way.
    /// </summary>
    public (Genome Trained, List<CurvePoint> Curve) TrainLanes(Genome genome, Folds folds, TrainingPlan plan)
    {
        var feed = new RowFeed(Scored.Samples, folds.Order, folds.Masks);
        List<CurvePoint> curve = [];
        void Phase(LearningGenes genes, long steps)
        {
            using var network = new LaneNetwork(genome.With(genes), Loss, plan.Seed, plan.VectorBits, Trials);
            feed.Anneal(network, steps, plan with { Steps = steps });
            genome = network.Snapshot();
            curve.Add(new CurvePoint(curve.LastOrDefault().Step + steps, plan.DrawsCurve ? MeanLoss(network) : 0));
        }

        LearningGenes own = genome.Learning;
        if (!GenomeReader.HasLooseGate(genome))
        {
            Phase(own, plan.Steps);
            return (genome, curve);
        }

        genome = Sharpening.Scattered(genome, plan.Seed);
        foreach (LearningGenes genes in Sharpening.Phases(own))
            Phase(genes, Sharpening.LengthOfAPhase * plan.Steps);
        return (genome.With(own with { Selection = WinnerSelection.Max }), curve);
    }

    private double MeanLoss(LaneNetwork network)
    {
        network.Predict(Batch.OfRows(Scored.Samples, SearchRows), scored: true);
        return network.TakeTotalLoss() / Trials / SearchRows.Length;
    }
}
