using EvoExperts.Evolution;
using EvoExperts.Genomes;

namespace EvoExperts.Readable;

/// <summary>
/// Mixtures of sparse linear experts, in an archive over their number of experts and their size. A child starts from
/// the weights that its parent learned.
/// </summary>
internal sealed class RuleSpace(RuleProblem problem, EvolutionSettings settings) : ISearchSpace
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

    public static readonly MutationTable<RuleEditor, Node> Mutations = new(
        new("split expert", ExpertMutations.Split, 20),
        new("split anew", ExpertMutations.SplitAnew, 8),
        new("split above", ExpertMutations.SplitAbove, 5),
        new("merge experts", ExpertMutations.Merge, 6),
        new("remove branch", At(_ => true, ExpertMutations.RemoveBranch), 8),
        new("raise gate", At(fork => fork.Branches.Any(branch => branch is Fork), ExpertMutations.RaiseGate), 3),
        new("move threshold", At(fork => fork is { Gate: ThresholdGate }, ExpertMutations.MoveThreshold), 12),
        new("choose inputs", ExpertMutations.ChooseInputs, 8),
        new("drop input", ExpertMutations.DropInput, 3),
        new("start competition", GateMutations.StartCompetition, 2),
        new("flatten gates", At(fork => fork.Leaves.Count() <= GateMutations.MostMembers, GateMutations.Flatten), 2),
        new("tilt threshold", At(fork => fork is { Gate: ThresholdGate }, GateMutations.Tilt), 3),
        new("retrain gate", At(fork => fork is { Gate: ScoreGate }, GateMutations.Retrain), 10),
        new("straighten gate", At(fork => fork is { Gate: ScoreGate }, ExpertMutations.Straighten), 5),
        new(
            "add member",
            At(
                fork => fork is { Gate: ScoreGate, Branches.Length: < GateMutations.MostMembers },
                GateMutations.AddMember
            ),
            3
        )
    );

    public RuleProblem Problem => problem;

    public RuleLimits Limits { get; } = new(problem.Data, problem.SearchRows.Length);

    public SizePenalty Penalty => field ??= Limits.Penalty;

    public Archive Archive => field ??= new(member => [NicheOf(member.Genome)]);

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

    /// <summary>A member's rules, with the weights that it learned.</summary>
    public Node RulesOf(Individual member)
    {
        Node learned = new GenomeReader(problem.Data, member.Genome, member.TrainedWeights!).Read();
        return Pruning.WithoutIdleBranches(problem.Data, learned, problem.SearchRows, Limits.LeastRows);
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

    /// <summary>A mutation of any one gate that suits it.</summary>
    private static Func<RuleEditor, Node?> At(Func<Fork, bool> suits, Func<RuleEditor, Fork, Place, Node?> mutate) =>
        editor =>
            editor.AnyPlace(node => node is Fork fork && suits(fork)) is { Node: Fork chosen } place
                ? mutate(editor, chosen, place)
                : null;

    /// <summary>Gates that read several columns have cells of their own, since they start out behind.</summary>
    private Niche NicheOf(Genome genome)
    {
        bool hasScores = new GenomeReader(problem.Data, genome).Read().Gates.Any(gate => gate is ScoreGate);
        int weightsOnInputs = genome.Links.Count(link => link.From < problem.InputCount);
        int band = (int)(PortableMath.Log(weightsOnInputs + 1) / PortableMath.Log(BandGrowth));
        return new Niche(ExpertCount(genome), Kind: hasScores ? 1 : 0, band);
    }

    /// <summary>One expert, on the inputs that are worth their penalty.</summary>
    private Child Founder(SeededRandom random)
    {
        var blank = new Leaf([.. Enumerable.Repeat(Formula.Zero, problem.OutputCount)]);
        int[] rows = problem.SearchRows;

        // The penalty of an input follows the error, which is not known yet; each founder makes its own guess.
        double error = problem.OutputCount * random.LogUniform(least: 0.01, most: 1);
        Node line = new RuleEditor(problem, Limits, blank, error, random).Adapted(blank, rows);
        Node rules = Pruning.DownTo(Limits.MostNumbers, problem.Data, line, rows);
        return new Child(GenomeOf(rules, Sharpening.Sharpest), null, "founder");
    }

    private Child? TryBreed(Population last, SeededRandom random)
    {
        Individual parent = Selection.Parent(last, settings, random);
        var editor = new RuleEditor(problem, Limits, RulesOf(parent), parent.Error, random);
        (string origin, Node? rules) = Vary(editor, last);
        if (rules is null || rules.Leaves.Count() > MostExpertsAfter(last))
            return null;

        bool isLoose = rules.Gates.Any(gate => gate is ScoreGate { IsLoose: true });
        int room = isLoose ? RoomWhileLoose * Limits.MostNumbers : Limits.MostNumbers;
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
            return ("crossover", ExpertCrossover.Cross(editor, RulesOf(Selection.Parent(last, settings, random))));

        return Mutations.Mutate(editor, random);
    }
}
