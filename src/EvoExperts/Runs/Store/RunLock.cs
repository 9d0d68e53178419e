namespace EvoExperts.Runs;

/// <summary>
/// The right to write a run. The operating system holds it, so it ends with its process; the file itself means nothing.
/// </summary>
internal static class RunLock
{
    public const string FileName = "run.lock";

    // How each system says that another process holds the file.
    private const int WouldBlockOnLinux = 11;
    private const int WouldBlockOnMac = 35;
    private const int SharingViolation = unchecked((int)0x80070020);

    // Whoever asks whether it is held holds it for a moment.
    private const int Attempts = 10;
    private static readonly TimeSpan PauseBetweenAttempts = TimeSpan.FromMilliseconds(30);

    /// <summary>Whether a search is running in the folder now.</summary>
    public static bool IsHeld(string folder)
    {
        try
        {
            using FileStream shared = File.OpenRead(Path.Combine(folder, FileName));
            return false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return MeansHeld(error);
        }
    }

    public static FileStream Take(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
            return OpenAlone(Path.Combine(folder, FileName));
        }
        catch (IOException error) when (MeansHeld(error))
        {
            string message =
                $"{folder}: another process is running this search. "
                + "Stop it or wait for it; inspect, report and predict work meanwhile.";
            throw new InputException(message, error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Files.CannotWrite(folder, error);
        }
    }

    private static bool MeansHeld(Exception error) =>
        error.HResult is WouldBlockOnLinux or WouldBlockOnMac or SharingViolation;

    private static FileStream OpenAlone(string path)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException error) when (MeansHeld(error) && attempt < Attempts)
            {
                Thread.Sleep(PauseBetweenAttempts);
            }
        }
    }
}
