using EvoExperts.Evolution;
using EvoExperts.Genomes;

namespace EvoExperts.Readable;

/// <summary>
/// Readable policies, in an archive over their number of experts. A child starts from the weights that its parent learned.
/// </summary>
internal sealed class PolicySpace(PolicyProblem problem, EvolutionSettings settings) : ISearchSpace
{
    private const int MostExperts = 6;
    private const int MostExpertsOfAFounder = 3;
    private const double ImmigrantShare = 0.15;

    private const int MostCellsByInput = 8;

    // As a share of the return's size.
    private const double PenaltyOfAParameter = 3e-4;

    // How far a child's samples reach, for each unit of its weights.
    private const double LeastReach = 0.05;
    private const double MostReach = 1;

    public SizePenalty Penalty { get; } =
        new(PenaltyForm.ShareOfError, PenaltyOfAParameter, genome => genome.ParameterCount);

    public Archive Archive => field ??= new(NichesOf) { TieBreak = member => member.Genome.ParameterCount };

    public Child Breed(Population last, int position, MutationContext context, IReadOnlySet<string> known)
    {
        SeededRandom random = context.Random;

        while (!last.IsEmpty && !random.Chance(ImmigrantShare))
        {
            Individual parent = Selection.Parent(last, settings, random);
            var editor = new PolicyMutations(problem.Encoder, random)
            {
                Rules = problem.RulesOf(parent.Genome, parent.TrainedWeights),
            };
            (string origin, Node? rules) = PolicyMutations.Table.Mutate(editor, random);
            if (
                rules is null
                || rules.Experts > Math.Max(MostExperts, settings.LeastExperts)
                || rules.Experts < settings.LeastExperts
            )
                continue;

            Genome genome = problem.GenomeOf(rules, random.LogUniform(LeastReach, MostReach));
            return new Child(genome, parent, origin);
        }

        Node founder = new PolicyMutations(problem.Encoder, random).Founder(
            experts: Math.Max(settings.LeastExperts, 1 + (position % MostExpertsOfAFounder))
        );
        return new Child(problem.GenomeOf(founder, MostReach), null, "founder");
    }

    // Without a cell for each leading input, the first good gate would drive out all others.
    private Niche[] NichesOf(Individual member)
    {
        int experts = member.Experts;
        var bySize = new Niche(experts, Kind: -1, member.Genome.ParameterCount);
        return experts <= MostExpertsOfAFounder
            ? [bySize, new Niche(experts, LeadingInputOf(member), Size: 0)]
            : [bySize];
    }

    // The input that counts most in the first gate.
    private int LeadingInputOf(Individual member) =>
        problem.RulesOf(member.Genome, member.TrainedWeights) is Fork { Gate: ScoreGate gate }
            ? gate.Scores[0].Terms.DefaultIfEmpty().MaxBy(term => Math.Abs(term.Weight)).Input % MostCellsByInput
            : 0;
}
