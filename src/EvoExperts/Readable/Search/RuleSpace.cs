using EvoExperts.Evolution;
using EvoExperts.Genomes;

namespace EvoExperts.Readable;

/// <summary>Mixtures of readable experts, in an archive over their number of experts and their size.</summary>
internal abstract class RuleSpace(RuleProblem problem, EvolutionSettings settings) : ISearchSpace
{
    private const int MostExperts = 16;

    private const int Attempts = 10;
    private const int FewestOffered = 6;
    private const int ExpertsAhead = 3;

    // Each band of size is this much wider than the one before.
    private const double BandGrowth = 1.5;

    // Small, since a child whose gates are settled starts close to where it should end.
    private const double RateForNumbers = 0.0003;
    private const double RateForClasses = 0.003;
    private const double ErrorClip = 2;

    public abstract SizePenalty Penalty { get; }

    public Archive Archive => field ??= new(member => [NicheOf(member)]);

    protected abstract MutationTable<RuleEditor, Node> Mutations { get; }

    protected EvolutionSettings Settings => settings;

    protected Leaf Blank => Leaf.Blank(problem.OutputCount);

    public Child Breed(Population last, int position, MutationContext context, IReadOnlySet<string> known)
    {
        if (position == 0 && Offer(last, context.Random) is { } offered)
            return offered;

        for (int attempt = 0; attempt < Attempts && !last.IsEmpty; attempt++)
        {
            if (TryBreed(last, context.Random) is { } child && !known.Contains(child.Genome.Hash))
                return child;
        }

        return Founder(context.Random);
    }

    /// <summary>A member's rules, with the weights that it learned.</summary>
    public abstract Node RulesOf(Individual member);

    /// <summary>With the genes by which it is trained online. Its loose gates start at the given sharpness.</summary>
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

    /// <summary>A generation's first child, if other operators have one.</summary>
    protected virtual Child? Offer(Population last, SeededRandom random) => null;

    protected abstract Child Founder(SeededRandom random);

    protected abstract Child? TryBreed(Population last, SeededRandom random);

    /// <summary>The penalty of a term follows the error, which a founder does not know yet. Each makes its own guess.</summary>
    protected double GuessError(SeededRandom random) => problem.OutputCount * random.LogUniform(least: 0.01, most: 1);

    /// <summary>Crossover or a mutation. The rules are null if it did not apply, or made too many experts.</summary>
    protected Variation Vary(RuleEditor editor, Population last)
    {
        SeededRandom random = editor.Random;
        Individual? mate = random.Chance(settings.Breeding.CrossoverShare)
            ? Selection.Parent(last, settings, random)
            : null;
        (string origin, Node? rules) = mate is null
            ? Mutations.Mutate(editor, random)
            : ("crossover", ExpertCrossover.Cross(editor, RulesOf(mate)));

        // Far more experts than have yet paid would only be slow to train.
        int most = Math.Clamp(last.Champion.Experts + ExpertsAhead, FewestOffered, MostExperts);
        return new Variation(origin, rules?.Experts <= most ? rules : null, mate);
    }

    /// <summary>Gates that read several columns have cells of their own, since they start out behind.</summary>
    private Niche NicheOf(Individual member)
    {
        Genome genome = member.Genome;
        bool hasScores = new GenomeReader(problem.Data, genome).Read().Gates.Any(gate => gate is ScoreGate);
        int weightsOnInputs = genome.Links.Count(link => link.From < problem.InputCount);
        int band = (int)(PortableMath.Log(weightsOnInputs + 1) / PortableMath.Log(BandGrowth));
        return new Niche(member.Experts, Kind: hasScores ? 1 : 0, band);
    }

    /// <summary>What an operator has made of a parent's rules, and with which other parent.</summary>
    protected sealed record Variation(string Origin, Node? Rules, Individual? Mate);
}
