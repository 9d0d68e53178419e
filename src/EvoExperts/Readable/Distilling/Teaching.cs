using EvoExperts.Evolution;

namespace EvoExperts.Readable;

/// <summary>What follows for rules from having learned an ensemble's predictions.</summary>
/// <param name="Error">Of the ensemble.</param>
/// <param name="Shift">
/// How its held-out predictions move once it learns the other holdout rows too. The final rules follow that ensemble, so
/// theirs are moved alike.
/// </param>
/// <param name="FinalModel">Fits a member's rules to that ensemble, and rounds them.</param>
internal sealed record Teaching(double Error, float[] Shift, Func<Individual, ReadableModel> FinalModel);
