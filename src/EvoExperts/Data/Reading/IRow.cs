namespace EvoExperts.Data;

/// <summary>One row's cells, trimmed and without their quotes.</summary>
internal interface IRow
{
    int Count { get; }

    ReadOnlySpan<char> this[int column] { get; }
}
