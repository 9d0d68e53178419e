namespace EvoExperts.Evolution;

/// <summary>
/// Who sits a new exam again, and who is crowned. A child never is: its score selected it. It must survive, and then
/// beat the champion on several exams in a row, none of which had a part in its selection.
/// </summary>
internal static class Succession
{
    // One seat in so many goes to a member that is scored again. The others make way for children.
    private const int SeatsPerVeteran = 4;
    private const int SeatsPerVeteranForBreadth = 2;
    private const int LeastVeterans = 3;
    private const int VeteransPerChallenger = 3;

    // Two wins are needed from four times this generation on, three from eight times, and so on.
    private const int GenerationsPerWin = 4;

    /// <summary>The champion first, then those on their way to its crown, then the best of the rest.</summary>
    public static Individual[] Veterans(Population last, EvolutionSettings settings)
    {
        bool seeksBreadth = settings.SeeksBreadth(last);
        int seatsPerVeteran = seeksBreadth ? SeatsPerVeteranForBreadth : SeatsPerVeteran;
        int count = Math.Max(LeastVeterans, settings.Population / seatsPerVeteran);

        Individual[] scored = [.. last.Scored];
        var challengers = scored.Where(member => member.Wins > 0).OrderByDescending(member => member.Wins);
        IEnumerable<Individual> best = seeksBreadth
            ? [.. last.Leaders, .. scored]
            : Survival.Choose(scored, count, last.Generation, settings.Tuning.UsesSpecies);

        IEnumerable<Individual> claims = [last.Champion, .. challengers.Take(count / VeteransPerChallenger), .. best];
        return [.. claims.DistinctBy(member => member.Id).Take(count)];
    }

    /// <summary>Counts the wins of veterans that were just scored again. No champion is named if all failed.</summary>
    public static (Individual[] Veterans, Individual? Champion) Judge(Individual[] veterans, int generation)
    {
        Individual reigning = veterans[0];
        int WinsOf(Individual veteran) => veteran.Fitness < reigning.Fitness ? veteran.Wins + 1 : 0;
        Individual[] judged = [.. veterans.Select(veteran => veteran with { Wins = WinsOf(veteran) })];

        int needed = reigning.HasScore ? WinsNeeded(generation) : 1;
        Individual? heir = judged.Where(veteran => veteran.Wins >= needed).MinBy(veteran => veteran.Fitness);
        if (heir is null)
            return (judged, reigning.HasScore ? reigning : null);

        return ([.. judged.Select(veteran => veteran with { Wins = 0 })], heir with { Wins = 0 });
    }

    /// <summary>The members of the front take turns to be scored again, so that it does not collect luck.</summary>
    public static Individual[] FromTheFront(Population last, Individual[] veterans)
    {
        Individual due = last.Front[last.Generation % last.Front.Count];
        return veterans.Any(veteran => veteran.Id == due.Id) ? [] : [due];
    }

    // One more win each time the generations double halves an equal's chance, so luck crowns ever more rarely.
    private static int WinsNeeded(int generation) => Math.Max(1, int.Log2(generation / GenerationsPerWin));
}
