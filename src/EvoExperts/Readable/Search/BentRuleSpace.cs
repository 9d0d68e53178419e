using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Readable;

/// <summary>Mixtures of experts that may bend. A child's genome holds the weights that were fitted while it was bred.</summary>
internal sealed class BentRuleSpace(BentRuleProblem problem, EvolutionSettings settings) : RuleSpace(problem, settings)
{
    // Classes that can be told apart without error need a firm ridge, or their weights would grow for ever.
    private const double LeastRidge = 1e-5;
    private const double LeastRidgeForClasses = 0.02;
    private const double LeastFirstRidge = 0.003;
    private const double MostRidge = 1;
    private const double RidgeChangeChance = 0.15;
    private const int RidgeDigits = 3;

    // Each child pays a price of its own, so that lean and rich experts are both tried.
    private const double PriceRange = 1.5;

    private const int MostSplitsOfAFounder = 100;

    public BentRuleProblem Problem { get; } = problem;

    /// <summary>What its founders are adopted from, if they do not start from nothing.</summary>
    public Individual[] Seeds { get; init; } = [];

    /// <summary>An earlier run's rules, from which the first founder starts.</summary>
    public Node? Given { get; init; }

    /// <summary>A network's regimes, and the generation after which a child starts from them.</summary>
    public (NetworkRegimes Regimes, int After)? Offered { get; init; }

    public override SizePenalty Penalty => Problem.Penalty;

    protected override MutationTable<RuleEditor, Node> Mutations => RuleMutations.OfBentRules;

    public override Node RulesOf(Individual member) => Problem.RulesOf(member.Genome);

    /// <summary>Rules from other rows, with their experts adapted to this problem's.</summary>
    public Child Adopt(Individual stranger, SeededRandom random)
    {
        BentFitter fitter = FitterFor(stranger.Error, stranger.Genome.Learning.Decay, random);
        Node rules = RulesOf(stranger);
        var editor = new RuleEditor(Problem, fitter, rules, random);
        return ChildOf(ExpertMutations.Install(editor, editor.Places[0], rules), editor, fitter, "founder");
    }

    protected override Child Founder(SeededRandom random)
    {
        if (Seeds.Length > 0)
            return Adopt(random.Pick(Seeds), random);

        BentFitter fitter = FitterFor(GuessError(random), random.LogUniform(LeastFirstRidge, MostRidge), random);
        var editor = new RuleEditor(Problem, fitter, Blank, random);
        Node rules = editor.Adapted(Blank, Problem.SearchRows);
        for (int split = 0; split < MostSplitsOfAFounder && rules.Experts < Settings.LeastExperts; split++)
            rules = ExpertMutations.Split(new RuleEditor(Problem, fitter, rules, random)) ?? rules;

        return ChildOf(rules, editor, fitter, "founder");
    }

    protected override Child? Offer(Population last, SeededRandom random)
    {
        if (last.IsEmpty && Given is not null)
            return Adopt(WithBestRidge(Given), random) with { Origin = "given" };
        if (Offered is not var (regimes, after) || after != last.Generation)
            return null;

        Child? child = TryBreed(last.Champion, random, editor => new Variation(
            "gates of a network",
            GateMutations.Follow(editor, regimes.Parts),
            regimes.Network
        ));
        return child is null ? null : child with { Work = child.Work + regimes.Work };
    }

    protected override Child? TryBreed(Population last, SeededRandom random) =>
        TryBreed(Selection.Parent(last, Settings, random), random, editor => Vary(editor, last));

    private Child? TryBreed(Individual parent, SeededRandom random, Func<RuleEditor, Variation> vary)
    {
        double ridgeChange = random.Chance(RidgeChangeChance) ? PortableMath.Exp(random.NextNormal()) : 1;
        BentFitter fitter = FitterFor(parent.Error, parent.Genome.Learning.Decay * ridgeChange, random);
        var editor = new RuleEditor(Problem, fitter, RulesOf(parent), random);
        (string origin, Node? varied, Individual? mate) = vary(editor);
        if (varied is null)
            return null;

        (Node? rules, long training) = Settled(varied, editor);
        if (
            rules is null
            || rules.Experts < Settings.LeastExperts
            || rules.Gates.Sum(gate => gate.Numbers) > Problem.MostNumbers / 2
        )
            return null;

        Child child = ChildOf(rules, editor, fitter, origin);
        return child with { Parent = parent, Mate = mate, Work = child.Work + training };
    }

