namespace EvoExperts.Genomes;

/// <summary>How a policy learns from rewards.</summary>
public enum ControlRule
{
    /// <summary>An evolution strategy on the weights.</summary>
    Es,

    /// <summary>Online TD(lambda), with eligibility traces and a critic.</summary>
    Td,
}
