using System.Globalization;
using Parquet;
using Parquet.Schema;

namespace EvoExperts.Data;

/// <summary>The plain columns of a Parquet file, spelled as they would be in a CSV. Its lines are its rows, from 1.</summary>
internal static class ParquetTable
{
    // A text can start with the same four letters, but has no zero bytes.
    public static bool Recognises(ReadOnlySpan<byte> head) => head.StartsWith("PAR1"u8) && head.Contains((byte)0);

    public static Table Read(Stream file, string source, ReadOptions options)
    {
        try
        {
            using var guarded = new ParquetGuard(file);
            guarded.CheckFooter();

            // On the pool, since a caller's own context may not allow waiting for it.
            return Task.Run(() => ReadAsync(guarded, source, options)).GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is not InputException)
        {
            // The library reports damage through many exception types, and believes the lengths that a file claims.
            string reason = Words.Reason(error);
            throw new InputException($"not a readable Parquet file ({reason}). Write it again, or as CSV.", error);
        }
    }

    private static async Task<Table> ReadAsync(Stream file, string source, ReadOptions options)
    {
        var settings = new ParquetOptions { TreatByteArrayAsString = true };
        await using ParquetReader reader = await ParquetReader.CreateAsync(file, settings, leaveStreamOpen: true);
        var all = reader.Schema.Fields;
        DataField[] fields = IndexFirst(reader, [.. all.OfType<DataField>().Where(field => !field.IsArray)]);
        if (fields.Length == 0)
            throw new InputException("it has only lists and records, which are not read. Flatten them into columns.");

        RequireWithinLimits(reader, fields, file.Length);

        var builder = new TableBuilder(options with { Header = true, Decimal = DecimalMark.Point }, separator: null);
        int line = 0;
        builder.Add([.. fields.Select(field => field.Name)], line);
        foreach (ParquetRowGroupReader group in reader.RowGroups)
        {
            List<Func<int, string>> columns = [];
            foreach (DataField field in fields)
                columns.Add(await Cells(group, field));

            for (int row = 0; row < group.RowCount; row++)
                builder.Add([.. columns.Select(cellAt => cellAt(row))], ++line);
        }

        Table table = builder.Finish(source, "Parquet");
        string[] nested = [.. all.Select(field => field.Name).Except(fields.Select(field => field.Name))];
        if (nested.Length == 0)
            return table;

        string notice = $"Left out {Words.List(nested.Select(Words.Quote))}: lists and records are not read.";
        return table with { Notices = [.. table.Notices, notice] };
    }

    // pandas writes its index last, where it would be taken for the target.
    private static DataField[] IndexFirst(ParquetReader reader, DataField[] fields)
    {
        if (!reader.CustomMetadata.TryGetValue("pandas", out string? json))
            return fields;

        JsonField[] index = JsonField.Parse(json).Optional("index_columns")?.Items() ?? [];
        return [.. fields.OrderBy(field => !index.Any(name => name.Token.ToString() == field.Name))];
    }

    private static void RequireWithinLimits(ParquetReader reader, DataField[] fields, long fileBytes)
    {
        var chunks = reader.RowGroups.SelectMany(group => group.RowGroup.Columns);
        Archives.RequireWithinLimit(
            chunks.Sum(chunk => (double?)chunk.MetaData?.TotalUncompressedSize ?? 0),
            fileBytes
        );

        double rows = reader.RowGroups.Sum(group => Math.Abs((double)group.RowCount));
        if (TableBuilder.IsTooLarge(rows, fields.Length))
            throw new InputException(TableBuilder.SizeLimit);
    }

    private static Task<Func<int, string>> Cells(ParquetRowGroupReader group, DataField field)
    {
        Type type = field.ClrType;
        if (field is TimeDataField time)
        {
            return type == typeof(int)
                ? Spelled<int>(group, field, count => Clock(count, time.Precision))
                : Spelled<long>(group, field, count => Clock(count, time.Precision));
        }

        return Type.GetTypeCode(type) switch
        {
            TypeCode.Boolean => Spelled<bool>(group, field, Spellings.Of),
            TypeCode.SByte => Plain<sbyte>(group, field),
            TypeCode.Byte => Plain<byte>(group, field),
            TypeCode.Int16 => Plain<short>(group, field),
            TypeCode.UInt16 => Plain<ushort>(group, field),
            TypeCode.Int32 => Plain<int>(group, field),
            TypeCode.UInt32 => Plain<uint>(group, field),
            TypeCode.Int64 => Plain<long>(group, field),
            TypeCode.UInt64 => Plain<ulong>(group, field),
            TypeCode.Single => Plain<float>(group, field),
            TypeCode.Double => Plain<double>(group, field),
            TypeCode.Decimal => Spelled<decimal>(group, field, number => Spellings.Of(number)),
            TypeCode.DateTime => Spelled<DateTime>(group, field, date => DateText(date, field)),
            _ when type == typeof(Guid) => Plain<Guid>(group, field),
            _ when type == typeof(ReadOnlyMemory<char>) => Plain<ReadOnlyMemory<char>>(group, field),
            _ => throw new InputException(
                $"column {Words.Quote(field.Name)} is not of numbers, texts, flags or dates. Write the file without it."
            ),
        };
    }

    private static Task<Func<int, string>> Plain<T>(ParquetRowGroupReader group, DataField field)
        where T : struct =>
        Spelled<T>(group, field, value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "");

    private static async Task<Func<int, string>> Spelled<T>(
        ParquetRowGroupReader group,
        DataField field,
        Func<T, string> spell
    )
        where T : struct
    {
        if (group.GetMetadata(field)?.MetaData?.NumValues != group.RowCount)
            throw new InvalidDataException($"column {Words.Quote(field.Name)} has not one value for each row");

        if (!field.IsNullable)
        {
            var values = new T[group.RowCount];
            await group.ReadAsync<T>(field, values.AsMemory());
            return row => spell(values[row]);
        }

        var withGaps = new T?[group.RowCount];
        await group.ReadAsync<T>(field, withGaps.AsMemory());
        return row => withGaps[row] is { } value ? spell(value) : "";
    }

    private static string DateText(DateTime date, DataField field)
    {
        if (field is DateTimeDataField { DateTimeFormat: DateTimeFormat.Date })
            return date.ToString(Spellings.DayFormat, CultureInfo.InvariantCulture);

        string zone = field is DateTimeDataField { IsAdjustedToUTC: true } ? "Z" : "";
        return date.ToString(Spellings.MomentFormat, CultureInfo.InvariantCulture) + zone;
    }

    private static string Clock(long count, TimeUnitPrecision unit)
    {
        long ticks = unit switch
        {
            TimeUnitPrecision.Millis => count * TimeSpan.TicksPerMillisecond,
            TimeUnitPrecision.Micros => count * TimeSpan.TicksPerMicrosecond,
            _ => count / TimeSpan.NanosecondsPerTick,
        };
        return new TimeSpan(ticks).ToString("c", CultureInfo.InvariantCulture);
    }
}
