using EvoExperts.Genomes;

namespace EvoExperts.Policies;

/// <summary>Says which lines get the next steps, and how many.</summary>
internal sealed class Allocation(LinePopulation population, LineSettings settings)
{
    // A line has stalled if as many steps again would add less than this share to its gain so far.
    private const double LeastGain = 0.2;

    // That is asked only once this share of its steps are its own, and once it has had these.
    private const double ShareOfYouth = 0.2;
    private const long StepsOfYouth = 20_000;

    // An evolution strategy also needs about so many episodes for each weight.
    private const int EpisodesOfASampledWeight = 20;

    // A family goes back to its checkpoint once its line is behind that by this share of its gain, and so many
    // spreads of its scores. A checkpoint may owe its level to luck, so each use adds as much again.
    private const double LeadOfACheckpoint = 0.2;
    private const double SpreadsOfACollapse = 1.5;

    // A training lasts about so many of its own episodes. As far as its line's age allows, it also lasts so many of those
    // that then compare its policy, and this share of all steps so far.
    private const double EpisodesOfATraining = 24;
    private const double ComparedEpisodesOfATraining = 10;
    private const double ShareOfATraining = 0.03;

    // A family that is behind may yet overtake, so it gets the geometric mean of all steps and the first of these. While the
    // most promising line shows no clear gain, one that is close behind gets up to the second.
    private const double StepsOwed = 5000;
    private const double StepsOwedInAStall = 80_000;

    // The first family learns by td, which starts slowly but mostly gets furthest.
    private const double StepsOwedToTheFirst = 60_000;
    private const double LeastShareOfTheFirst = 1.0 / 3;

    // From so many steps on, each doubling adds one to the lines that learn side by side.
    private const double StepsOfASecondLine = 16e6;

    // Of all steps so far, unless one training alone is more.
    private const double MostShareOfAGeneration = 0.2;

    private const int SpareLines = 8;

    private readonly LineEntry[] ranked =
    [
        .. population.Lines.OrderByDescending(entry => PromiseOf(entry, population)),
    ];

    /// <summary>
    /// The most promising, those on trial, and the best of any family that is owed steps. A generation that the time cuts
    /// off is lost, so in a young search they take turns.
    /// </summary>
    public LineEntry[] Chosen
    {
        get
        {
            IEnumerable<LineEntry> best = ranked.Where(entry => entry.Trial == 0).Take(Width);
            LineEntry[] first = [.. best, .. ranked.Where(entry => entry.Trial > 0)];
            IEnumerable<LineEntry> ofOtherFamilies = ranked.ExceptBy(first.Select(entry => entry.Family), entry =>
                entry.Family
            );
            LineEntry[] due = [.. first, .. ofOtherFamilies.Where(IsOwedSteps)];

            int room = (int)Math.Max(1, MostShareOfAGeneration * population.StepsLearned / due.Average(StepsOf));
            return due.Length <= room
                ? due
                : [.. due.OrderBy(entry => (population.StepsByFamily[entry.Family], entry.Family)).Take(room)];
        }
    }

    /// <summary>Those on trial, each family's best line and its checkpoint, and a few more by their promise.</summary>
    public LineEntry[] Survivors
    {
        get
        {
            IEnumerable<LineEntry> ofFamilies = ranked.DistinctBy(entry => (entry.Family, entry.IsCheckpoint));
            LineEntry[] sure = [.. ranked.Where(entry => entry.Trial > 0).Union(ofFamilies)];
            return
            [
                .. sure.Union(ranked).Take(Math.Max(sure.Length, Math.Min(Width + SpareLines, settings.MostLines))),
            ];
        }
    }

    /// <summary>How many of the most promising lines learn side by side.</summary>
    public int Width =>
        Math.Min(settings.MostLines, 1 + Math.ILogB(Math.Max(1, 2 * population.StepsLearned / StepsOfASecondLine)));

    /// <summary>One founder at a time gets far enough to be judged.</summary>
    public bool HasRoomForAFounder => !Array.Exists(ranked, entry => entry.Trial > 0);

    public long StepsOf(LineEntry entry)
    {
        double length = Math.Max(entry.Line.EpisodeLength, entry.Episodes.Length);
        double ofEpisodes = EpisodesOfATraining * Math.Min(length, Horizon.Of(entry.Line.Rule, entry.Line.Steps));
        double ofTheSearch = Math.Max(ComparedEpisodesOfATraining * length, ShareOfATraining * population.StepsLearned);
        double wanted = Math.Max(ofEpisodes, Math.Min(ofTheSearch, entry.Line.Steps));
        return (long)Math.Clamp(wanted, settings.LeastSteps, settings.MostSteps);
    }

    /// <summary>Whether a child should learn on in its place.</summary>
    public bool HasStalled(LineEntry entry)
    {
        Line line = entry.Line;
        double ofWeights = EpisodesOfASampledWeight * line.Policy.Shape.Numbers * entry.Episodes.Length;
        double youth = Math.Max(
            ShareOfYouth * line.Steps,
            Math.Max(StepsOfYouth, line.Rule == ControlRule.Es ? ofWeights : 0)
        );
        bool isYoung = line.Steps - entry.StepsAtBirth < youth || entry.Trial > 0;
        bool hasATrueTrend = entry.Progress.HasTrend && !line.IsCutShort;
        double gainAhead = entry.Progress.Trend.Slope * line.Steps;
        return !isYoung && hasATrueTrend && gainAhead <= LeastGain * GainOf(entry, population);
    }

    private static double GainOf(LineEntry entry, LinePopulation population) =>
        Math.Max(0, entry.Level - population.FirstReturn);

    /// <summary>Where its trend leads, if the search goes on as long again.</summary>
    private static double PromiseOf(LineEntry entry, LinePopulation population)
    {
        if (entry.Scores.Points.Length == 0)
            return double.MinValue;

        return entry.IsCheckpoint
            ? entry.Level - ((1 + entry.Uses) * MarginOf(entry, population))
            : entry.Level + (SureSlopeOf(entry) * population.StepsLearned);
    }

    private static double MarginOf(LineEntry checkpoint, LinePopulation population) =>
        (LeadOfACheckpoint * GainOf(checkpoint, population))
        + (SpreadsOfACollapse * Math.Sqrt(checkpoint.Scores.Trend.Variance));

    // Only so much of a slope counts as is beyond its noise.
    private static double SureSlopeOf(LineEntry entry) =>
        entry.IsCheckpoint ? 0 : Math.Max(0, entry.Progress.Trend.Slope - entry.Progress.Trend.Error);

    private bool IsOwedSteps(LineEntry entry)
    {
        LineEntry leader = ranked[0];
        double leadersGain = GainOf(leader, population);
        bool leaderGains = SureSlopeOf(leader) * leader.Line.Steps > LeastGain * leadersGain;
        double closeness = leadersGain > 0 ? Math.Min(1, GainOf(entry, population) / leadersGain) : 1;
        double always = entry.Family == 0 ? StepsOwedToTheFirst : StepsOwed;
        double owed = Math.Max(always, leaderGains ? 0 : closeness * closeness * StepsOwedInAStall);
        double least = entry.Family == 0 ? LeastShareOfTheFirst * population.StepsLearned : 0;
        return population.StepsByFamily[entry.Family] < Math.Max(least, Math.Sqrt(owed * population.StepsLearned));
    }
}
