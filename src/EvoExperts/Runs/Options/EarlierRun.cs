namespace EvoExperts.Runs;

/// <summary>Lets a run's options start another search. It is no setting, so it makes no two options unequal.</summary>
internal readonly record struct EarlierRun(string? Folder)
{
    public bool Equals(EarlierRun other) => true;

    public override int GetHashCode() => 0;

    /// <summary>Inputs that are gone, such as rows from memory or stdin, come from the run's copies.</summary>
    public SearchOptions Complete(SearchOptions options)
    {
        if (Folder is null || !File.Exists(Path.Combine(Folder, RunStore.FileName)))
            return options;

        using Run run = Run.Open(Folder);
        SearchOptions stored = run.Options;
        foreach (string role in run.Facts.Code.Keys.Except(RunFacts.CodeOf(options).Keys))
            options.Warn($"{Folder} used your own {role}, {run.Facts.Code[role]}, which these options lack.");

        // A run fills these in although a readable search has no use for them.
        if (stored.Readable && options.MaxParameters == stored.MaxParameters)
            options = options with { MaxParameters = null };
        if (stored.Readable && options.SizePrice == stored.SizePrice)
            options = options with { SizePrice = null };

        static bool IsGone(string? path, string? storedPath) =>
            path is not null && path == storedPath && !Path.Exists(path);
        return options with
        {
            Data =
                options.Rows is null && IsGone(options.Data, stored.Data)
                    ? Path.Combine(Folder, Run.DataFile)
                    : options.Data,
            Test =
                options.TestRows is null && IsGone(options.Test, stored.Test)
                    ? Path.Combine(Folder, Run.TestFile)
                    : options.Test,
            StoredFrom = IsGone(options.From, stored.From) ? run.From : null,
        };
    }
}
