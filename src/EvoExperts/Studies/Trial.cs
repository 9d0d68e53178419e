namespace EvoExperts.Studies;

/// <summary>One run of a study.</summary>
internal abstract class Trial(int windows)
{
    /// <summary>The samples over which each of its errors is taken.</summary>
    public const int Window = 100;

    /// <summary>A run is separated when each subtask has an expert of its own, which wins at least this share of it.</summary>
    protected const double SeparatingShare = 0.9;

    // A run is judged by the last of this many parts of its windows.
    private const int Parts = 10;

    public double[] Errors { get; } = new double[windows];

    public double FinalError => Errors[LastTenth..].Average();

    public abstract bool IsSeparated { get; }

    /// <summary>The end of the first window that is separated, where that is watched.</summary>
    public virtual int? FirstSeparated => null;

    /// <summary>How much the error on a subtask rises while only another is learned, where that is measured.</summary>
    public virtual double? Forgetting => null;

    protected int LastTenth => Errors.Length - Math.Max(1, Errors.Length / Parts);
}
