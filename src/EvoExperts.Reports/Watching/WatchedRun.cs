using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>The report of whichever run lies in a folder. It serves one thread at a time.</summary>
internal sealed class WatchedRun : IDisposable
{
    private readonly string folder;
    private readonly SearchOptions? options;
    private (SearchRun Run, RunReport Report, string Identity) current;

    /// <exception cref="InputException">The folder holds no run now.</exception>
    public WatchedRun(string folder, SearchOptions? options)
    {
        this.folder = folder;
        this.options = options;
        current = Open();
    }

    public string Title => current.Report.Title;

    /// <summary>Null if the page has that stamp already. A run that cannot be read gives only its problem.</summary>
    public JObject? DataUnless(string? known)
    {
        try
        {
            FollowTheFolder();
            (SearchRun run, RunReport report, string identity) = current;
            if (run.Read(() => $"{identity}-{report.Stamp}") == known)
                return null;

            JObject data = run.Read(report.Data);
            data["stamp"] = $"{identity}-{data["stamp"]}";
            data["run"] = identity;
            return data;
        }
        catch (InputException error)
        {
            return new JObject { ["problem"] = error.Message };
        }
    }

    public void Dispose() => current.Run.Dispose();

    private (SearchRun, RunReport, string) Open()
    {
        var run = SearchRun.Open(folder, options);
        return (run, new RunReport(run.Run), run.Read(() => SearchActivity.IdentityOf(run.Run)));
    }

    private void FollowTheFolder()
    {
        using (Run there = Run.Open(folder))
        {
            if (SearchActivity.IdentityOf(there) == current.Identity)
                return;
        }

        SearchRun replaced = current.Run;
        current = Open();
        replaced.Dispose();
    }
}
