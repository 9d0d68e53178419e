using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Readable;
using EvoExperts.Tasks;

namespace EvoExperts.Runs;

/// <summary>
/// Lets rules compete with networks for the history and the archive: on the same folds, and by the same penalty on size.
/// The rows chose their terms, so their error is charged with what that gains by luck.
/// </summary>
internal sealed class RuleRivals(BentRuleProblem problem, Evolver networks)
{
    // Rules have no choice of encodings to pay for.
    private readonly SizePenalty penalty = networks.Space.Penalty with { ExtraPenalty = (_, _) => 0 };

    /// <summary>As a generation scores them.</summary>
    public (Fit Fit, double Fitness) Score(Genome genome, TrainingPlan plan)
    {
        Fit fit = problem.Train(genome, plan);
        double error = Charged(genome, fit.Error);
        return (fit with { Error = error }, penalty.Fitness(error, genome));
    }

    /// <summary>A birth among the rules, as the history has it.</summary>
    public Birth InHistory(Birth birth, int born) =>
        birth with
        {
            Child = InHistory(birth.Child, born),
            Parent = birth.Parent is { } parent ? InHistory(parent, born) : null,
        };

    /// <summary>One of the rules, as the history has it.</summary>
    public Individual InHistory(Individual member, int born)
    {
        double error = Charged(member.Genome, member.Error);
        return member with
        {
            Id = Individual.FirstIdOfRules + member.Id,
            Parent = member.Parent == Individual.NoParent ? member.Parent : Individual.FirstIdOfRules + member.Parent,
            Born = born,
            Error = error,
            Fitness = penalty.Fitness(error, member.Genome),
        };
    }

    /// <summary>The generation with its rivals. The new ones and their champion are scored on its folds, as children and elites are.</summary>
    public Population Enter(Population next, Population rules)
    {
        IEnumerable<Individual> admitted = rules.Scored.Where(member =>
            networks.Settings.AdmitsRules(member.Genome, member.Experts, problem.Source.Loss)
        );
        Individual[] entrants = [.. Selection.Ranked(ParetoFront.ByExperts(admitted, member => member.Fitness))];
        Dictionary<long, Individual> known = next.Rivals.ToDictionary(rival => rival.Id);
        TrainingPlan plan = networks.PlanFor(next);

        (Individual Rival, long Work) EnterAt(int rank)
        {
            if (rank > 0 && known.TryGetValue(Individual.FirstIdOfRules + entrants[rank].Id, out Individual? scored))
                return (scored, 0);

            Individual rival = InHistory(entrants[rank], next.Generation);
            (Fit fit, double fitness) = Score(rival.Genome, plan);
            return (rival with { Error = fit.Error, Fitness = fitness }, fit.Work);
        }

        (Individual Rival, long Work)[] all = Cores.Map(entrants.Length, networks.Hardware.Threads, EnterAt);
        return next with { Rivals = [.. all.Select(one => one.Rival)], Work = next.Work + all.Sum(one => one.Work) };
    }

    private double Charged(Genome genome, double error) => error + problem.Optimism(genome, error);
}
