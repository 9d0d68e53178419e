using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Runs;

/// <summary>Trains a generation's best again, exactly as the search did.</summary>
internal static class Replays
{
    public static (Fit Fit, double Fitness) Replay(this Run run, GenerationRecord record, int vectorBits = 0)
    {
        if (run.Store.Lineage(record.Individual) is not [.., var itself])
            throw run.Store.Database.Damaged("it has lost a lineage");

        TrainingPlan plan = run.SetupOf(record).Plan(run.Options.Seed) with { VectorBits = vectorBits };
        ISearch search = run.SearchOn(Hardware.AllCores);
        if (record.IsRules && search is NetworkSearch { Rivals: { } rivals })
            return rivals.Score(run.Store.Genome(record.Hash), plan);

        Genome genome = AsItWasScored(run, record, plan);
        Fit fit = run.Problem.Train(genome, plan with { DrawsCurve = true, KeepsWeights = true });

        var confirmation = new Confirmation(run.Problem, plan, Hardware.AllCores.EvaluatorFor(run.Problem));
        double error = confirmation.Run(genome, itself.Born, fit.Error, hasLost: _ => false).Error;
        return (fit, search.Evolver.Space.Penalty.Fitness(error, genome));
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
