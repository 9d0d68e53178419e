using System.Buffers.Binary;
using System.Text;

namespace EvoExperts.Data;

/// <summary>What Arrow says of a column, beyond its type in Parquet.</summary>
internal sealed record ArrowType
{
    /// <summary>Of a timestamp.</summary>
    public string? Zone { get; init; }

    /// <summary>Of a duration.</summary>
    public long? UnitsPerSecond { get; init; }
}

/// <summary>Finds zones and units in a serialised Arrow schema, which is a flatbuffer. Each int here is a place among its bytes.</summary>
internal sealed class ArrowSchema(byte[] bytes)
{
    // The slots of the tables Message, Schema, Field, Timestamp and Duration, and the numbers of those two types, in Arrow's format.
    private const int HeaderOfMessage = 2;
    private const int FieldsOfSchema = 1;
    private const int NameOfField = 0;
    private const int KindOfField = 2;
    private const int TypeOfField = 3;
    private const int ZoneOfTimestamp = 1;
    private const int UnitOfDuration = 0;
    private const int Timestamp = 10;
    private const int Duration = 18;

    // A message starts with its length, and since Arrow 0.15 with this before it.
    private const int Continuation = -1;

    private const int Milliseconds = 1;
    private static readonly long[] UnitsPerSecond = [1, 1000, 1_000_000, 1_000_000_000];

    /// <summary>By the names of the columns.</summary>
    public Dictionary<string, ArrowType> Types()
    {
        int message = Follow(IntAt(0) == Continuation ? 2 * sizeof(int) : sizeof(int));
        Dictionary<string, ArrowType> types = [];
        if (Child(message, HeaderOfMessage) is not { } schema || Child(schema, FieldsOfSchema) is not { } list)
            return types;

        for (int at = 1; at <= IntAt(list); at++)
        {
            int field = Follow(list + (at * sizeof(int)));
            if (TextOf(field, NameOfField) is { } name && TypeOf(field) is { } type)
                types[name] = type;
        }

        return types;
    }

    private ArrowType? TypeOf(int field)
    {
        if (Slot(field, KindOfField) is not { } kind || Child(field, TypeOfField) is not { } type)
            return null;

        return bytes[kind] switch
        {
            Timestamp => new ArrowType { Zone = TextOf(type, ZoneOfTimestamp) },
            Duration => new ArrowType
            {
                UnitsPerSecond = UnitsPerSecond[Slot(type, UnitOfDuration) is { } unit ? ShortAt(unit) : Milliseconds],
            },
            _ => null,
        };
    }

    private int IntAt(int place) => BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(place));

    private int ShortAt(int place) => BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(place));

    private int Follow(int pointer) => pointer + IntAt(pointer);

    /// <summary>Null for a value that is left at its default. A table points back to its layout: two lengths, and an offset for each slot.</summary>
    private int? Slot(int table, int slot)
    {
        int layout = table - IntAt(table);
        int entry = (2 + slot) * sizeof(ushort);
        return entry < ShortAt(layout) && ShortAt(layout + entry) is > 0 and int offset ? table + offset : null;
    }

    private int? Child(int table, int slot) => Slot(table, slot) is { } pointer ? Follow(pointer) : null;

    private string? TextOf(int table, int slot) =>
        Child(table, slot) is { } text ? Encoding.UTF8.GetString(bytes, text + sizeof(int), IntAt(text)) : null;
}
