namespace EvoExperts;

/// <summary>
/// A file, option or run folder cannot be used. The message names the place, the cause and the remedy.
/// </summary>
public sealed class InputException : Exception
{
    internal InputException(string message, Exception? cause = null)
        : base(message, cause) { }

    internal static void At(string place, Action check)
    {
        bool RunCheck()
        {
            check();
            return true;
        }

        At(place, RunCheck);
    }

    /// <summary>Runs <paramref name="read"/> and puts <paramref name="place"/> in front of any complaint.</summary>
    internal static T At<T>(string place, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error)
        {
            throw new InputException($"{place}: {error.Message}", error);
        }
    }
}
