namespace EvoExperts.Models;

/// <summary>How many records were unlike the training rows, so that their answers are guesses.</summary>
public readonly record struct Doubts
{
    /// <summary>With a category that the model has never seen.</summary>
    public int NewCategories { get; internal init; }

    /// <summary>With a number or date far outside those that it has seen.</summary>
    public int FarOutside { get; internal init; }

    /// <summary>Without a value that was never missing in training.</summary>
    public int NewGaps { get; internal init; }

    /// <summary>Whether there was any such record.</summary>
    public bool Any => NewCategories + FarOutside + NewGaps > 0;
}
