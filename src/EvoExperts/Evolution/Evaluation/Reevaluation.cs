namespace EvoExperts.Evolution;

/// <summary>
/// Who is scored again on fresh folds, and who becomes champion. A child never does: its score selected it. It must survive, and then
/// beat the champion on several evaluation setups in a row, none of which had a part in its selection.
/// </summary>
internal static class Reevaluation
{
    // One member in so many is scored again. The others make way for children.
    private const int MembersPerElite = 4;
    private const int MembersPerEliteForDiversity = 2;
    private const int LeastElites = 3;
    private const int ElitesPerChallenger = 3;

    // Two wins are needed from four times this generation on, three from eight times, and so on.
    private const int GenerationsPerWin = 4;

    public static int EliteCount(Population last, EvolutionSettings settings)
    {
        int membersPerElite = settings.SeeksDiversity(last) ? MembersPerEliteForDiversity : MembersPerElite;
        return Math.Max(LeastElites, settings.Population / membersPerElite);
    }

    /// <summary>The champion first, then its challengers, the ensemble, and the best of the rest.</summary>
    public static Individual[] Elites(Population last, EvolutionSettings settings)
    {
        int count = EliteCount(last, settings);
        Individual[] scored = [.. last.Scored];
        var challengers = scored.Where(member => member.Wins > 0).OrderByDescending(member => member.Wins);
        IEnumerable<Individual> best = settings.SeeksDiversity(last)
            ? [.. last.SpeciesChampions, .. scored]
            : Selection.Survivors(scored, count, settings, last.Generation);

        IEnumerable<Individual> claims =
        [
            last.Champion,
            .. challengers.Take(count / ElitesPerChallenger),
            .. last.Ensemble,
            .. best,
        ];
        return [.. claims.DistinctBy(member => member.Id).Take(count)];
    }

    /// <summary>Counts the wins of elites that were just scored again. No champion is named if all failed.</summary>
    public static (Individual[] Elites, Individual? Champion) Judge(Individual[] elites, int generation)
    {
        Individual incumbent = elites[0];
        int WinsOf(Individual elite) => elite.Fitness < incumbent.Fitness ? elite.Wins + 1 : 0;
        Individual[] judged = [.. elites.Select(elite => elite with { Wins = WinsOf(elite) })];

        int needed = incumbent.HasScore ? WinsNeeded(generation) : 1;
        Individual? successor = judged.Where(elite => elite.Wins >= needed).MinBy(elite => elite.Fitness);
        if (successor is null)
            return (judged, incumbent.HasScore ? incumbent : null);

        return ([.. judged.Select(elite => elite with { Wins = 0 })], successor with { Wins = 0 });
    }

    /// <summary>The members of the Pareto front take turns to be scored again, so that it does not collect luck.</summary>
    public static Individual[] FromTheFront(Population last, Individual[] elites)
    {
        Individual due = last.Front[last.Generation % last.Front.Count];
        return elites.Any(elite => elite.Id == due.Id) ? [] : [due];
    }

    // One more win each time the generations double halves an equal's chance, so ever fewer become champion by luck.
    private static int WinsNeeded(int generation) => Math.Max(1, int.Log2(generation / GenerationsPerWin));
}
