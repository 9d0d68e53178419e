namespace EvoExperts.Evolution;

/// <summary>No candidate could be trained. The message says why.</summary>
public sealed class SearchFailedException : Exception
{
    internal SearchFailedException(string message)
        : base(message) { }
}
