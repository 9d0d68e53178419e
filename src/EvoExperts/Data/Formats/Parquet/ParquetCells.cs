using System.Buffers.Binary;
using System.Globalization;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;
using Type = System.Type;

namespace EvoExperts.Data;

/// <summary>Spells the values of one column in one row group.</summary>
internal sealed class ParquetCells(Stream file, ParquetMetadata metadata, string[] halves)
{
    private static readonly Type[] OtherTypes = [typeof(Guid), typeof(ReadOnlyMemory<char>)];

    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    public bool CanRead(DataField field)
    {
        bool isPlain = Type.GetTypeCode(field.ClrType) != TypeCode.Object || OtherTypes.Contains(field.ClrType);
        return !field.IsArray && (isPlain || halves.Contains(field.Name));
    }

    /// <returns>What gives the cell of each row; empty where the value is missing.</returns>
    public async Task<Func<int, string>> Of(ParquetRowGroupReader group, DataField field)
    {
        ColumnMetaData? chunk = group.GetMetadata(field)?.MetaData;
        if (chunk is null || chunk.NumValues != group.RowCount)
            throw new InvalidDataException($"column {Words.Quote(field.Name)} has not one value for each row");

        if (chunk.Type == Parquet.Meta.Type.BOOLEAN)
        {
            bool?[] flags = await new ParquetFlags(file, chunk, field.IsNullable).Read();
            return row => flags[row] is { } flag ? Spellings.Of(flag) : "";
        }

        // The library decodes dates, decimals and short integers in only some encodings, and the stored integers in all.
        return await (
            chunk.Type switch
            {
                Parquet.Meta.Type.INT32 => Stored<int>(group, field, Widened(SpellingOfIntegers(field))),
                Parquet.Meta.Type.INT64 => Stored<long>(group, field, SpellingOfIntegers(field)),
                _ => OfAnotherType(group, field),
            }
        );
    }

    private static Func<int, string> Widened(Func<long, string> spell) => number => spell(number);

    private static Task<Func<int, string>> OfAnotherType(ParquetRowGroupReader group, DataField field)
    {
        static string HalfText(ReadOnlyMemory<byte> bytes) =>
            Spellings.Of(BinaryPrimitives.ReadHalfLittleEndian(bytes.Span));

        Type type = field.ClrType;
        return Type.GetTypeCode(type) switch
        {
            TypeCode.Single => Plain<float>(group, field),
            TypeCode.Double => Plain<double>(group, field),
            TypeCode.Decimal => Spelled<decimal>(group, field, number => Spellings.Of(number)),
            TypeCode.DateTime => Spelled<DateTime>(group, field, moment => MomentText(moment, field)),
            _ when type == typeof(ReadOnlyMemory<byte>) => Spelled<ReadOnlyMemory<byte>>(group, field, HalfText),
            _ when type == typeof(Guid) => Plain<Guid>(group, field),
            _ => Plain<ReadOnlyMemory<char>>(group, field),
        };
    }

    private static Task<Func<int, string>> Plain<T>(ParquetRowGroupReader group, DataField field)
        where T : struct => Spelled<T>(group, field, value => Convert.ToString(value, Invariant) ?? "");

    /// <summary>Reads a column as the type that holds it, whatever that stands for.</summary>
    private static Task<Func<int, string>> Stored<T>(
        ParquetRowGroupReader group,
        DataField field,
        Func<T, string> spell
    )
        where T : struct
    {
        var asStored = new ParquetSchema(new DataField(field.Name, typeof(T), field.IsNullable, isArray: false));
        return Spelled(group, asStored.DataFields[0], spell);
    }

    private static async Task<Func<int, string>> Spelled<T>(
        ParquetRowGroupReader group,
        DataField field,
        Func<T, string> spell
    )
        where T : struct
    {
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

    private static string MomentText(DateTime moment, DataField field)
    {
        string zone = field is DateTimeDataField { IsAdjustedToUTC: true } ? "Z" : "";
        return moment.ToString(Spellings.MomentFormat, Invariant) + zone;
    }

    private static TimeSpan SpanOf(long count, TimeUnitPrecision unit) =>
        new(
            unit switch
            {
                TimeUnitPrecision.Millis => checked(count * TimeSpan.TicksPerMillisecond),
                TimeUnitPrecision.Micros => checked(count * TimeSpan.TicksPerMicrosecond),
                _ => count / TimeSpan.NanosecondsPerTick,
            }
        );

    private static TimeUnitPrecision UnitOfMoments(SchemaElement element) =>
        element switch
        {
            { LogicalType.TIMESTAMP.Unit.NANOS: not null } => TimeUnitPrecision.Nanos,
            { LogicalType.TIMESTAMP.Unit.MICROS: not null } or { ConvertedType: ConvertedType.TIMESTAMP_MICROS } =>
                TimeUnitPrecision.Micros,
            _ => TimeUnitPrecision.Millis,
        };

    private Func<long, string> SpellingOfIntegers(DataField field)
    {
        if (field is TimeDataField time)
            return count => SpanOf(count, time.Precision).ToString("c", Invariant);
        if (field is DateTimeDataField { DateTimeFormat: DateTimeFormat.Date })
            return days => DateTime.UnixEpoch.AddDays(days).ToString(Spellings.DayFormat, Invariant);
        if (field is DateTimeDataField)
            return SpellingOfMoments(field);
        if (metadata.UnitsPerSecond(field) is { } units)
            return count => Spellings.Of((decimal)count / units);

        return Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.Decimal => count => Spellings.Of(count * (decimal)Math.Pow(10, -field.SchemaElement!.Scale ?? 0)),
            TypeCode.UInt32 => bits => unchecked((uint)bits).ToString(Invariant),
            TypeCode.UInt64 => bits => unchecked((ulong)bits).ToString(Invariant),
            _ => number => number.ToString(Invariant),
        };
    }

    private Func<long, string> SpellingOfMoments(DataField field)
    {
        TimeUnitPrecision unit = UnitOfMoments(field.SchemaElement!);
        if (metadata.ZoneOf(field) is not { } zone)
            return count => MomentText(DateTime.UnixEpoch + SpanOf(count, unit), field);

        return count => Spellings.Of(TimeZoneInfo.ConvertTime(DateTimeOffset.UnixEpoch + SpanOf(count, unit), zone));
    }
}
