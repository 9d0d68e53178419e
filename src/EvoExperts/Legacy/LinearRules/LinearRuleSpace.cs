using EvoExperts.Evolution;

namespace EvoExperts.Readable;

/// <summary>Mixtures of sparse linear experts. A child starts from the weights that its parent learned online.</summary>
internal sealed class LinearRuleSpace(LinearRuleProblem problem, EvolutionSettings settings)
    : RuleSpace(problem, settings)
{
    // A genome whose gate has only just been learned has not yet shed its needless inputs.
    private const int RoomWhileLoose = 2;

    public LinearRuleProblem Problem { get; } = problem;

    public LinearRuleLimits Limits { get; } = new(problem.Data, problem.SearchRows.Length);

    public override SizePenalty Penalty => field ??= Limits.Penalty;

    protected override MutationTable<RuleEditor, Node> Mutations => RuleMutations.OfAnyRules;

    public override Node RulesOf(Individual member)
    {
        Node learned = new GenomeReader(Problem.Data, member.Genome, member.TrainedWeights!).Read();
        return Pruning.WithoutIdleBranches(Problem.Data, learned, Problem.SearchRows, Problem.LeastRows);
    }

    protected override Child Founder(SeededRandom random)
    {
        Node line = EditorOf(Blank, GuessError(random), random).Adapted(Blank, Problem.SearchRows);
        Node rules = LinearFitter.DownTo(Limits.MostNumbers, Problem.Data, line, Problem.SearchRows);
        return new Child(GenomeOf(rules, Sharpening.Sharpest), null, "founder");
    }

    protected override Child? TryBreed(Population last, SeededRandom random)
    {
        Individual parent = Selection.Parent(last, Settings, random);
        RuleEditor editor = EditorOf(RulesOf(parent), parent.Error, random);
        (string origin, Node? rules, Individual? mate) = Vary(editor, last);
        if (rules is null)
            return null;

        bool isLoose = rules.Gates.Any(gate => gate is ScoreGate { IsLoose: true });
        int room = isLoose ? RoomWhileLoose * Limits.MostNumbers : Limits.MostNumbers;
        rules = LinearFitter.DownTo(room, Problem.Data, rules, Problem.SearchRows);
        return rules.Numbers <= room
            ? new Child(GenomeOf(rules, editor.Sharpness), parent, origin) { Mate = mate, Work = editor.Work }
            : null;
    }

    private RuleEditor EditorOf(Node rules, double error, SeededRandom random) =>
        new(Problem, new LinearFitter(Problem.Data, Limits.PenaltyOfInput(error), random), rules, random);
}
