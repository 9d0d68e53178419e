namespace EvoExperts.Tasks;

/// <summary>What a rule has made of a policy.</summary>
/// <param name="Weights">In parameter order.</param>
/// <param name="Curve">Minus the mean return of the episodes that it learned from.</param>
/// <param name="Steps">Of all lanes together.</param>
/// <param name="Played">Lane by lane.</param>
internal sealed record Trained(float[] Weights, List<CurvePoint> Curve, long Steps, EpisodeCount Played);
