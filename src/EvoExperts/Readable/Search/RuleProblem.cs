using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>Another problem's rows as a plain table, to be learned by a few readable experts under hard gates.</summary>
internal abstract class RuleProblem : ReadableProblem
{
    /// <summary>
    /// Half the usual number of lanes, which is one pass on most processors. Each has a fold of its own.
    /// </summary>
    private const int LaneCount = 8;

    private const long UsualSteps = 1000;

    private const int LeastRowsOfAnExpert = 20;
    private const double LeastShareOfAnExpert = 0.005;

    // A tiny table may have smaller experts.
    private const int ExpertsThatAlwaysFit = 8;
    private const int FewestRowsOfALine = 4;

    protected RuleProblem(RowEncoder encoder, ScoredRows rows)
        : base(encoder, new Loss(DataProblems.LossFor(encoder.Schema)))
    {
        Scored = rows;
        Data = new EncodedRows(rows.Samples, encoder, Loss.Kind);
    }

    public EncodedRows Data { get; }

    /// <summary>Those on which rules are bred and compared.</summary>
    public abstract int[] SearchRows { get; }

    public override ScoredRows Scored { get; }

    public override int Trials => LaneCount;

    public override long FirstSteps => UsualSteps;

    /// <summary>The fewest rows that an expert may have.</summary>
    public int LeastRows
    {
        get
        {
            int usual = Math.Max(LeastRowsOfAnExpert, (int)(LeastShareOfAnExpert * SearchRows.Length));
            return Math.Clamp(SearchRows.Length / ExpertsThatAlwaysFit, FewestRowsOfALine, usual);
        }
    }

    public override SampleFeed OpenFeed(long seed) => new RowFeed(Scored.Samples, FoldsOf(Scored.Rows, seed).Order);

    /// <summary>A fold for each lane, of rows that are ranked by their targets.</summary>
    public Folds FoldsOf(int[] rows, long seed) =>
        Folds.Stratified(rows, Data.RowCount, LaneCount, Genome.Trials / LaneCount, seed, Scored.Raw.Groups);

    /// <summary>Trains online. The error and the weights are those of the lane that does best on the given rows.</summary>
    public Fit TrainOnline(Genome genome, Folds folds, int[] rows, TrainingPlan plan)
    {
        (Genome trained, List<CurvePoint> curve) = TrainLanes(genome, folds, plan);
        using var network = new LaneNetwork(trained, Loss, plan.Seed, plan.VectorBits, Trials);
        network.Predict(Batch.OfRows(Scored.Samples, rows), scored: true);
        double[] losses = [.. Enumerable.Range(0, Trials).Select(network.TakeLoss)];
        double least = losses.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Min();
        long passes = curve[^1].Step + (rows.Length / 2);
        return new Fit(least / rows.Length, passes * Workload.PerStep(genome))
        {
            Curve = curve,
            TrainedWeights = trained.WeightsOfTrial(Array.IndexOf(losses, least)),
        };
    }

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

    /// <summary>The source's scored rows. If they are held out too, so are the same of them as in the source.</summary>
    protected static ScoredRows RowsOf(Problem source, RowEncoder encoder, bool holdsOut)
    {
        RawTable table = ReadableEncoding.RowsOf(source, keepsNeighbours: holdsOut);
        int dropped = source.Scored.Rows.Length - table.Rows;
        return holdsOut
            ? Encoded(
                table,
                encoder,
                [.. source.Scored.Holdout.Select(place => place - dropped)],
                source.Scored.IsSequence
            )
            : Encoded(table, encoder, holdout: [], isSequence: false);
    }

    protected static ScoredRows Encoded(RawTable table, RowEncoder encoder, int[] holdout, bool isSequence) =>
        new(ScoredRows.Encode(encoder.Copy(), table), [.. Enumerable.Range(0, table.Rows)], table, encoder)
        {
            Holdout = holdout,
            IsSequence = isSequence,
        };

    protected static SearchStrategy StrategyWith(int[] tournamentSizes) =>
        TableStrategy.Default with
        {
            Breeding = TableStrategy.Default.Breeding with
            {
                CrossoverShare = 0.2,
                DropMargin = double.PositiveInfinity,
                UsesSpecies = false,
                TournamentSizes = tournamentSizes,
            },
            ReadableShare = 0,
            Resamples = false,
            Final = new FinalSettings { WorkShare = 0.03 },
        };

    private double MeanLoss(LaneNetwork network)
    {
        network.Predict(Batch.OfRows(Scored.Samples, SearchRows), scored: true);
        return network.TakeTotalLoss() / Trials / SearchRows.Length;
    }
}
