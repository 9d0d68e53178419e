using EvoExperts.Runs;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Reports;

/// <summary>Whether a folder's search is running, as the top of the live page says it.</summary>
internal static class SearchActivity
{
    private enum State
    {
        Running,
        Finished,
        Interrupted,
        Died,
        Missing,
    }

    /// <summary>It reads little, so it is quick while the rest of the page is still being made.</summary>
    public static JObject Of(string folder)
    {
        try
        {
            // A search lets go of its lock last, so without one the store has its last word.
            bool isRunning = RunLock.IsHeld(folder);
            using Run run = Run.Open(folder);
            (State state, string sentence) = Describe(run, isRunning);
            return new JObject
            {
                ["state"] = Words.Of(state),
                ["sentence"] = sentence,
                ["run"] = IdentityOf(run),
                ["lastHeard"] = LastWriteIn(folder),
            };
        }
        catch (InputException error)
        {
            return new JObject
            {
                ["state"] = Words.Of(State.Missing),
                ["sentence"] = $"No run can be read. {error.Message}",
            };
        }
    }

    /// <summary>Differs once the folder holds another run, even one of the same settings: no two take the same time.</summary>
    public static string IdentityOf(Run run) =>
        $"{HashCode.Combine(run.Store.Fact("settings"), run.Store.Fact("origin"), run.Store.Generation(0)?.Seconds)}";

    private static (State, string) Describe(Run run, bool isRunning)
    {
        int generation = run.Store.Last()?.Number ?? -1;
        RunStatus status = RunStatus.Read(run, generation);
        string after = generation < 0 ? "before its first generation had ended" : $"after generation {generation}";
        bool hasItsModel = run.Outcome?.Generation == generation && run.Outcome.StoppedBy == status.StoppedBy;
        return status.Phase switch
        {
            RunPhase.Finished => (State.Finished, $"Finished: stopped by {status.StoppedBy} {after}."),
            RunPhase.TrainingFinalModel when isRunning => (State.Running, $"Running: it is making its model, {after}."),
            _ when isRunning && generation < 0 => (State.Running, "Running: it is scoring the founders."),
            _ when isRunning => (State.Running, $"Running: it has finished generation {generation}."),
            RunPhase.TrainingFinalModel when hasItsModel => (
                State.Finished,
                $"Finished: stopped by time {after}, with a hasty model. resume trains it in full."
            ),
            RunPhase.Interrupted => (State.Interrupted, $"Interrupted {after}. resume goes on from there."),
            _ => (State.Died, $"Died: the search's process has gone, {after}. resume goes on from there."),
        };
    }

    /// <summary>In milliseconds since 1970. While a search runs, it writes to the log of its store.</summary>
    private static long LastWriteIn(string folder)
    {
        string store = Path.Combine(folder, RunStore.FileName);
        FileInfo[] files = [new(store), new(store + "-wal")];

        // A reader may create an empty log.
        IEnumerable<FileInfo> written = files.Where(file => file is { Exists: true, Length: > 0 });
        DateTime latest = written.Select(file => file.LastWriteTimeUtc).DefaultIfEmpty(DateTime.UnixEpoch).Max();
        return new DateTimeOffset(latest).ToUnixTimeMilliseconds();
    }
}
