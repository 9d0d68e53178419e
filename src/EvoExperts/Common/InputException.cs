namespace EvoExperts;

/// <summary>
/// A file, option or run folder cannot be used. The message names the place, the cause and the remedy.
/// </summary>
public sealed class InputException : Exception
{
    /// <summary>The message should name the place and the cause.</summary>
    public InputException(string message, Exception? cause = null)
        : base(message, cause) { }
}
