using System.Linq.Expressions;
using Microsoft.ML;
using Parquet;
using Parquet.Schema;

namespace EvoExperts.Data;

/// <summary>
/// A copy of rows in memory. They are read as a file of the same cells would be. Null and NaN are missing values, and
/// messages call the rows lines, from 1.
/// </summary>
public sealed class Dataset
{
    internal const string Name = "rows in memory";
    private const int CellsInARowGroup = 1 << 20;

    private readonly (string Name, Func<int, object?> CellAt)[] columns;

    private Dataset((string Name, Func<int, object?> CellAt)[] columns, int rows)
    {
        this.columns = columns;
        RowCount = rows;
        Columns = [.. columns.Select(column => column.Name)];

        RequireWithinLimits(rows, columns.Length);
        if (columns.Length == 0 || Columns.Any(string.IsNullOrWhiteSpace))
            throw new InputException($"{Name}: there must be columns, and each needs a name.");
        if (Columns.CountBy(name => name.Trim()).FirstOrDefault(same => same.Value > 1).Key is { } repeated)
            throw new InputException($"{Name}: two columns are named {Words.Quote(repeated)}.");
    }

    /// <summary>The columns' names, in order.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>The number of rows.</summary>
    public int RowCount { get; }

    /// <summary>From an array for each column, of numbers, texts, flags, enums, dates or times.</summary>
    public static Dataset FromColumns(params ReadOnlySpan<(string Name, Array Values)> columns)
    {
        int rows = columns.IsEmpty ? 0 : columns[0].Values.Length;
        List<(string, Func<int, object?>)> copies = [];
        foreach ((string name, Array values) in columns)
        {
            RequireCovered(name, values.Rank == 1 ? values.GetType().GetElementType()! : values.GetType());
            if (values.Length != rows)
                throw new InputException(
                    $"{Name}: column {Words.Quote(name)} has {Words.Count(values.Length, "value")}, and the first has {rows}."
                );
            copies.Add((name, ((Array)values.Clone()).GetValue));
        }

        return new Dataset([.. copies], rows);
    }

    /// <summary>From numbers that come row after row.</summary>
    public static Dataset FromRows<TNumber>(IReadOnlyList<string> columns, ReadOnlySpan<TNumber> values)
        where TNumber : struct, System.Numerics.INumber<TNumber>
    {
        ArgumentNullException.ThrowIfNull(columns);
        int width = columns.Count;
        if (width == 0 || values.Length % width != 0)
            throw new InputException($"{Name}: {Words.Count(values.Length, "value")} do not fill rows of {width}.");

        TNumber[] copy = values.ToArray();
        (string, Func<int, object?>) Column(string name, int at) => (name, row => copy[(row * width) + at]);
        return new Dataset([.. columns.Select(Column)], copy.Length / width);
    }

    /// <summary>From objects whose public properties and fields are the columns.</summary>
    public static Dataset FromRecords<TRecord>(IEnumerable<TRecord> records)
    {
        if (typeof(TRecord).IsAssignableTo(typeof(System.Collections.IEnumerable)) || Spellings.Covers(typeof(TRecord)))
            throw new InputException($"{Name}: a {typeof(TRecord).Name} is no record. Use FromColumns or FromRows.");

        TRecord[] all = [.. records];
        if (Array.FindIndex(all, one => one is null) is >= 0 and var gap)
            throw new InputException($"{Name}: record {gap + 1} is null.");

        ParameterExpression record = Expression.Parameter(typeof(TRecord));
        (string, Array) Column(MemberExpression member)
        {
            RequireCovered(member.Member.Name, member.Type);
            Expression boxed = Expression.Convert(member, typeof(object));
            Func<TRecord, object?> read = Expression.Lambda<Func<TRecord, object?>>(boxed, record).Compile();
            var values = Array.CreateInstance(member.Type, all.Length);
            for (int row = 0; row < all.Length; row++)
                values.SetValue(read(all[row]), row);
            return (member.Member.Name, values);
        }

        return FromColumns([.. RecordMembers.Of(record).Select(Column)]);
    }

    /// <summary>From a DataFrame, or data of ML.NET. A vector gives a column for each slot, and a key its value.</summary>
    public static Dataset FromDataView(IDataView view)
    {
        ArgumentNullException.ThrowIfNull(view);
        (var columns, int rows) = InputException.At(Name, () => DataViewColumns.Of(view));
        return new Dataset(columns, rows);
    }

    internal static void RequireWithinLimits(long rows, int columns)
    {
        Limits.Require("the number of columns", columns, 0, Limits.Columns);
        if (TableBuilder.IsTooLarge(rows, columns))
            throw new InputException(TableBuilder.SizeLimit);
    }

    /// <summary>As a Parquet file of texts, which a run can keep and which leaves nothing about its layout to guess.</summary>
    internal Stream Open() =>
        // On the pool, since a caller's own context may not allow waiting for it.
        Files.Temporary(file => Task.Run(() => WriteAsync(file)).GetAwaiter().GetResult());

    /// <summary>Every row stays, also one that a file would lose as empty, a note or a total.</summary>
    internal Table ToTable(ReadOptions options)
    {
        options = options with { Decimal = DecimalMark.Point };

        // A column takes the name that the model knows it by.
        string[] names = [.. Columns];
        foreach (string known in options.ExpectedNames.Except(Columns))
        {
            if (
                RecordMembers.NameFor(known, Columns.Except(options.ExpectedNames)) is { } own
                && Array.IndexOf(names, own) is >= 0 and var place
            )
                names[place] = known;
        }

        Column Fill(string name, int at)
        {
            var column = new Column(name, isNamed: true, DecimalMark.Point, options)
            {
                IsVerbatim = options.IsVerbatim(name, at),
            };
            for (int row = 0; row < RowCount; row++)
                column.Add(TextAt(at, row));
            return column;
        }

        List<int> lines = [.. Enumerable.Range(1, RowCount)];
        return new Table(Name, [.. names.Select(Fill)], lines, HasHeader: true, "as they are", options.Dates)
        {
            SkipsBadRows = options.SkipsBadRows,
        };
    }

    private static void RequireCovered(string column, Type type)
    {
        if (!Spellings.Covers(type))
            throw new InputException(
                $"{Name}: column {Words.Quote(column)} is of the type {type.Name}, not of {Spellings.Kinds}. Leave it out."
            );
    }

    private string TextAt(int column, int row)
    {
        try
        {
            return Spellings.Of(columns[column].CellAt(row));
        }
        catch (InputException error)
        {
            throw new InputException($"{Name}: line {row + 1}, column {Words.Quote(Columns[column])}: {error.Message}");
        }
    }

    private async Task WriteAsync(Stream file)
    {
        DataField[] fields = [.. Columns.Select(name => new DataField<string>(name))];

        // A file that unpacks to very many times its size is refused.
        var settings = new ParquetOptions { CompressionMethod = CompressionMethod.None };
        await using ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), file, settings);
        foreach (int[] rows in Enumerable.Range(0, RowCount).Chunk(CellsInARowGroup / fields.Length))
        {
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            foreach ((int column, DataField field) in fields.Index())
                await group.WriteAsync(field, Array.ConvertAll(rows, row => (string?)TextAt(column, row)));
        }
    }
}
