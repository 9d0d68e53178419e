using EvoExperts.Genomes;

namespace EvoExperts.Training;

internal enum OperationKind
{
    Linear,
    Sigmoid,
    Tanh,
    Relu,
    Tile1,
    Tile2,
    Tile3,
    Tile4,
    Compete,
}

/// <summary>
/// One instruction over neurons in consecutive slots. A tile sums the links that one to four neurons share,
/// an activation turns sums into gated states, and a competition settles a group.
/// </summary>
internal struct Operation
{
    public OperationKind Kind;
    public int Slot;
    public int Count;

    /// <summary>
    /// A range of the program's source list: a tile's sources, an activation's gates or what a critic reads.
    /// </summary>
    public int FirstSource;
    public int SourceCount;

    /// <summary>
    /// How many of the sources, from the start, are inputs or the constant and so need no error signal.
    /// </summary>
    public int FixedSources;

    /// <summary>A tile's weights, laid out as [source][neuron], or a group's traces.</summary>
    public int FirstWeight;

    /// <summary>
    /// The first tile of its neurons: it starts their sums, and its first source is the constant for their biases.
    /// </summary>
    public bool Opens;

    /// <summary>An activation whose neurons have one gate each, and do not all share its sources.</summary>
    public bool HasOwnGates;
    public float Slope;
    public LearningRule Rule;
    public WinnerSelection Selection;
    public float CompetitionRate;

    public readonly bool IsTile => Kind is >= OperationKind.Tile1 and <= OperationKind.Tile4;
}
