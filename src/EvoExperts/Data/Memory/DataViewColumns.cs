using System.Collections;
using System.Reflection;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace EvoExperts.Data;

/// <summary>Copies the columns of an <see cref="IDataView"/>. A vector becomes a column for each of its slots.</summary>
internal sealed class DataViewColumns
{
    private const string DataFrameType = "Microsoft.Data.Analysis.DataFrame";
    private const string SlotNames = "SlotNames";
    private const string KeyValues = "KeyValues";

    private readonly DataViewRowCursor cursor;
    private readonly List<Action> copiers = [];
    private readonly List<(string Name, Func<int, object?> CellAt)> columns = [];

    private DataViewColumns(DataViewRowCursor cursor) => this.cursor = cursor;

    public static ((string Name, Func<int, object?> CellAt)[] Columns, int Rows) Of(IDataView view)
    {
        DataViewSchema.Column[] shown = [.. view.Schema.Where(column => !column.IsHidden)];
        using DataViewRowCursor cursor = view.GetRowCursor(shown);
        var reader = new DataViewColumns(cursor);
        Dictionary<string, BitArray> gaps = GapsOf(view);
        foreach (DataViewSchema.Column column in shown)
            reader.Add(column, gaps.GetValueOrDefault(column.Name));

        int rows = 0;
        for (; cursor.MoveNext(); rows++)
        {
            Dataset.RequireWithinLimits(rows + 1, reader.columns.Count);
            reader.copiers.ForEach(copy => copy());
        }

        return ([.. reader.columns], rows);
    }

    // As an IDataView, a DataFrame gives 0 for a null. Its own columns tell the truth, and are read by name so that
    // nobody needs its package.
    private static Dictionary<string, BitArray> GapsOf(IDataView view)
    {
        static object? Property(object owner, string name) => owner.GetType().GetProperty(name)?.GetValue(owner);
        static BitArray Nulls(IEnumerable column) => new([.. column.Cast<object?>().Select(cell => cell is null)]);

        bool isFrame = RecordMembers.Ancestry(view.GetType()).Any(type => type.FullName == DataFrameType);
        IEnumerable<IEnumerable> own = isFrame ? ((IEnumerable)Property(view, "Columns")!).Cast<IEnumerable>() : [];
        return own.Where(column => Property(column, "NullCount") is not 0L)
            .ToDictionary(column => (string)Property(column, "Name")!, Nulls);
    }

    private static string[]? Texts(DataViewSchema.Column column, string annotation)
    {
        DataViewType? type = column.Annotations.Schema.GetColumnOrNull(annotation)?.Type;
        if (type is not VectorDataViewType vector)
            return null;

        return (string[])Call(nameof(Annotation), vector.ItemType.RawType, owner: null, column, annotation)!;
    }

    private static string[] Annotation<T>(DataViewSchema.Column column, string annotation)
    {
        VBuffer<T> values = default;
        column.Annotations.GetValue(annotation, ref values);
        return [.. values.DenseValues().Select(value => Spellings.Of(Plain(value)))];
    }

    private static object? Plain<T>(T value) => value is ReadOnlyMemory<char> text ? text.ToString() : value;

    private static object? Call(string method, Type type, object? owner, params object?[] arguments) =>
        typeof(DataViewColumns)
            .GetMethod(method, BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static)!
            .MakeGenericMethod(type)
            .Invoke(owner, BindingFlags.DoNotWrapExceptions, binder: null, arguments, culture: null);

    private static InputException Unreadable(DataViewSchema.Column column) =>
        new($"column {Words.Quote(column.Name)} is of the type {column.Type}, not of {Spellings.Kinds}. Drop it.");

    private void Add(DataViewSchema.Column column, BitArray? gaps)
    {
        var vector = column.Type as VectorDataViewType;
        DataViewType item = vector?.ItemType ?? column.Type;
        if (vector is { IsKnownSize: false } || !(item is TextDataViewType || Spellings.Covers(item.RawType)))
            throw Unreadable(column);

        if (vector is null)
            Call(nameof(AddScalar), item.RawType, this, column, gaps);
        else
            Call(nameof(AddVector), item.RawType, this, column, vector);
    }

    private void AddScalar<T>(DataViewSchema.Column column, BitArray? gaps)
    {
        ValueGetter<T> get = cursor.GetGetter<T>(column);
        Action<T> keep = NewColumn<T>(column.Name, column, column.Type, gaps);
        copiers.Add(() =>
        {
            T value = default!;
            get(ref value);
            keep(value);
        });
    }

    private void AddVector<T>(DataViewSchema.Column column, VectorDataViewType type)
    {
        string[]? slots = Texts(column, SlotNames);
        bool areNamed = slots is not null && slots.Distinct().Count() == type.Size && !slots.Contains("");
        string NameOf(int slot) => $"{column.Name}.{(areNamed ? slots![slot] : slot)}";

        Action<T>[] keep =
        [
            .. Enumerable.Range(0, type.Size).Select(slot => NewColumn<T>(NameOf(slot), column, type.ItemType, null)),
        ];
        ValueGetter<VBuffer<T>> get = cursor.GetGetter<VBuffer<T>>(column);
        VBuffer<T> values = default;
        copiers.Add(() =>
        {
            get(ref values);
            if (values.Length != type.Size && values.Length != 0)
                throw Unreadable(column);
            for (int slot = 0; slot < keep.Length; slot++)
                keep[slot](values.GetItemOrDefault(slot));
        });
    }

    /// <summary>Returns what takes its cells in turn.</summary>
    private Action<T> NewColumn<T>(string name, DataViewSchema.Column source, DataViewType type, BitArray? gaps)
    {
        // A cursor may use a text's buffer again.
        if (type is TextDataViewType)
        {
            List<string?> texts = [];
            columns.Add((name, row => texts[row]));
            return text => texts.Add(text!.ToString());
        }

        List<T> cells = [];
        string[]? levels = type is KeyDataViewType ? Texts(source, KeyValues) : null;
        object? CellAt(int row) => type is KeyDataViewType ? Level(cells[row], levels) : cells[row];
        columns.Add((name, row => gaps?[row] == true ? null : CellAt(row)));
        return cells.Add;
    }

    // Keys count from 1, and 0 is a missing one.
    private static string? Level(object? key, string[]? levels)
    {
        ulong number = Convert.ToUInt64(key, System.Globalization.CultureInfo.InvariantCulture);
        return number == 0 ? null : levels?[number - 1] ?? $"key {number}";
    }
}
