namespace EvoExperts.Data;

/// <summary>
/// How files become values. A run or model keeps the rules that it began with, so that it replays and predicts the same.
/// </summary>
internal sealed record ReadingRules
{
    /// <summary>Cells are taken as they are written, as a task's columns need.</summary>
    public static readonly ReadingRules Plain = new();

    /// <summary>Those of a new search on a file.</summary>
    public static readonly ReadingRules Full = new()
    {
        ReadsUnits = true,
        ReadsTimestamps = true,
        MatchesSpellings = true,
        SkipsWhatIsNoData = true,
        ReadsAllOfArff = true,
        ExpectsHugeFiles = true,
        KnowsTrainingValues = true,
        ReadsMetadata = true,
        RefusesNul = true,
        KeepsSequences = true,
    };

    /// <summary>Numbers may have units, currencies and local groupings of their digits.</summary>
    public bool ReadsUnits { get; init; }

    /// <summary>Local times, names of days, dates as numbers, and a workbook's times of day.</summary>
    public bool ReadsTimestamps { get; init; }

    /// <summary>A level may be spelled in several ways, and a declared one is never a mark for a missing value.</summary>
    public bool MatchesSpellings { get; init; }

    /// <summary>Notes, totals, stray columns, and headers that return in another case or order.</summary>
    public bool SkipsWhatIsNoData { get; init; }

    /// <summary>Its escapes, comments, weights and date formats.</summary>
    public bool ReadsAllOfArff { get; init; }

    /// <summary>Very long lines are looked at whole, workbooks have a limit, and very many columns are screened.</summary>
    public bool ExpectsHugeFiles { get; init; }

    /// <summary>The schema says what training saw, so that new rows get notices and may bring a new class.</summary>
    public bool KnowsTrainingValues { get; init; }

    /// <summary>A Parquet file's index, units and zones; a workbook's East Asian date formats, and each way to say that it counts from 1904.</summary>
    public bool ReadsMetadata { get; init; }

    /// <summary>Anywhere in a text, and not only at its start.</summary>
    public bool RefusesNul { get; init; }

    /// <summary>A stream keeps its rows that lack a target, and carries each of its sequences on.</summary>
    public bool KeepsSequences { get; init; }
}
