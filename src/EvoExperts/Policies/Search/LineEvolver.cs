using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Policies;

/// <summary>
/// Makes each generation of a search of lines, by population-based training: a few lines learn on, a child in the place of
/// any that has stalled, and their policies then race the best so far.
/// </summary>
/// <param name="problem">What is played.</param>
/// <param name="settings">The user's.</param>
/// <param name="evaluator">Trains the lines.</param>
internal sealed class LineEvolver(LineProblem problem, LineSettings settings, IEvaluator evaluator)
{
    // As shares of the steps that lines learn from: of a new policy's first episodes, of all comparisons so far, and the
    // most in one generation.
    private const double ShareOfFirstEpisodes = 0.04;
    private const double ShareCompared = 0.12;
    private const double MostShareCompared = 0.3;

    // Of the steps that a limit still allows, so much is for trainings.
    private const double ShareForTrainings = 0.85;

    // A line that starts afresh is sure of this share of the steps of the one that has stalled.
    private const double TrialOfAFreshStart = 0.2;

    // A champion may yet turn out to have been lucky, and then those that it passed are needed again.
    private const int LeadersKept = 4;

    // A smaller gain does not end a stagnation.
    private const double LeastImprovement = 0.002;

    /// <summary>The genome of the first generation.</summary>
    public Genome Founder() =>
        problem.GenomeOf(new LineMutations(problem, settings, new SeededRandom(settings.Seed)).Founders()[0]);

    /// <param name="last">The generation before.</param>
    /// <param name="stepsAllowed">For this one.</param>
    /// <param name="stop">Abandons it.</param>
    public Population Next(Population last, long stepsAllowed, CancellationToken stop)
    {
        var mutations = new LineMutations(
            problem,
            settings,
            SeededRandom.For(settings.Seed, Purpose.Breeding, last.Generation + 1)
        );
        if (last.IsEmpty)
            return Found(last, mutations, stepsAllowed, stop);

        LinePopulation lines = LinePopulation.Of(last);
        var allocation = new Allocation(lines, settings);
        LineEntry[] chosen = allocation.Chosen;
        LineEntry[] learners = Array.ConvertAll(chosen, entry => LearnerFor(entry, allocation, mutations));

        Fit[] fits = Train(learners, allocation, last, stepsAllowed, stop);
        EpisodeCount learned = fits.Aggregate(default(EpisodeCount), (played, fit) => played + fit.Played);
        lines = lines.Having(learners.Zip(fits, (entry, fit) => (entry.Family, fit.Played.Steps)));
        var race = new Race(problem, settings.Seed, settings.Penalty, stop)
        {
            Budget = Math.Min(
                (ShareCompared * lines.StepsLearned) - lines.StepsCompared,
                MostShareCompared * learned.Steps
            ),
            MostSteps = stepsAllowed - learned.Steps,
        };

        (LineEntry Entry, Contender? Policy)[] trained =
        [
            .. learners.Select((entry, place) => Scored(entry, fits[place], last, place, race)),
        ];
        lines = lines.After(chosen, [.. trained.Select(one => one.Entry)], keepsParents: allocation.Width > 1);
        Contender[] ranked = race.Run(lines.Elites, [.. trained.Select(one => one.Policy).OfType<Contender>()]);

        string[] failures = [.. fits.Select(fit => fit.Failure).OfType<string>()];
        Population next = last with
        {
            Evaluations = last.Evaluations + fits.Length,
            Failures = last.Failures + failures.Length,
            LastFailure = failures.LastOrDefault(last.LastFailure),
            Played = last.Played + learned,
        };
        return Conclude(next, lines, ranked, race.Played);
    }

    /// <summary>The chosen line itself, or a child in its place.</summary>
    private static LineEntry LearnerFor(LineEntry entry, Allocation allocation, LineMutations mutations)
    {
        // Steps that were too long are the usual cause of a collapse.
        if (entry.IsCheckpoint)
            return ChildOf(entry, ("go back", entry.Line.Calmer()));

        (string, Line)? child = allocation.HasStalled(entry)
            ? mutations.Mutate(entry.Line, allocation.HasRoomForAFounder)
            : mutations.FirstGrowth(entry.Line);
        return child is null ? entry : ChildOf(entry, child.Value);
    }

    private static LineEntry ChildOf(LineEntry parent, (string Name, Line Line) child)
    {
        if (child.Line.Steps > 0)
            return parent with
            {
                Line = child.Line,
                Origin = child.Name,
                Species = null,
                StepsAtBirth = child.Line.Steps,
                IsCheckpoint = false,
                Uses = 0,
            };

        return new LineEntry(child.Line, Individual.NoParent)
        {
            Family = parent.Family,
            Origin = child.Name,
            Trial = (long)(TrialOfAFreshStart * parent.Line.Steps),
        };
    }

    private static Contender[] ElitesOf(Contender[] ranked)
    {
        Contender[] scored = Array.FindAll(ranked, one => one.Episodes > 0);
        Individual[] cautious = [.. scored.Select(one => one.Individual with { Error = one.CautiousFitness })];
        HashSet<long> kept =
        [
            .. cautious.Take(LeadersKept).Select(one => one.Id),
            .. cautious.DistinctBy(one => one.Experts).Concat(ParetoFront.Of(cautious)).Select(one => one.Id),
        ];
        return Array.FindAll(scored, one => kept.Contains(one.Individual.Id));
    }

    private static Individual Unscored(long id, Genome genome) =>
        new(id, genome, double.PositiveInfinity, double.MaxValue);

