namespace EvoExperts.Runs;

/// <summary>The right to write a run. The operating system holds it, so it ends with its process; the file itself means nothing.</summary>
internal static class RunLock
{
    public const string FileName = "run.lock";

    public static FileStream Take(string folder)
    {
        const int WouldBlockOnLinux = 11, WouldBlockOnMac = 35, SharingViolation = unchecked((int)0x80070020);
        string path = Path.Combine(folder, FileName);
        try
        {
            Directory.CreateDirectory(folder);
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (error.HResult is WouldBlockOnLinux or WouldBlockOnMac or SharingViolation)
        {
            throw new InputException($"{folder}: another process is running this search. Stop it or wait for it; inspect, report and predict work meanwhile.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Files.CannotWrite(folder, error);
        }
    }
}
