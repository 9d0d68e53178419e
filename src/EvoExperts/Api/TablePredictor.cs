using EvoExperts.Data;
using EvoExperts.Models;

namespace EvoExperts;

/// <summary>
/// Predicts a whole table, whose columns are matched by name, and says what is suspect in it. It uses the model itself,
/// so it serves one thread, and a stream moves on.
/// </summary>
public sealed class TablePredictor(Model model)
{
    /// <summary>Columns to copy in front of the predictions, by name or number from 1, comma-separated.</summary>
    public string? Keep { get; init; }

    /// <summary>Learns each row after predicting it.</summary>
    public bool Learns { get; init; }

    /// <summary>A readable model, which may be the model itself. Each row then names the expert that takes it.</summary>
    public Model? ExpertsOf { get; init; }

    /// <summary>Of these, only the log and the settings that say how a file is read count.</summary>
    public SearchOptions Options { get; init; } = new();

    internal Model Model => model;

    /// <summary>Every row gets an answer, unless bad rows are to be skipped.</summary>
    /// <exception cref="InputException">A column is missing, or a cell does not fit it.</exception>
    public PredictResult Predict(Dataset rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return new PredictResult(this, rows.ToTable(Reading()));
    }

    /// <summary>Of a file in any format that a search reads, or "-" for standard input.</summary>
    /// <exception cref="InputException">The file cannot be read, a column is missing, or a cell does not fit it.</exception>
    public PredictResult Predict(string path)
    {
        Table table = TableReader.Read(path, Reading());
        Options.Say(table.Describe());
        return new PredictResult(this, table);
    }

    private ReadOptions Reading()
    {
        if (ExpertsOf is { IsReadable: false })
            throw new InputException("ExpertsOf must be a readable model, such as SearchRun.Explain gives.");
        return model.Encoder.Schema.Reading(Options.Reading with { Verbatim = Keep });
    }
}