    private Fit[] Train(
        LineEntry[] learners,
        Allocation allocation,
        Population last,
        long stepsAllowed,
        CancellationToken stop
    )
    {
        long mostSteps = (long)(ShareForTrainings * stepsAllowed / learners.Length);
        TrainingJob JobOf(LineEntry entry, int place)
        {
            long seed = SeededRandom.Derive(settings.Seed, Purpose.Evaluations, last.Evaluations + place);
            var plan = new TrainingPlan(seed, Math.Min(mostSteps, allocation.StepsOf(entry)))
            {
                Line = entry.Line.Encode(),
                MostSteps = mostSteps,
                Stop = stop,
            };

            // A job needs a genome, by whose size workers share out the work.
            return new TrainingJob(last.Champion.Genome, plan);
        }

        return evaluator.Evaluate([.. learners.Select(JobOf)]);
    }

    /// <summary>All lines start from one policy.</summary>
    private Population Found(Population start, LineMutations mutations, long stepsAllowed, CancellationToken stop)
    {
        Individual founder = Unscored(id: 0, Founder()) with { Origin = "founder" };
        var race = new Race(problem, settings.Seed, settings.Penalty, stop) { Budget = 0, MostSteps = stepsAllowed };
        Contender scored = race.Play(new Contender(founder), episodes: 1);
        if (scored.Episodes == 0)
            throw new SearchFailedException(
                "--max-environment-steps allows not even one episode. Resume the run with more."
            );

        LineEntry EntryOf(Line line, int family) =>
            new(line with { EpisodeLength = scored.EpisodeLength }, founder.Id) { Family = family, Trial = 1 };
        LineEntry[] entries = [.. mutations.Founders().Select(EntryOf)];
        var lines = new LinePopulation(entries, Elites: [])
        {
            FirstReturn = scored.Returns.Mean,
            StepsByFamily = new long[entries.Length],
        };
        return Conclude(
            start with
            {
                Evaluations = 1,
            },
            lines,
            [scored with { Usual = (scored.Returns.Mean, 0) }],
            race.Played
        );
    }

    /// <summary>A line after its training, and its policy after its first episodes. One that has failed stays as it was, with shorter steps.</summary>
    private (LineEntry, Contender?) Scored(LineEntry entry, Fit fit, Population last, int place, Race race)
    {
        if (fit.Line is null)
            return (entry with { Trial = 0, StepsAtBirth = 0, Line = entry.Line.Calmer() }, null);

        Line trained = Line.Decode(fit.Line);
        string training = $"trained by {Words.Of(trained.Rule)}";
        (long id, int generation) = (last.Evaluations + place, last.Generation + 1);
        Individual policy = Unscored(id, problem.GenomeOf(trained)) with
        {
            Parent = entry.Latest,
            Born = generation,
            Origin = entry.Origin.Length == 0 ? training : $"{entry.Origin}, {training}",
            Species = entry.Species ?? (id, generation),
        };

        double length = Math.Max(entry.Episodes.Length, trained.EpisodeLength);
        int episodes = (int)Math.Max(1, ShareOfFirstEpisodes * fit.Played.Steps / length);
        Contender contender = race.Play(new Contender(policy), episodes);
        LineEntry next = entry with
        {
            Line = trained,
            Latest = id,
            Species = policy.Species,
            Origin = "",
            Uses = 0,
            Trial = Math.Max(0, entry.Trial - fit.Played.Steps),
        };
        next = next.Knowing(contender);
        return (next, contender with { Usual = next.Usual });
    }

    private Population Conclude(Population last, LinePopulation lines, Contender[] ranked, EpisodeCount compared)
    {
        lines = lines with
        {
            Lines = new Allocation(lines, settings).Survivors,
            Elites = ElitesOf(ranked),
            StepsCompared = lines.StepsCompared + compared.Steps,
        };

        // The history keeps the ancestors of members, so each line's latest policy is one.
        HashSet<long> kept =
        [
            .. lines.Lines.Select(entry => entry.Latest),
            .. lines.Elites.Select(elite => elite.Individual.Id),
        ];
        IEnumerable<Individual> known = ranked.Select(one => one.Individual).UnionBy(last.Members, member => member.Id);
        Contender champion = lines.Elites[0];
        double fitness = champion.Individual.Fitness;

        // An early champion's luck wears off, so a gain is measured against what is now known of the last one.
        double before = last.IsEmpty
            ? double.MaxValue
            : ranked.First(one => one.Individual.Id == last.Champion.Id).Individual.Fitness;
        bool hasImproved = fitness < before - (LeastImprovement * Math.Abs(fitness));
        EpisodeCount played = last.Played + compared;
        Birth BirthOf(Individual child) =>
            new(child, last.Members.FirstOrDefault(member => member.Id == child.Parent), kept.Contains(child.Id));
        return last with
        {
            Generation = last.Generation + 1,
            Births = [.. known.Where(one => one.Born > last.Generation).Select(BirthOf)],
            Members = [.. Selection.Ranked(known.Where(member => kept.Contains(member.Id)))],
            ConfirmedChampion = champion.Individual,
            SmoothedFitness = fitness,
            Front = ParetoFront.Of([.. lines.Elites.Select(elite => elite.Individual)]),
            Setup = new EvaluationSetup(champion.Episodes, played.Steps),
            Played = played,
            Work = played.Steps * LineProblem.WorkOfAStep,
            LastImprovement = hasImproved ? (last.Generation + 1, fitness) : last.LastImprovement,
            Lines = lines.Encode(),
        };
    }
}
