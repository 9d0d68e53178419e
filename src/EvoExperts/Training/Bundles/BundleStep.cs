namespace EvoExperts.Training;

internal enum BundleStepKind
{
    Sum,
    SumLone,
    Activate,
    Compete,
    Differentiate,
    TeachGroup,
    Backpropagate,
    BackpropagateLone,
    Shape,
    Update,
    UpdateLone,
}

/// <summary>One instruction for the four rows of a bundle.</summary>
internal struct BundleStep
{
    public BundleStepKind Kind;

    /// <summary>Its neurons and sources, with the sources and weights where the <see cref="BundleProgram"/> has them.</summary>
    public Operation Operation;

    /// <summary>A group's place among the operations of the <see cref="LaneProgram"/>.</summary>
    public int Group;

    /// <summary>How many wide vectors its neurons fill, or in the backward pass its sources.</summary>
    public int Vectors;

    /// <summary>From one source's weights to the next one's.</summary>
    public int Stride;

    /// <summary>Where the neurons that send their error signal start among the program's readers.</summary>
    public int FirstReader;
}

/// <summary>A neuron of a dense layer, by the offsets in bytes of its delta and of its first weight.</summary>
internal readonly record struct Reader(nint Delta, nint Weight);
