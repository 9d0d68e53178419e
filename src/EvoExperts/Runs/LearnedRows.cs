using System.IO.Hashing;
using System.Runtime.InteropServices;
using EvoExperts.Data;

namespace EvoExperts.Runs;

/// <summary>Tells a run's training rows by their inputs. One that it has seen with another target is not new to it either.</summary>
internal sealed class LearnedRows
{
    // Many tables repeat a few rows.
    private const double ShareByChance = 0.2;

    private readonly HashSet<long> fingerprints;

    /// <param name="run">On data.</param>
    /// <param name="schema">Of its model.</param>
    public LearnedRows(Run run, Schema schema)
    {
        Table table = TableReader.Read(Path.Combine(run.Folder, Run.DataFile), schema.Reading(run.Options.Reading));
        fingerprints =
        [
            .. RawTable.Read(schema, table, withTargets: false).EachRow().Select(row => Fingerprint(row.Inputs)),
        ];
    }

    public int Count => fingerprints.Count;

    /// <summary>One if a file has many of the run's rows.</summary>
    public static string[] NoticesOf(Run run, Schema schema, Table file)
    {
        if (schema.Inputs is [] || !File.Exists(Path.Combine(run.Folder, Run.DataFile)))
            return [];

        var learned = new LearnedRows(run, schema);
        RawTable rows = RawTable.Read(schema, file, withTargets: true);
        int known = rows.EachRow().Count(row => learned.Contains(row.Inputs));
        return known > ShareByChance * rows.Rows
            ?
            [
                $"Of {Words.Count(rows.Rows, "row")}, {Words.Number(known, digits: 9)} have the inputs of one that the model has learned, so these scores may flatter.",
            ]
            : [];
    }

    public bool Contains(double[] inputs) => fingerprints.Contains(Fingerprint(inputs));

    private static long Fingerprint(double[] values) =>
        (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(values.AsSpan()));
}
