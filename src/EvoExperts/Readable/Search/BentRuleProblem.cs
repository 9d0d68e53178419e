using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Readable;

/// <summary>
/// Rules whose experts may bend. They are scored as the networks of their source are: by cross-validation on its search
/// rows, in its folds. Their weights have a closed form, whose ridge is the gene decay.
/// </summary>
internal sealed class BentRuleProblem : RuleProblem
{
    // A few pages. Many classes need more, since each has a formula of its own.
    private const int UsualMostNumbers = 300;
    private const int NumbersPerOutput = 25;

    // What a gate costs beyond its numbers: a threshold was the best of very many, and scores are hard to read.
    private const int ComplexityOfAGate = 8;
    private const int ComplexityOfScores = 10;

    // Writing, reading and ranking one, which is most of the work on a tiny table.
    private const long WorkOfAGenome = 200_000;

    // Keeps the penalty alive where the rows have no noise, and above the rounding of single precision.
    private const double LeastError = 1e-5;

    // What a unit of complexity must gain, in squared standard errors. Each term is the best of many that were tried, and
    // this is about what that gains by luck. Cross-validation charges for each weight as well.
    private const double Evidence = 4.5;

    // From any cell to the best of many, so that all breed and the best breed most.
    private static readonly SearchStrategy Usual = StrategyWith(tournamentSizes: [1, 4, 16, 64]);

    private readonly KnotGrid?[] grids;
    private readonly FoldCache<int[]> foldCache;

    public BentRuleProblem(Problem source, RowEncoder encoder)
        : this(
            source,
            encoder,
            RowsOf(source, encoder, holdsOut: true),
            searchRows: null,
            new KnotGrid?[encoder.Features.Length]
        ) { }

    private BentRuleProblem(Problem source, RowEncoder encoder, ScoredRows rows, int[]? searchRows, KnotGrid?[] grids)
        : base(encoder, rows)
    {
        Source = source;
        this.grids = grids;
        foldCache = new FoldCache<int[]>(FoldsFor);
        SearchRows = searchRows ?? rows.SearchPlaces;
    }

    public Problem Source { get; }

    /// <summary>Of its first row among the source's scored ones, of which it keeps the latest.</summary>
    public int FirstPlace => Math.Max(0, Source.Scored.Rows.Length - Data.RowCount);

    public override int[] SearchRows { get; }

    /// <summary>Rules go by the columns as they are, so a sequence needs no scale for them.</summary>
    public override IReadOnlyList<SequenceEnd> SequenceEnds =>
        field ??= [
            .. Source.SequenceEnds.Select(end => new SequenceEnd(
                end.Name,
                end.State with
                {
                    Scales = null,
                },
                LastRows: []
            )),
        ];

    public override bool StoresRules => true;

    public override bool SharesRows => Source.Strategy.ReadableShare > 0;

    /// <summary>Few rows leave rules far behind an ensemble, whose predictions can stand in for more.</summary>
    public bool IsWorthDistilling => SharesRows && !Data.Classifies && SearchRows.Length <= Distillation.MostRows;

    public override SearchStrategy Strategy =>
        field ??= IsWorthDistilling ? Usual with { Final = Distillation.Settings } : Usual;

    public override string ErrorMeaning =>
        Data.Classifies
            ? "cross-validated log loss"
            : "cross-validated squared error, as a share of the target's variance";

    public int MostNumbers => Math.Max(UsualMostNumbers, NumbersPerOutput * OutputCount);

    public SizePenalty Penalty =>
        field ??= new SizePenalty(
            Data.Classifies ? PenaltyForm.BicOfLogLoss : PenaltyForm.BicOfSquaredError,
            Evidence * Source.DesignEffect,
            genome => ComplexityOf(RulesOf(genome))
        )
        {
            Floor = LeastError,
            Rows = SearchRows.Length,
            Outputs = OutputCount,
        };

