using System.Globalization;
using EvoExperts.Models;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>Names and makes the folder of a run, and says what lies in it.</summary>
internal static class RunFolder
{
    private static readonly string[] OwnFiles = [RunLock.FileName, RunStore.FileName, Run.DataFile, Run.TestFile];

    public static string NewName(SearchOptions options)
    {
        string subject = options.Task
            ?? options.Env?.Task.Name
            ?? RunFacts.CodeOf(options).GetValueOrDefault(RunFacts.CustomTask)
            ?? Path.GetFileName(options.DataShown!).Split('.')[0];
        string safeSubject = string.Concat(subject.Select(letter => char.IsLetterOrDigit(letter) ? letter : '-'));
        string now = DateTime.Now.ToString("yyyyMMdd-HHmmss", CultureInfo.InvariantCulture);
        string stem = Path.Combine("runs", $"{safeSubject}-{now}");

        string name = stem;
        for (int copy = 2; Path.Exists(name); copy++)
            name = $"{stem}-{copy}";
        return name;
    }

    public static void RefuseUsed(string folder)
    {
        if (File.Exists(Path.Combine(folder, RunStore.FileName)))
        {
            throw new InputException(
                $"{folder}: a run is already there, and is never overwritten. "
                    + "Continue it with resume, or name another folder with --out."
            );
        }

        if (File.Exists(folder) || HoldsOtherFiles(folder))
            throw new InputException($"{folder}: this is not an empty folder. Name a new one with --out.");
    }

    /// <summary>Copies the data in, creates the store, and returns the lock that makes the caller its writer.</summary>
    public static FileStream Make(string folder, Stream? data, Stream? test, Dictionary<string, JToken> facts)
    {
        FileStream writeLock = RunLock.Take(folder);
        try
        {
            // Another search may have taken the folder while the data was read.
            RefuseUsed(folder);
            Copy(data, Path.Combine(folder, Run.DataFile));
            Copy(test, Path.Combine(folder, Run.TestFile));
            RunStore.Create(folder, facts);
            return writeLock;
        }
        catch
        {
            writeLock.Dispose();
            throw;
        }
    }

    /// <summary>Whether its model is that of a genome. A kill or a user may have left another there.</summary>
    public static bool Serves(string folder, string hash) => TryLoadModel(folder)?.Champion.Hash == hash;

    public static bool HasSoundModel(string folder) => TryLoadModel(folder) is not null;

    public static Model? TryLoadModel(string folder)
    {
        try
        {
            return Model.Load(folder);
        }
        catch (InputException)
        {
            return null;
        }
    }

    // What a search that was killed before its store existed left behind may be used again.
    private static bool HoldsOtherFiles(string folder)
    {
        if (!Directory.Exists(folder))
            return false;

        string[] names = [.. Directory.EnumerateFileSystemEntries(folder).Select(entry => Path.GetFileName(entry))];
        bool areLeftovers = names.Contains(RunLock.FileName) && names.All(IsOwn);
        return names.Length > 0 && !areLeftovers;
    }

    private static bool IsOwn(string name) => OwnFiles.Any(own => name.StartsWith(own, StringComparison.Ordinal));

    private static void Copy(Stream? original, string path)
    {
        if (original is null)
            return;

        original.Position = 0;
        Files.Replace(path, original.CopyTo);
    }
}
