using EvoExperts.Models;
using EvoExperts.Readable;

namespace EvoExperts.Runs;

/// <summary>One of a run's readable models, with all that explain and the report say of it.</summary>
/// <param name="Shown">The one that is shown.</param>
/// <param name="All">Itself among them.</param>
/// <param name="Headline">Its size in a sentence.</param>
internal sealed record RulesReport(Candidate Shown, Explanation All, string Headline)
{
    /// <summary>The rows that it was fitted to; null for a policy.</summary>
    public RuleProblem? Problem { get; init; }

    /// <summary>Whether predict uses exactly these rules.</summary>
    public bool IsServed => All.IsServed && Shown == All.Chosen;

    public double? Stability => All.StabilityOf(Shown);

    /// <summary>What an expert has a share of.</summary>
    public string Cases => Problem is null ? "steps" : "rows";

    public string EstimatedOn
    {
        get => field ?? (Problem is null ? "fresh episodes" : "held-out rows");
        init;
    }

    /// <summary>The main regimes, where it has many more experts than that.</summary>
    public string[] Outline { get; init; } = [];

    public int? MainRegimes { get; init; }

    /// <summary>How good it is, and how far from the full model.</summary>
    public string[] Verdict { get; init; } = [];

    /// <summary>How to get more, where the search for readable models was brief.</summary>
    public string? Advice { get; init; }

    public Scores? Test { get; init; }

    /// <summary>The scores of the run's full model, if it has one.</summary>
    public Scores? FullEstimate { get; init; }

    /// <summary>What the champion remembers; nothing if it has no delayed links.</summary>
    public string[] Memories { get; init; } = [];
}
