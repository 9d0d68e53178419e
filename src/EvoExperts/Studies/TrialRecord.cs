namespace EvoExperts.Studies;

/// <summary>One run of the paper's experiment, window by window.</summary>
internal sealed class TrialRecord(int windows) : Trial(windows)
{
    private const int Experts = 2;
    private const int Subtasks = 2;
    private const int Copying = 0;
    private const int Inverting = 1;

    private int? copier;

    /// <summary>By window, subtask and expert.</summary>
    public byte[,,] Wins { get; } = new byte[windows, Subtasks, Experts];

    public override bool IsSeparated => Separates(LastTenth, Errors.Length);

    public override int? FirstSeparated
    {
        get
        {
            for (int window = 0; window < Errors.Length; window++)
            {
                if (Separates(window, window + 1))
                    return (window + 1) * Window;
            }

            return null;
        }
    }

    /// <summary>
    /// The expert that ends up with more of the copying subtask; runs are aligned by it before they are averaged.
    /// </summary>
    public int Copier => copier ??= FindCopier();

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
        double shareOfFirst = Share(LastTenth, Errors.Length, Copying, expert: 0);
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
