using EvoExperts.Evolution;
using EvoExperts.Models;
using EvoExperts.Tasks;

namespace EvoExperts.Policies;

/// <summary>
/// Compares policies on as many episodes as their noise asks for. While another may well be better than the leader, the
/// less certain of the two plays as many again.
/// </summary>
/// <param name="problem">Gives the episodes.</param>
/// <param name="seed">Of the search.</param>
/// <param name="penalty">Makes a fitness of a mean return.</param>
/// <param name="stop">Abandons it.</param>
internal sealed class Race(LineProblem problem, long seed, SizePenalty penalty, CancellationToken stop)
{
    // A lead is clear beyond so many standard errors.
    private const double ClearLead = 2;

    // As a share of the return's size, a difference that is not worth another episode.
    private const double LeastDifference = 0.003;

    private const double ShareOfTheHoldersEpisodes = 0.5;

    // A leader plays so many, whatever the budget.
    private const int EpisodesThatShowLuck = 6;

    // A few episodes that are all alike do not show that none fails.
    private const int EpisodesThatShowRareFailures = 64;

    // Of the budget.
    private const double ShareForTheLeader = 0.3;

    private readonly Dictionary<long, Model> models = [];

    /// <summary>Of steps. It starts no episode that is likely to pass it, except to confirm a leader.</summary>
    public required double Budget { get; init; }

    /// <summary>It never takes more.</summary>
    public long MostSteps { get; init; } = long.MaxValue;

    public EpisodeCount Played { get; private set; }

    /// <summary>All of them with their further episodes, the champion first.</summary>
    /// <param name="elites">The champion so far, and then the other elites.</param>
    /// <param name="newcomers">They have played their first episodes.</param>
    public Contender[] Run(Contender[] elites, Contender[] newcomers)
    {
        List<Contender> field = [.. Ranked([.. elites, .. newcomers])];
        long holderId = elites[0].Individual.Id;
        field[0] = Confirmed(field[0], isNew: newcomers.Contains(field[0]));
        while (MostDoubtful(field) is { } doubtful)
        {
            int affordable = (int)Math.Min(doubtful.Episodes, (Budget - Played.Steps) / doubtful.EpisodeLength);
            int episodes = IsLoneLeader(doubtful, field) ? 1 : affordable;
            Contender known = episodes > 0 ? Play(doubtful, episodes) : doubtful;
            if (known.Episodes == doubtful.Episodes)
                break;

            field[field.IndexOf(doubtful)] = known;
        }

        Contender[] ranked = Ranked(field);
        Contender holder = ranked.First(one => one.Individual.Id == holderId);
        return MayReplace(ranked[0], holder) ? ranked : [holder, .. ranked.Where(one => one != holder)];
    }

    /// <summary>After so many more of its episodes.</summary>
    public Contender Play(Contender contender, int episodes)
    {
        Individual individual = contender.Individual;
        if (!models.TryGetValue(individual.Id, out Model? model))
            model = models[individual.Id] = problem.ModelOf(individual.Genome);

        using EnvironmentSlots slots = problem.OpenSlots();
        var player = new ModelEpisodes(model, slots, problem.Task.MostSteps) { MostSteps = MostSteps - Played.Steps };
        Episode[] finished = player.Play(
            Contender.SeriesOf(seed, individual.Born).Seeds(episodes, contender.Episodes),
            stop
        );
        Played += player.Played;
        return contender.With(finished, penalty);
    }

    private static Contender[] Ranked(IEnumerable<Contender> field) =>
        [.. field.OrderBy(one => (one.CautiousFitness, one.Individual.Id))];

    private static double ErrorOfTheGap(Contender first, Contender second) =>
        Math.Sqrt((first.StandardError * first.StandardError) + (second.StandardError * second.StandardError));

    // Among many newcomers one is always lucky, so it must be ahead by a standard error, or have been tried about as well.
    private static bool MayReplace(Contender leader, Contender holder) =>
        leader.Episodes >= ShareOfTheHoldersEpisodes * holder.Episodes
        || holder.ExpectedFitness - leader.ExpectedFitness > ErrorOfTheGap(leader, holder);

    private static bool IsLoneLeader(Contender contender, List<Contender> field) =>
        contender.Episodes == 1 && Ranked(field)[0] == contender;

    private static Contender? MostDoubtful(List<Contender> field)
    {
        if (Ranked(field.Where(one => one.Episodes > 0)) is not [var leader, .. var others])
            return null;

        if (leader.Episodes == 1)
            return leader;

        double MostGain(Contender other) =>
            leader.ExpectedFitness - other.ExpectedFitness + (ClearLead * ErrorOfTheGap(leader, other));

        Contender? rival = others.MaxBy(MostGain);
        if (rival is null || MostGain(rival) <= LeastDifference * Math.Abs(leader.Individual.Fitness))
            return null;
        return rival.StandardError > leader.StandardError ? rival : leader;
    }

    // A lucky leader would keep all others from being looked at, so it plays on whatever they have shown.
    private Contender Confirmed(Contender leader, bool isNew)
    {
        bool isPrecise = leader.StandardError <= LeastDifference * Math.Abs(leader.Individual.Fitness);
        if (leader.Episodes == 0 || (isPrecise && leader.Episodes >= EpisodesThatShowRareFailures))
            return leader;

        double affordable = ShareForTheLeader * (Budget - Played.Steps) / leader.EpisodeLength;
        int least = leader.Episodes < EpisodesThatShowLuck ? 1 : 0;
        return Play(leader, isNew ? leader.Episodes : (int)Math.Clamp(affordable, least, leader.Episodes));
    }
}
