using EvoExperts.Models;
using EvoExperts.Readable;

namespace EvoExperts.Runs;

/// <summary>The best rules with some number of experts.</summary>
internal sealed record Alternative(int Experts, int Numbers, Scores Estimate, bool IsChosen, bool IsBest);

/// <summary>One of a run's readable models, with all that explain and the report say of it.</summary>
/// <param name="Model">The one that is shown.</param>
/// <param name="Headline">Its size in a sentence.</param>
/// <param name="Estimate">Its scores.</param>
/// <param name="Alternatives">Itself among them, the fewest experts first.</param>
internal sealed record RulesReport(ReadableModel Model, string Headline, Scores Estimate, Alternative[] Alternatives)
{
    /// <summary>The rows that it was fitted to; null for a policy.</summary>
    public RuleProblem? Problem { get; init; }

    /// <summary>What an expert has a share of.</summary>
    public string Cases => Problem is null ? "steps" : "rows";

    public string EstimatedOn => Problem is null ? "fresh episodes" : "held-out rows";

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
