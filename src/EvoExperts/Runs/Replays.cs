using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Policies;
using EvoExperts.Readable;
using EvoExperts.Tasks;

namespace EvoExperts.Runs;

/// <summary>Trains a generation's best again, exactly as the search did.</summary>
internal static class Replays
{
    public static (Fit Fit, double Fitness) Replay(this Run run, GenerationRecord record, int vectorBits = 0)
    {
        if (run.Store.Ancestry.WithItsParent(record.Individual) is not [.., var itself])
            throw run.Store.Database.Damaged("it has lost a lineage");

        if (run.Lines is { } lines)
            return PlayAgain(run, lines, record, itself.Born);

        TrainingPlan plan = run.SetupOf(record).Plan(run.Options.Seed) with { VectorBits = vectorBits };
        IEvolution search = run.EvolutionOn(Hardware.AllCores);
        if (record.IsRules && search is NetworkSearch { Rivals: { } rivals })
            return rivals.Score(run.Store.Genome(record.Hash), plan);

        Genome genome = AsItWasScored(run, record, plan);
        Fit fit = run.Problem.Train(genome, plan with { DrawsCurve = true, KeepsWeights = true });

        var confirmation = new Confirmation(run.Problem, plan, Hardware.AllCores.EvaluatorFor(run.Problem));
        double error = confirmation.Run(genome, itself.Born, fit.Error, hasLost: _ => false).Error;
        return (fit, search.Evolver.Space.Penalty.Fitness(error, genome));
    }

    /// <summary>The run's own policy, or that of a generation's best.</summary>
    public static Model PolicyOf(this Run run, int? generation) =>
        generation is null ? run.LoadModel() : run.ModelOf(run.Generation(generation));

    /// <summary>Of a generation's best, with what it learned in the search. Rules are fitted and rounded as explain would.</summary>
    public static Model ModelOf(this Run run, GenerationRecord record)
    {
        Genome genome = run.Store.Genome(record.Hash);
        if (run.Options.GrowsLines)
            return ServedPolicy.Of(run.Encoder, genome).Build();

        bool areRules = record.IsRules || run.Options.BreedsOnlyRules;
        if (areRules && run.Readable is BentRuleProblem rules)
        {
            var member = new Individual(record.Individual, genome, record.Error, record.Fitness);
            return new BentRuleCandidate(rules, member, run.SetupOf(record).Plan(run.Options.Seed)).Model.Build();
        }

        Learner trained = run.Replay(record).Fit.Learner
            ?? throw new InputException(
                $"{run.Folder}: the best of generation {record.Number} is rules that an earlier release fitted. It can be exported as dot, svg or genome."
            );
        return ModelAssembly.Assemble(run.Problem, [(trained, 1)], trained);
    }

    /// <summary>Of a search of lines: the champion's error against the environment's steps, up to a generation.</summary>
    public static List<CurvePoint> CurveUpTo(this Run run, GenerationRecord record)
    {
        GenerationRecord[] earlier = [.. run.Store.History().Where(other => other.Number <= record.Number)];
        IEnumerable<GenerationRecord> shown = earlier[..^1].Thinned(Problem.Windows - 1).Append(earlier[^1]);
        return [.. shown.Select(other => new CurvePoint(run.SetupOf(other).Steps, other.Error))];
    }

    /// <summary>A line's policy has learned all along the search, so it only plays the episodes that compared it.</summary>
    private static (Fit Fit, double Fitness) PlayAgain(Run run, LineProblem lines, GenerationRecord record, int born)
    {
        Genome genome = run.Store.Genome(record.Hash);
        Episode[] episodes = lines.Play(
            lines.ModelOf(genome),
            Contender.SeriesOf(run.Options.Seed, born),
            run.SetupOf(record).Number
        );
        Individual scored = new Contender(new Individual(record.Individual, genome, 0, 0))
            .With(episodes, run.LineSettings.Penalty)
            .Individual;
        return (new Fit(scored.Error, Work: 0) { Curve = run.CurveUpTo(record) }, scored.Fitness);
    }

    /// <summary>Inherited weights are stored only for the living. Others' are learned again along their line.</summary>
    private static Genome AsItWasScored(Run run, GenerationRecord record, TrainingPlan plan)
    {
        Genome stored = run.Store.Genome(record.Hash);
        if (run.Store.Inheritance is not { } inheritance)
            return stored;
        if (run.Store.LoadPopulation()?.Members.FirstOrDefault(member => member.Id == record.Individual) is { } living)
            return living.Genome;

        Genome HandDown(Genome parent, Genome child)
        {
            Learner? trained = run.Problem.Train(parent, plan with { KeepsWeights = true }).Learner;
            float[] trainedWeights = trained?.Genome.TrialWeights
                ?? throw run.Store.Database.Damaged("an ancestor fails");
            return ChildWeights.Inherit(child, parent, trainedWeights);
        }

        List<Genome> line = inheritance.Line(record.Individual);
        return line.Count > 0 ? line.Aggregate(HandDown) : throw run.Store.Database.Damaged("it has lost a lineage");
    }
}
