namespace EvoExperts.Cluster;

/// <summary>Fetches a problem into a temporary file. After a lost connection it goes on where it was.</summary>
internal sealed class Download(Action<string> notify) : IDisposable
{
    private static readonly TimeSpan NoticeInterval = TimeSpan.FromSeconds(30);

    private FileStream? file;
    private string wanted = "";

    /// <summary>The caller disposes of the file.</summary>
    /// <param name="hash">The problem's.</param>
    /// <param name="partAt">Gives some bytes from that offset on, and none after the last.</param>
    public FileStream Complete(string hash, Func<long, byte[]> partAt)
    {
        if (hash != wanted)
            Dispose();

        wanted = hash;
        file ??= Files.Temporary();
        long lastNotice = TimeProvider.System.GetTimestamp();
        while (partAt(file.Length) is { Length: > 0 } part)
        {
            file.Write(part);
            if (TimeProvider.System.GetElapsedTime(lastNotice) < NoticeInterval)
                continue;

            notify($"Fetching the problem: {Words.Count(file.Length, "byte")} so far.");
            lastNotice = TimeProvider.System.GetTimestamp();
        }

        FileStream whole = file;
        file = null;
        return whole;
    }

    public void Dispose()
    {
        file?.Dispose();
        file = null;
    }
}
