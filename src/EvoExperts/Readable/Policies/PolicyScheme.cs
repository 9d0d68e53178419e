using EvoExperts.Evolution;
using EvoExperts.Genomes;

namespace EvoExperts.Readable;

/// <summary>
/// Breeds readable policies. For each number of experts, a genome has a seat if it is smaller than every fitter one, or
/// is the fittest with its idea. A child starts from the weights that its parent learned.
/// </summary>
internal sealed class PolicyScheme(PolicyProblem problem) : IScheme
{
    private const int MostExperts = 6;
    private const int MostExpertsOfAFounder = 3;
    private const double ImmigrantShare = 0.15;
    private const int Entrants = 2;
    private const int MostIdeas = 8;

    // As a share of the return's size.
    private const double PenaltyOfAParameter = 3e-4;

    // How far a child's samples reach, for each unit of its weights.
    private const double LeastReach = 0.05;
    private const double MostReach = 1;

    /// <summary>A search on the spot, for a run that has bred no readable policies.</summary>
    public static Evolver Beside(PolicyProblem problem, long seed, int threads) =>
        EvolverOf(problem, new EvolutionSettings(seed, problem.FirstSteps, problem.Strategy.Breeding), threads);

    public static Evolver EvolverOf(
        PolicyProblem problem,
        EvolutionSettings settings,
        int threads,
        int vectorBits = 0
    ) =>
        new(problem, settings, new LocalEvaluator(problem, threads), threads, vectorBits)
        {
            Scheme = new PolicyScheme(problem),
        };

    public Child Breed(Population last, int position, MutationContext context, IReadOnlySet<string> known)
    {
        SeededRandom random = context.Random;
        var mutations = new PolicyMutations(problem.Encoder, random);
        while (!last.IsEmpty && !random.Chance(ImmigrantShare))
        {
            Individual parent = last.Members[Enumerable.Range(0, Entrants).Min(_ => random.Next(last.Members.Count))];
            int chosen = random.PickByWeight([.. PolicyMutations.All.Select(mutation => mutation.Weight)]);
            Node? rules = PolicyMutations
                .All[chosen]
                .Apply(mutations, problem.RulesOf(parent.Genome, parent.TrainedWeights));
            if (rules is null || rules.Leaves.Count() > MostExperts)
                continue;

            Genome genome = problem.GenomeOf(rules, random.LogUniform(LeastReach, MostReach));
            return new Child(genome, parent, PolicyMutations.All[chosen].Name);
        }

        Node founder = mutations.Founder(experts: 1 + (position % MostExpertsOfAFounder));
        return new Child(problem.GenomeOf(founder, MostReach), null, "founder");
    }

    public double Fitness(double error, Genome genome) =>
        double.IsFinite(error)
            ? error + (PenaltyOfAParameter * genome.ParameterCount * Math.Abs(error))
            : double.MaxValue;

    public IReadOnlyList<Individual> Survivors(IEnumerable<Individual> candidates, int generation)
    {
        List<Individual> survivors = [];
        Dictionary<int, int> smallest = [];
        HashSet<(int Experts, int Idea)> ideas = [];
        IEnumerable<Individual> sound = candidates.Where(member => double.IsFinite(member.Error));
        foreach (
            Individual member in sound.OrderBy(member => (member.Fitness, member.Genome.ParameterCount, member.Id))
        )
        {
            int experts = ReadableScheme.ExpertCount(member.Genome);
            bool isSmallest = member.Genome.ParameterCount < smallest.GetValueOrDefault(experts, int.MaxValue);
            if (isSmallest)
                smallest[experts] = member.Genome.ParameterCount;

            bool isFirstOfItsIdea = experts <= MostExpertsOfAFounder && ideas.Add((experts, IdeaOf(member)));
            if (isSmallest || isFirstOfItsIdea)
                survivors.Add(member with { Species = (experts, 0) });
        }

        return survivors;
    }

    // The input that counts most in the first gate. Without a seat for each, the first good idea drives out all others.
    private int IdeaOf(Individual member) =>
        problem.RulesOf(member.Genome, member.TrainedWeights) is Fork { Gate: ScoreGate gate }
            ? gate.Scores[0].Terms.DefaultIfEmpty().MaxBy(term => Math.Abs(term.Weight)).Input % MostIdeas
            : 0;
}
