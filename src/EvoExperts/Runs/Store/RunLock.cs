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

    public static FileStream Take(string folder)
    {
        string path = Path.Combine(folder, FileName);
        try
        {
            Directory.CreateDirectory(folder);
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (error.HResult is WouldBlockOnLinux or WouldBlockOnMac or SharingViolation)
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
}
