using EvoExperts.Evolution;
using EvoExperts.Genomes;

namespace EvoExperts.Readable;

/// <summary>
/// Breeds small modular genomes. The best of each number of experts and band of size keeps its seat, so that small ones
/// are bred and not merely outscored. A child starts from the weights that its parent learned.
/// </summary>
internal sealed class ReadableScheme(ReadableProblem problem, EvolutionSettings settings) : IScheme
{
    private const int Attempts = 10;
    private const int MostExperts = 16;
    private const int FewestOffered = 6;
    private const int ExpertsAhead = 3;

    // Each band of size is this much wider than the one before.
    private const double BandGrowth = 1.5;

    // A genome whose gate has only just been learned has not yet shed its needless inputs.
    private const int RoomWhileLoose = 2;

    // Small, since a child whose gates are settled starts close to where it should end.
    private const double RateForNumbers = 0.0003;
    private const double RateForClasses = 0.003;
    private const double ErrorClip = 2;

    // From any seat to the best of several, so that all niches breed and the best breed most.
    private static readonly int[] TournamentSizes = [1, 3, 8];

    private static readonly (string Name, double Weight, Func<RuleEditor, Node?> Apply)[] Mutations =
    [
        ("split expert", 20, ExpertMutations.Split),
        ("split anew", 8, ExpertMutations.SplitAnew),
        ("split above", 5, ExpertMutations.SplitAbove),
        ("merge experts", 6, ExpertMutations.Merge),
        ("remove branch", 8, ExpertMutations.RemoveBranch),
        ("raise gate", 3, ExpertMutations.RaiseGate),
        ("move threshold", 12, ExpertMutations.MoveThreshold),
        ("choose inputs", 8, ExpertMutations.ChooseInputs),
        ("drop input", 3, ExpertMutations.DropInput),
        ("start competition", 2, GateMutations.StartCompetition),
        ("flatten gates", 2, GateMutations.Flatten),
        ("tilt threshold", 3, GateMutations.Tilt),
        ("retrain gate", 10, GateMutations.Retrain),
        ("straighten gate", 5, ExpertMutations.Straighten),
        ("add member", 3, GateMutations.AddMember),
    ];

    public Pricing Pricing { get; } = new(problem.Data, problem.SearchRows.Length);

    public static IEnumerable<string> MutationNames => Mutations.Select(mutation => mutation.Name);

    /// <summary>The experts of a readable genome: one, and each group makes several of one.</summary>
    public static int ExpertCount(Genome genome) => 1 + genome.Topology.Groups.Sum(group => group.Members.Length - 1);

    public Child Breed(Population last, int position, MutationContext context, IReadOnlySet<string> known)
    {
        for (int attempt = 0; attempt < Attempts && !last.IsEmpty; attempt++)
        {
            if (TryBreed(last, context.Random) is { } child && !known.Contains(child.Genome.Hash))
                return child;
        }

        return Founder(context.Random);
    }

    public double Fitness(double error, Genome genome) =>
        Pricing.Fitness(error, new GenomeReader(problem.Data, genome).Read());

    public IReadOnlyList<Individual> Survivors(IEnumerable<Individual> candidates, int generation)
    {
        IEnumerable<Individual> sound = candidates.Where(member => double.IsFinite(member.Error));
        List<Individual> survivors = [];

        // A genome has a seat if it is smaller than every fitter one of its kind.
        Dictionary<(int Experts, bool HasScores), int> smallestBand = [];
        foreach (Individual member in sound.OrderBy(member => (member.Fitness, member.Id)))
        {
            (int Experts, bool HasScores) kind = (ExpertCount(member.Genome), HasScores(member.Genome));
            int band = BandOf(member.Genome);
            if (band >= smallestBand.GetValueOrDefault(kind, int.MaxValue))
                continue;

            smallestBand[kind] = band;
            survivors.Add(member with { Species = (kind.Experts, 0) });
        }

        return survivors;
    }

    /// <summary>A member's rules, with the weights that it learned.</summary>
    public Node RulesOf(Individual member)
    {
        Node learned = new GenomeReader(problem.Data, member.Genome, member.TrainedWeights!).Read();
        return Pruning.WithoutIdleBranches(problem.Data, learned, problem.SearchRows, Pricing.LeastRows);
    }

    public Genome GenomeOf(Node rules, double sharpness)
    {
        var genes = new LearningGenes
        {
            Rule = settings.Rule,
            Selection = settings.Rule == LearningRule.Gradient ? WinnerSelection.Soft : null,
            Sharpness = sharpness,
            Rate = problem.Data.Classifies ? RateForClasses : RateForNumbers,
            ErrorClip = ErrorClip,
        };
        return new GenomeWriter(rules, problem.InputCount, genes).Genome;
    }

    private bool HasScores(Genome genome) =>
        new GenomeReader(problem.Data, genome).Read().Gates.Any(gate => gate is ScoreGate);

    private int BandOf(Genome genome)
    {
        int weightsOnInputs = genome.Links.Count(link => link.From < problem.InputCount);
        return (int)(PortableMath.Log(weightsOnInputs + 1) / PortableMath.Log(BandGrowth));
    }

    /// <summary>One expert, on the inputs that are worth their price.</summary>
    private Child Founder(SeededRandom random)
    {
        var blank = new Leaf([.. Enumerable.Repeat(Formula.Zero, problem.OutputCount)]);
        int[] rows = problem.SearchRows;

        // The price of an input follows the error, which is not known yet; each founder makes its own guess.
        double error = problem.OutputCount * random.LogUniform(least: 0.01, most: 1);
        Node line = new RuleEditor(problem, Pricing, blank, error, random).Adapted(blank, rows);
        Node rules = Pruning.DownTo(Pricing.MostNumbers, problem.Data, line, rows);
        return new Child(GenomeOf(rules, Sharpening.Sharpest), null, "founder");
    }

    private Child? TryBreed(Population last, SeededRandom random)
    {
        Individual parent = Select(last, random);
        var editor = new RuleEditor(problem, Pricing, RulesOf(parent), parent.Error, random);
        (string origin, Node? rules) = Vary(editor, last);
        if (rules is null || rules.Leaves.Count() > MostExpertsAfter(last))
            return null;

        bool isLoose = rules.Gates.Any(gate => gate is ScoreGate { IsLoose: true });
        int room = isLoose ? RoomWhileLoose * Pricing.MostNumbers : Pricing.MostNumbers;
        rules = Pruning.DownTo(room, problem.Data, rules, problem.SearchRows);
        return rules.Numbers <= room
            ? new Child(GenomeOf(rules, editor.Sharpness), parent, origin) { Work = editor.Work }
            : null;
    }

    // Far more experts than have yet paid would only be slow to train.
    private static int MostExpertsAfter(Population last) =>
        Math.Clamp(ExpertCount(last.Champion.Genome) + ExpertsAhead, FewestOffered, MostExperts);

    private (string Origin, Node? Rules) Vary(RuleEditor editor, Population last)
    {
        SeededRandom random = editor.Random;
        if (random.Chance(settings.Breeding.CrossoverShare))
            return ("crossover", ExpertCrossover.Cross(editor, RulesOf(Select(last, random))));

        int chosen = random.PickByWeight([.. Mutations.Select(mutation => mutation.Weight)]);
        return (Mutations[chosen].Name, Mutations[chosen].Apply(editor));
    }

    private static Individual Select(Population last, SeededRandom random)
    {
        int entrants = random.Pick(TournamentSizes);
        return last.Members[Enumerable.Range(0, entrants).Min(_ => random.Next(last.Members.Count))];
    }
}
