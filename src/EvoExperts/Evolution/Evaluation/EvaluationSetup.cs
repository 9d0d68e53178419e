using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>
/// What all candidates of a generation are scored on, so that they face the same luck. A search of lines keeps here its
/// champion's episodes, and the environment's steps so far.
/// </summary>
/// <param name="Number">Decides the folds, the order of the samples and the starting weights.</param>
/// <param name="Steps">The length of each training.</param>
internal readonly record struct EvaluationSetup(int Number, long Steps)
{
    public TrainingPlan Plan(long searchSeed) =>
        new(Number == 0 ? searchSeed : SeededRandom.Derive(searchSeed, Purpose.Evaluations, Number), Steps);
}
