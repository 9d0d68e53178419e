using Parquet.Meta;

namespace EvoExperts.Data;

/// <summary>Parquet.Net refuses a file with a column of 16-bit floats. It is given a copy that calls those pairs of bytes.</summary>
/// <param name="Columns">Their names.</param>
/// <param name="Copy">A temporary file; null if there are none.</param>
internal sealed record ParquetHalves(string[] Columns, FileStream? Copy) : IDisposable
{
    public static ParquetHalves Of(Stream file, FileMetaData? footer, long footerStart)
    {
        SchemaElement[] halves = [.. footer?.Schema.Where(element => element.LogicalType?.FLOAT16 is not null) ?? []];
        if (halves is [])
            return new ParquetHalves([], Copy: null);

        foreach (SchemaElement half in halves)
            half.LogicalType = null;

        FileStream copy = Files.Temporary(to =>
        {
            file.Position = 0;
            file.CopyTo(to);
            to.SetLength(footerStart);
            ParquetInternals.Write(footer!, to);
            using var tail = new BinaryWriter(to, System.Text.Encoding.ASCII, leaveOpen: true);
            tail.Write((int)(to.Length - footerStart));
            tail.Write("PAR1"u8);
        });
        return new ParquetHalves([.. halves.Select(half => half.Name)], copy);
    }

    public void Dispose() => Copy?.Dispose();
}