    public static int ComplexityOf(Node rules)
    {
        IEnumerable<Formula> formulas = rules.Leaves.SelectMany(leaf => leaf.Formulas);
        return formulas.Sum(formula => 1 + formula.Bases.Sum(basis => basis.Complexity))
            + rules.Gates.Sum(ComplexityOf);
    }

    /// <summary>The same problem with only some of its search rows.</summary>
    public BentRuleProblem On(int[] rows) => new(Source, Encoder, Scored, rows, grids);

    /// <summary>The same problem on a longer table, which begins with its own rows.</summary>
    public BentRuleProblem Extended(RawTable table)
    {
        ScoredRows rows = Encoded(table, Encoder, Scored.Holdout, isSequence: false);
        return new BentRuleProblem(Source, Encoder, rows, searchRows: null, new KnotGrid?[InputCount]);
    }

    public Node RulesOf(Genome genome) => new GenomeReader(Data, genome).Read();

    public Ridge RidgeOf(Genome genome) => new(Data, genome.Learning.Decay);

    public KnotGrid GridOf(int input) =>
        grids[input] ??= new KnotGrid(Data, new Units(Encoder), input, Scored.SearchPlaces);

    /// <summary>Of a unit of complexity, in the squares of a regression, in a model with this error.</summary>
    public double PriceAt(double error)
    {
        // Cross-validation charges 2 for a weight, and a usual term has more than two units.
        const double ByCrossValidation = 0.75;
        double evidence = (Evidence + ByCrossValidation) * Source.DesignEffect;
        return Data.Classifies ? evidence : evidence * (error + LeastError) / OutputCount;
    }

    /// <summary>
    /// About how far an error of these rules flatters. Bends and borders are each the best of very many, and their part of
    /// the penalty is about what that gains by luck.
    /// </summary>
    public double Optimism(Genome genome, double error)
    {
        Node rules = RulesOf(genome);
        IEnumerable<Formula> formulas = rules.Leaves.SelectMany(leaf => leaf.Formulas);
        int ofBends = formulas.SelectMany(formula => formula.Bends).Sum(bend => bend.Basis.Complexity);
        int ofBorders = rules.Gates.Sum(gate => gate.Numbers);
        double penalty = Penalty.Fitness(error, genome) - error;
        return penalty * (ofBends + ofBorders) / ComplexityOf(rules);
    }

    public override ISearchSpace SpaceFor(EvolutionSettings settings) => new BentRuleSpace(this, settings);

    public override Explanation Explain(Population population, Evolver evolver) =>
        BentRuleCandidate.Explain(population, evolver, member => new BentRuleCandidate(this, member, evolver.Plan));

    public override Explanation Conclude(Population population, Evolver evolver, CancellationToken stop) =>
        new Stability(this, evolver, population).AddTo(Explain(population, evolver), stop);

    public override Fit Train(Genome genome, TrainingPlan plan)
    {
        var validation = new CrossValidation(RidgeOf(genome), foldCache.For(plan.SearchSeed)).Run(
            RulesOf(genome),
            SearchRows
        );
        double error = Data.Losses(validation.Predictions, SearchRows).Sum() / SearchRows.Length;
        return new Fit(error, WorkOfAGenome + validation.Work)
        {
            Predictions = validation.Predictions,
            Curve = [new CurvePoint(SearchRows.Length, error)],
        };
    }

    private static int ComplexityOf(Gate gate) =>
        gate switch
        {
            ScoreGate => ComplexityOfScores + (2 * gate.Numbers),
            LevelGate set => ComplexityOfAGate + set.Levels.Length,
            _ => ComplexityOfAGate + gate.Numbers,
        };

    private int[] FoldsFor(long seed)
    {
        // A stream's first rows lack their lags and are left out. Rows beyond the source's go round its folds again.
        int[] ofSource = Source.FoldOfEachPlace(seed);
        return [.. Scored.Rows.Select(row => ofSource[(row + FirstPlace) % ofSource.Length])];
    }
}
