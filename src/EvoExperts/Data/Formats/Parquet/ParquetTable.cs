using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace EvoExperts.Data;

/// <summary>The plain columns of a Parquet file, spelled as they would be in a CSV. Its lines are its rows, from 1.</summary>
internal sealed class ParquetTable(string source, ReadOptions options)
{
    // No cell takes more while it is read, with its share of the pages and of the table.
    private const double MostBytesOfACell = 256;

    // What the footer declares, once that has been read.
    private double mostBytesNeeded;

    // A text can start with the same four letters, but has no zero bytes.
    public static bool Recognises(ReadOnlySpan<byte> head) => head.StartsWith("PAR1"u8) && head.Contains((byte)0);

    public Table Read(Stream file)
    {
        try
        {
            using var original = new ParquetGuard(file);
            (FileMetaData? footer, long start) = original.CheckFooter();
            using var halves = ParquetHalves.Of(file, footer, start);
            using var guarded = new ParquetGuard(halves.Copy ?? file);

            // On the pool, since a caller's own context may not allow waiting for it.
            return Task.Run(() => ReadAsync(guarded, halves.Columns)).GetAwaiter().GetResult();
        }
        catch (Exception error) when (MeansDamage(error))
        {
            string reason = error is OutOfMemoryException ? "it claims lengths that it has not" : Words.Reason(error);
            throw new InputException($"not a readable Parquet file ({reason}). Write it again, or as CSV.", error);
        }
    }

    // The library reports damage through many exception types. It believes the lengths that a file claims, so even a small one can exhaust the memory.
    private bool MeansDamage(Exception error) =>
        error is OutOfMemoryException
            ? mostBytesNeeded < GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2.0
            : error is not InputException;

    private async Task<Table> ReadAsync(Stream file, string[] halves)
    {
        var settings = new ParquetOptions { TreatByteArrayAsString = true };
        await using ParquetReader reader = await ParquetReader.CreateAsync(file, settings, leaveStreamOpen: true);
        var metadata = new ParquetMetadata(reader.CustomMetadata, options.Rules);
        var cells = new ParquetCells(file, metadata, halves);
        DataField[] readable = [.. reader.Schema.Fields.OfType<DataField>().Where(cells.CanRead)];
        DataField[] rowLabels = Array.FindAll(readable, field => metadata.OnlyLabelsRows(field) && !IsNamed(field));

        // pandas writes its index last, where it would be taken for the target.
        DataField[] fields = [.. readable.Except(rowLabels).OrderBy(field => !metadata.IsIndex(field))];
        if (fields.Length == 0)
            throw new InputException(
                "it has only lists, records or bytes, which are not read. Flatten them into columns."
            );

        CheckSize(reader, fields.Length, file.Length);
        TableBuilder builder = await RowsOf(reader, fields, cells);

        string index = rowLabels is [] ? "" : " without its pandas index";
        string durations = fields.Any(field => metadata.UnitsPerSecond(field) is not null)
            ? ", durations in seconds"
            : "";
        Table table = builder.Finish(source, $"Parquet{index}{durations}");
        string[] others =
        [
            .. reader.Schema.Fields.Select(field => field.Name).Except(readable.Select(field => field.Name)),
        ];
        if (others is [])
            return table;

        string notice =
            $"Left out {Words.List(others.Select(Words.Quote))}: lists, records and raw bytes are not read.";
        return table with { Notices = [.. table.Notices, notice] };
    }

    private bool IsNamed(DataField field) =>
        options.ExpectedNames.Contains(field.Name) || options.IsVerbatim(field.Name, place: null);

    private async Task<TableBuilder> RowsOf(ParquetReader reader, DataField[] fields, ParquetCells cells)
    {
        var builder = new TableBuilder(options with { Header = true, Decimal = DecimalMark.Point }, separator: null);
        int line = 0;
        builder.Add([.. fields.Select(field => field.Name)], line);
        foreach (ParquetRowGroupReader group in reader.RowGroups.Where(group => group.RowCount != 0))
        {
            List<Func<int, string>> columns = [];
            foreach (DataField field in fields)
                columns.Add(await cells.Of(group, field));

            for (int row = 0; row < group.RowCount; row++)
                builder.Add([.. columns.Select(cellAt => cellAt(row))], ++line);
        }

        return builder;
    }

    private void CheckSize(ParquetReader reader, int columns, long fileBytes)
    {
        var chunks = reader.RowGroups.SelectMany(group => group.RowGroup.Columns);
        double unpacked = chunks.Sum(chunk => (double?)chunk.MetaData?.TotalUncompressedSize ?? 0);
        Archives.RequireWithinLimit(unpacked, fileBytes);

        double rows = reader.RowGroups.Sum(group => Math.Abs((double)group.RowCount));
        if (TableBuilder.IsTooLarge(rows, columns))
            throw new InputException(TableBuilder.SizeLimit);

        mostBytesNeeded = (sizeof(char) * unpacked) + (MostBytesOfACell * rows * columns);
    }
}
