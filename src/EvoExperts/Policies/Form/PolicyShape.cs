namespace EvoExperts.Policies;

/// <summary>
/// The structure of a policy, and where its weights lie in one matrix. That has a row for the bias, for each observation
/// and each change, and then for each neuron. It has a column for each neuron and each gate, and then for each expert's
/// outputs. Only experts read neurons. A shape grows only at the end of each of these parts.
/// </summary>
/// <param name="Observations">How many numbers it sees.</param>
/// <param name="Outputs">Of each expert.</param>
internal sealed record PolicyShape(int Observations, int Outputs)
{
    /// <summary>Its memory: the observations of which it also reads the change since the step before.</summary>
    public int[] Changes { get; init; } = [];

    /// <summary>How many rectified neurons its experts share.</summary>
    public int Neurons { get; init; }

    /// <summary>For each gate, the expert that it has split. Where gate g is not negative, expert g + 1 takes over.</summary>
    public int[] Splits { get; init; } = [];

    public int Experts => Splits.Length + 1;

    /// <summary>With the 1 that the biases read.</summary>
    public int Inputs => 1 + Observations + Changes.Length;

    public int Rows => Inputs + Neurons;

    public int Stride => Matrix.Padded(Columns);

    /// <summary>How many weights and biases it has.</summary>
    public int Numbers => (Inputs * FirstOutput) + (Rows * Experts * Outputs);

    /// <summary>Their places in the matrix.</summary>
    public int[] Free => [.. Enumerable.Range(0, Rows * Stride).Where(IsFree)];

    /// <summary>The column of the first expert's first output.</summary>
    public int FirstOutput => Neurons + Splits.Length;

    private int Columns => FirstOutput + (Experts * Outputs);

    public static PolicyShape Read(BinaryReader reader) =>
        new(reader.ReadInt32(), reader.ReadInt32())
        {
            Changes = reader.ReadArray<int>(),
            Neurons = reader.ReadInt32(),
            Splits = reader.ReadArray<int>(),
        };

    public void Write(BinaryWriter writer)
    {
        writer.Write(Observations);
        writer.Write(Outputs);
        writer.WriteArray(Changes);
        writer.Write(Neurons);
        writer.WriteArray(Splits);
    }

    public int GateColumn(int gate) => Neurons + gate;

    public int ExpertColumn(int expert) => FirstOutput + (expert * Outputs);

    /// <summary>The expert in charge, from the sum in each column.</summary>
    public int ExpertOf(ReadOnlySpan<float> sums)
    {
        int expert = 0;
        for (int gate = 0; gate < Splits.Length; gate++)
        {
            if (Splits[gate] == expert && sums[GateColumn(gate)] >= 0)
                expert = gate + 1;
        }

        return expert;
    }

    /// <summary>
    /// For each place in its matrix, the place in a parent's that it starts from, or <see cref="StoredArrays.New"/>. A new
    /// expert starts from the one that was split.
    /// </summary>
    public int[] SourcesIn(PolicyShape parent)
    {
        int SourceOf(int place)
        {
            (int row, int column) = (RowIn(parent, place / Stride), ColumnIn(parent, place % Stride));
            bool isNew = !IsFree(place) || row == StoredArrays.New || column == StoredArrays.New;
            return isNew ? StoredArrays.New : (row * parent.Stride) + column;
        }

        return [.. Enumerable.Range(0, Rows * Stride).Select(SourceOf)];
    }

    private static int Among(int place, int count, int first) => place < count ? first + place : StoredArrays.New;

    private bool IsFree(int place)
    {
        (int row, int column) = Math.DivRem(place, Stride);
        return column < Columns && (row < Inputs || column >= FirstOutput);
    }

    private int RowIn(PolicyShape parent, int row) =>
        row < Inputs ? Among(row, parent.Inputs, 0) : Among(row - Inputs, parent.Neurons, parent.Inputs);

    private int ColumnIn(PolicyShape parent, int column)
    {
        if (column < Neurons)
            return Among(column, parent.Neurons, 0);
        if (column < FirstOutput)
            return Among(column - Neurons, parent.Splits.Length, parent.Neurons);
        if (column >= Columns)
            return StoredArrays.New;

        (int expert, int output) = Math.DivRem(column - FirstOutput, Outputs);
        while (expert >= parent.Experts)
            expert = Splits[expert - 1];
        return parent.ExpertColumn(expert) + output;
    }
}
