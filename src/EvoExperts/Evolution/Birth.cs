namespace EvoExperts.Evolution;

/// <summary>A child as it was first scored, for the history. No later generation depends on it.</summary>
/// <param name="Child">With its first fitness.</param>
/// <param name="Parent">Null for a founder. Its fitness can be set against the child's.</param>
/// <param name="HasSurvived">Whether it became a member.</param>
internal sealed record Birth(Individual Child, Individual? Parent, bool HasSurvived)
{
    /// <summary>The other parent of a crossover.</summary>
    public Individual? Mate { get; init; }

    public bool BeatsItsParent => Child.HasScore && Child.Fitness < Parent?.Fitness;

    /// <summary>Of the children of one generation of an <see cref="Evolver"/>.</summary>
    /// <param name="children">As they were bred.</param>
    /// <param name="batch">All that were scored.</param>
    /// <param name="last">The generation before.</param>
    /// <param name="next">Their own.</param>
    public static Birth[] Of(Child[] children, EvaluationBatch batch, Population last, Population next)
    {
        HashSet<long> living = [.. next.Members.Select(member => member.Id)];
        Birth BirthOf(Individual scored, Child bred) =>
            new(scored, bred.Parent is { } parent ? AsOfNow(parent, batch, last) : null, living.Contains(scored.Id))
            {
                Mate = bred.Mate?.Id == bred.Parent?.Id ? null : bred.Mate,
            };
        return [.. batch.Children.Zip(children, BirthOf)];
    }

    // Other folds or longer trainings move every fitness. A parent that was not scored again is taken to have moved as the champion has.
    private static Individual AsOfNow(Individual parent, EvaluationBatch batch, Population last)
    {
        if (Array.Find(batch.Elites, elite => elite.Id == parent.Id) is { HasScore: true } scoredAgain)
            return scoredAgain;
        if (batch.Elites is not [{ HasScore: true } champion, ..] || !parent.HasScore)
            return parent;

        (double before, double now) = (last.Champion.Fitness, champion.Fitness);
        bool arePositive = before > 0 && now > 0;
        return parent with { Fitness = arePositive ? parent.Fitness * now / before : parent.Fitness + now - before };
    }
}
