using EvoExperts.Evolution;
using EvoExperts.Genomes;

namespace EvoExperts.Policies;

/// <summary>What the user has chosen for a search of lines.</summary>
/// <param name="Seed">Decides every random choice.</param>
/// <param name="LeastSteps">Of one training.</param>
/// <param name="MostSteps">The same.</param>
internal sealed record LineSettings(long Seed, long LeastSteps, long MostSteps)
{
    /// <summary>Unless the user sets a limit, a policy grows to so many weights and biases, or to twice a linear one's.</summary>
    public const int UsualMostNumbers = 400;

    /// <summary>Few readers can follow more experts than this at once.</summary>
    public const int MostReadableExperts = 4;

    /// <summary>By which lines may learn.</summary>
    public ControlRule[] Rules { get; init; } = [ControlRule.Td, ControlRule.Es];

    public int MostLines { get; init; } = int.MaxValue;

    public int LeastExperts { get; init; } = 1;

    public int MostExperts { get; init; } = Limits.RequiredExperts;

    public bool AllowsNeurons { get; init; } = true;

    public bool AllowsMemory { get; init; } = true;

    /// <summary>Of a genome, if the user has set a limit.</summary>
    public int? MaxParameters { get; init; }

    public double SizePrice { get; init; }

    public SizePenalty Penalty => new(PenaltyForm.ShareOfError, SizePrice, genome => genome.Size);
}
