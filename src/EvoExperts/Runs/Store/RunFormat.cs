using EvoExperts.Data;
using EvoExperts.Readable;
using EvoExperts.Tasks;

namespace EvoExperts.Runs;

/// <summary>
/// How a run is scored and stored. It keeps the way that it began with, so that it replays. The defaults are those of a
/// new run, and <see cref="Legacy.RunVersions"/> says where older ones differ.
/// </summary>
/// <param name="Version">Only passed on, to the store and to workers.</param>
internal sealed record RunFormat(int Version)
{
    public static readonly RunFormat Current = new(Version: 6);

    /// <summary>Gives the holdout rows and the folds, where they are not the usual ones.</summary>
    public Func<RawTable, TableRows?> RowsOf { get; init; } = _ => null;

    /// <summary>Gives a built-in task the length and the scored part that it had.</summary>
    public Func<GeneratedTask, GeneratedTask> AdjustTask { get; init; } = task => task;

    /// <summary>
    /// Whether each generation has an evaluation setup of its own. If not, all have the same folds, seeds and length, which are not stored.
    /// Such a run also has no penalty on encodings, and all ancestors and inherited weights are kept whole.
    /// </summary>
    public bool HasSchedule { get; init; } = true;

    /// <summary>Makes the problem of readable models from that of the rows, and their inputs if those are stored.</summary>
    public Func<Problem, RowEncoder?, RuleProblem> RulesFor { get; init; } =
        (source, stored) => new BentRuleProblem(source, stored ?? ReadableEncoding.InUnitsOf(source));

    /// <summary>See <see cref="ControlTask.TellsTruncation"/>.</summary>
    public bool TellsTruncation { get; init; } = true;

    /// <summary>What a user should know who gives it more time.</summary>
    public string? NoticeOnExtending { get; init; }
}
