namespace EvoExperts.Genomes;

/// <summary>Where a neuron stands in the network.</summary>
public enum NeuronRole
{
    /// <summary>Holds one input value.</summary>
    Input,

    /// <summary>Neither input nor output.</summary>
    Hidden,

    /// <summary>Gives one output value.</summary>
    Output,
}

/// <summary>The function a neuron applies to its slope times its excitation.</summary>
public enum Activation
{
    /// <summary>The value itself.</summary>
    Linear,

    /// <summary>1 / (1 + exp(-x)).</summary>
    Sigmoid,

    /// <summary>The hyperbolic tangent.</summary>
    Tanh,

    /// <summary>max(0, x).</summary>
    Relu,
}

/// <summary>A node of a genome.</summary>
/// <param name="Id">Its identity, kept by all its descendants.</param>
/// <param name="Role">Input, hidden or output.</param>
/// <param name="Activation">Ignored by inputs and by members of a competitive group.</param>
public sealed record Neuron(long Id, NeuronRole Role, Activation Activation = Activation.Linear)
{
    /// <summary>Multiplies the excitation before the activation.</summary>
    public double Slope { get; init; } = 1;

    /// <summary>The bias, or null to draw it when training starts.</summary>
    public double? Bias { get; init; }

    /// <summary>A label for people, such as a column name.</summary>
    public string? Name { get; init; }

    /// <summary>The learning rule of this neuron's competitive group, or null for the genome's.</summary>
    public LearningRule? Rule { get; init; }

    /// <summary>How this neuron's competitive group picks its winner, or null for the rule's usual way.</summary>
    public WinnerSelection? Selection { get; init; }
}
