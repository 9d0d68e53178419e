namespace EvoExperts.Data;

/// <summary>What a table's target is.</summary>
public enum TargetKind
{
    /// <summary>A number.</summary>
    Regression,

    /// <summary>One of several classes.</summary>
    Classification,
}

/// <summary>The user's word on the columns. Each is a comma-separated list of names or numbers.</summary>
internal sealed record ColumnChoices(
    string? Target = null,
    TargetKind? Kind = null,
    string? Ignore = null,
    string? Use = null,
    string? Categorical = null,
    string? Numeric = null,
    string? Group = null,
    string? Sequence = null
)
{
    /// <summary>Whether the rows are taken in their order.</summary>
    public bool IsStream { get; init; }

    /// <summary>How many earlier rows of a stream are inputs too.</summary>
    public int Lags { get; init; }

    /// <summary>How many rows ahead a stream is forecast; 0 if each is predicted once the one before is known.</summary>
    public int Horizon { get; init; }
}

/// <summary>The columns of a table that the user has named, by flag.</summary>
internal sealed class NamedColumns(Table table, ColumnChoices choices)
{
    public Column[] Ignored { get; } = table.Resolve(choices.Ignore, "--ignore");

    public Column[] Used { get; } = table.Resolve(choices.Use, "--use");

    public Column[] Categorical { get; } = table.Resolve(choices.Categorical, "--categorical");

    public Column[] Numeric { get; } = table.Resolve(choices.Numeric, "--numeric");

    public Column[] Group { get; } = table.Resolve(choices.Group, "--group");

    public Column[] Sequence { get; } = table.Resolve(choices.Sequence, "--sequence");

    public bool IsAskedFor(Column column) =>
        Used.Contains(column) || Categorical.Contains(column) || Numeric.Contains(column);
}
