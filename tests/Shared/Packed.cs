using System.IO.Compression;
using System.Text;
using Parquet;
using Parquet.Schema;

namespace EvoExperts.Testing;

/// <summary>Small gzip, zip and Parquet files.</summary>
internal static class Packed
{
    public static byte[] Gzip(string text) => Gzip(Encoding.UTF8.GetBytes(text));

    public static byte[] Gzip(byte[] content)
    {
        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Optimal))
            gzip.Write(content);
        return bytes.ToArray();
    }

    public static byte[] Zip(params (string Name, string Text)[] files)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, string text) in files)
            {
                ZipArchiveEntry entry = zip.CreateEntry(name);
                entry.LastWriteTime = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using Stream stream = entry.Open();
                stream.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return bytes.ToArray();
    }

    /// <summary>What <see cref="Parquet"/> holds.</summary>
    public const string ParquetAsCsv = """
        key,size,soil,sown,yield
        70,1.125,clay,2020-01-31 06:30:00,10
        71,,sand,2020-02-01 00:00:00,20.5
        72,-4,,2020-02-02 12:00:00.25,30
        73,1.125,clay,2020-01-31 06:30:00,10
        74,,sand,2020-02-01 00:00:00,20.5
        75,-4,,2020-02-02 12:00:00.25,30
        """;

    /// <summary>Two row groups, with gaps, and with its index last as pandas writes it.</summary>
    public static byte[] Parquet(CompressionMethod compression) => WriteParquet(compression).GetAwaiter().GetResult();

    private static async Task<byte[]> WriteParquet(CompressionMethod compression)
    {
        DataField[] fields =
        [
            new DataField<double?>("size"),
            new DataField<string>("soil"),
            new DateTimeDataField("sown", DateTimeFormat.Timestamp, isAdjustedToUTC: false, DateTimeTimeUnit.Millis),
            new DataField<float>("yield"),
            new DataField<long>("key"),
        ];
        DateTime[] sown = [new(2020, 1, 31, 6, 30, 0), new(2020, 2, 1), new(2020, 2, 2, 12, 0, 0, 250)];
        using var bytes = new MemoryStream();
        var options = new ParquetOptions { CompressionMethod = compression };
        await using (ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), bytes, options))
        {
            writer.CustomMetadata = new Dictionary<string, string> { ["pandas"] = """{"index_columns": ["key"]}""" };
            foreach (long first in new[] { 70, 73 })
            {
                using ParquetRowGroupWriter group = writer.CreateRowGroup();
                await group.WriteAsync(fields[0], new ReadOnlyMemory<double?>([1.125, null, -4]));
                await group.WriteAsync(fields[1], new[] { "clay", "sand", null });
                await group.WriteAsync(fields[2], new ReadOnlyMemory<DateTime>(sown));
                await group.WriteAsync(fields[3], new ReadOnlyMemory<float>([10, 20.5f, 30]));
                await group.WriteAsync(fields[4], new ReadOnlyMemory<long>([first, first + 1, first + 2]));
            }
        }

        return bytes.ToArray();
    }
}
