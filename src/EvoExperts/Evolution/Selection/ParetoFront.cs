namespace EvoExperts.Evolution;

/// <summary>The genomes whose error no smaller one beats.</summary>
internal static class ParetoFront
{
    // A tenth of a natural logarithm is a step of about 10%.
    private const int SizeStepsPerLog = 10;

    /// <summary>Smallest first. One genome is kept for each step in size, which bounds the Pareto front however long a search runs.</summary>
    public static IReadOnlyList<Individual> Of(IEnumerable<Individual> candidates)
    {
        IEnumerable<Individual> scored = candidates.Where(member => member.HasScore);
        IEnumerable<Individual> smallestFirst = scored.OrderBy(member => (SizeStep(member), member.Error, member.Id));

        List<Individual> front = [];
        foreach (Individual member in smallestFirst)
        {
            if (front.Count == 0 || member.Error < front[^1].Error)
                front.Add(member with { TrainedWeights = null });
        }

        return front;
    }

    /// <summary>The same over the number of experts as well, the fewest first. A lower score is better.</summary>
    public static IReadOnlyList<Individual> ByExperts(
        IEnumerable<Individual> candidates,
        Func<Individual, double> scoreOf
    )
    {
        IEnumerable<Individual> simplestFirst = candidates
            .Where(member => member.HasScore)
            .OrderBy(member => (member.Experts, SizeStep(member), scoreOf(member), member.Id));

        List<Individual> front = [];
        foreach (Individual member in simplestFirst)
        {
            bool isBeaten = front.Exists(other =>
                SizeStep(other) <= SizeStep(member) && scoreOf(other) <= scoreOf(member)
            );
            if (!isBeaten)
                front.Add(member);
        }

        return front;
    }

    private static int SizeStep(Individual member) =>
        (int)(SizeStepsPerLog * PortableMath.Log(member.Genome.ParameterCount));
}
