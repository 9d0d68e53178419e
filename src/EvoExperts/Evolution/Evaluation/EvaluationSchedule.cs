using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>
/// Sets each generation's evaluation setup. Trainings grow with the generations and never with the time allowed, so a search that
/// is extended takes the same course as one that had all its time from the start.
/// </summary>
internal sealed class EvaluationSchedule(Problem problem, EvolutionSettings settings, int vectorBits)
{
    // Where evaluation setups are not renewed, the length is checked in this generation, and then each time that the generations have doubled.
    private const int FirstCheck = 16;
    private const double NegligibleError = 0.01;
    private const double ClearGain = 0.9;

    /// <summary>Also gives the work that it took to decide.</summary>
    public (EvaluationSetup EvaluationSetup, long Work) Next(Population last, CancellationToken stop)
    {
        if (!settings.Resamples)
            return CheckLength(last, stop);

        int number = settings.AgeOf(last) + 1;
        long steps = (long)(settings.Steps * (1 + (problem.Strategy.Growth * number)));
        return (new EvaluationSetup(number, Math.Min(settings.MostSteps, steps)), 0);
    }

    /// <summary>Doubles the length if the champion gains by that, or if nothing else has helped for long.</summary>
    private (EvaluationSetup EvaluationSetup, long Work) CheckLength(Population last, CancellationToken stop)
    {
        EvaluationSetup setup = settings.SetupOf(last);
        var longer = new EvaluationSetup(setup.Number + 1, 2 * setup.Steps);
        int generation = last.Generation + 1;
        bool isDue = generation >= FirstCheck && int.IsPow2(generation);
        if (!isDue || longer.Steps > settings.MostSteps || last.Champion.Error < NegligibleError)
            return (setup, 0);
        if (last.StagnantFor >= (generation / 2) - 1)
            return (longer, 0);

        TrainingPlan plan = longer.Plan(settings.Seed) with { VectorBits = vectorBits, Stop = stop };
        Fit fit = new LocalEvaluator(problem, threads: 1).Evaluate(last.Champion.Genome, plan);
        return (fit.Error < ClearGain * last.Champion.Error ? longer : setup, fit.Work);
    }
}
