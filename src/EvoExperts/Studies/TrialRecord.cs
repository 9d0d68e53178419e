namespace EvoExperts.Studies;

/// <summary>One run, window by window.</summary>
internal sealed class TrialRecord(int windows)
{
    private const int Experts = 2;
    private const int Subtasks = 2;
    private const int Copying = 0;
    private const int Inverting = 1;

    // A run is separated when each subtask has an expert of its own, which wins at least this share of it.
    private const double SeparatingShare = 0.9;

    // A run is judged by the last of this many parts of its windows.
    private const int Parts = 10;

    private int? copier;

    public double[] Errors { get; } = new double[windows];

    /// <summary>By window, subtask and expert.</summary>
    public byte[,,] Wins { get; } = new byte[windows, Subtasks, Experts];

    public double FinalError => Errors[LastTenth..].Average();

    public bool IsSeparated => Separates(LastTenth, windows);

    /// <summary>The end of the first window that is separated.</summary>
    public int? FirstSeparated
    {
        get
        {
            for (int window = 0; window < windows; window++)
            {
                if (Separates(window, window + 1))
                    return (window + 1) * PaperStudy.Window;
            }

            return null;
        }
    }

    /// <summary>
    /// The expert that ends up with more of the copying subtask; runs are aligned by it before they are averaged.
    /// </summary>
    public int Copier => copier ??= FindCopier();

    private int LastTenth => windows - Math.Max(1, windows / Parts);

    public double Share(int from, int to, int subtask, int expert)
    {
        int won = TotalWins(from, to, subtask, expert);
        int all = TotalWins(from, to, subtask, 0) + TotalWins(from, to, subtask, 1);
        return won / Math.Max(1.0, all);
    }

    private int TotalWins(int from, int to, int subtask, int expert) =>
        Enumerable.Range(from, to - from).Sum(window => Wins[window, subtask, expert]);

    private int FindCopier()
    {
        double shareOfFirst = Share(LastTenth, windows, Copying, expert: 0);
        return shareOfFirst >= 0.5 ? 0 : 1;
    }

    private bool Separates(int from, int to)
    {
        bool Owns(int expert, int subtask) => Share(from, to, subtask, expert) >= SeparatingShare;

        bool firstCopies = Owns(0, Copying) && Owns(1, Inverting);
        bool secondCopies = Owns(1, Copying) && Owns(0, Inverting);
        return firstCopies || secondCopies;
    }
}
