namespace EvoExperts.Policies;

/// <summary>The settings of the rule td in which lines differ.</summary>
/// <param name="Discount">Of each further step's reward.</param>
/// <param name="Divergence">By how much one batch is to move the policy, as a divergence of Kullback and Leibler.</param>
internal sealed record GradientGenes(float Discount = 0.995f, float Divergence = 0.015f)
{
    private const float Calming = 0.5f;
    private const float LeastDivergence = 0.004f;

    /// <summary>With shorter steps.</summary>
    public GradientGenes Calmer() => this with { Divergence = Math.Max(LeastDivergence, Calming * Divergence) };

    public static GradientGenes Read(BinaryReader reader) => new(reader.ReadSingle(), reader.ReadSingle());

    public void Write(BinaryWriter writer)
    {
        writer.Write(Discount);
        writer.Write(Divergence);
    }
}