    private Individual WithBestRidge(Node rules)
    {
        Individual Scored(double ridge)
        {
            Genome genome = new GenomeWriter(rules, Problem.InputCount, new LearningGenes { Decay = ridge }).Genome;
            double error = Problem.Train(genome, new TrainingPlan(Settings.Seed, Settings.Steps)).Error;
            return new Individual(0, genome, double.IsFinite(error) ? error : Problem.OutputCount, Fitness: 0);
        }

        double[] ridges = [Problem.Data.Classifies ? LeastRidgeForClasses : LeastFirstRidge, MostRidge];
        return ridges.Select(Scored).MinBy(one => one.Error)!;
    }

    private BentFitter FitterFor(double error, double ridge, SeededRandom random)
    {
        double strength = Math.Clamp(
            Words.Rounded(ridge, RidgeDigits),
            Problem.Data.Classifies ? LeastRidgeForClasses : LeastRidge,
            MostRidge
        );
        double price = Problem.PriceAt(error) * random.LogUniform(1 / PriceRange, PriceRange);
        return new BentFitter(new Ridge(Problem.Data, strength), Problem.GridOf, price, random);
    }

    private Child ChildOf(Node rules, RuleEditor editor, BentFitter fitter, string origin)
    {
        // In the columns' own units, a score without a bias may get one.
        int biasesToCome = rules.Gates.OfType<ScoreGate>().Sum(gate => gate.Scores.Count(score => score.Bias == 0));
        Node lean = fitter.DownTo(Problem.MostNumbers - biasesToCome, rules, Problem.SearchRows);

        // A fit that rounding has ruined gives way to a blank one, which no archive keeps for long.
        lean = lean.Select(gate => gate, leaf => leaf.IsFinite ? leaf : Blank);
        var genes = new LearningGenes { Decay = fitter.Ridge.Strength };
        return new Child(new GenomeWriter(lean, Problem.InputCount, genes).Genome, null, origin) { Work = editor.Work };
    }

    /// <summary>A loose gate learns its borders online, together with straight experts. Null if that diverges.</summary>
    private (Node? Rules, long Work) Settled(Node rules, RuleEditor editor)
    {
        if (rules.Nodes.FirstOrDefault(node => node is Fork { Gate: ScoreGate { IsLoose: true } }) is not Fork loose)
            return (rules, 0);

        int[] rows = Problem.Data.Places(rules, Problem.SearchRows).Find(place => place.Node == loose).Rows;
        Leaf Straightened(Leaf leaf, int[] own) =>
            leaf.Formulas.Any(formula => formula.Bends.Length > 0) ? (Leaf)editor.Refitted(leaf.Straight, own) : leaf;

        Genome genome = GenomeOf(Problem.Data.ChangeLeaves(loose, rows, Straightened), editor.Sharpness);
        long seed = (long)editor.Random.NextBits();
        Fit fit = Problem.TrainOnline(
            genome,
            Problem.FoldsOf(rows, seed),
            rows,
            new TrainingPlan(seed, Settings.Steps)
        );
        if (!double.IsFinite(fit.Error))
            return (null, fit.Work);

        var learned = (Fork)new GenomeReader(Problem.Data, genome, fit.TrainedWeights).Read();

        // A gate that has moved only a little still suits the experts that it had, with their bends.
        Fork settled = editor.Sharpness > 1 ? new Fork(learned.Gate, loose.Branches) : learned;
        return (rules.Replacing(loose, editor.Adapted(editor.Pruned(settled, rows), rows)), fit.Work);
    }
}
