using System.Globalization;
using System.Text.Json;

namespace EvoExperts.Data;

/// <summary>Values in memory, as they would stand in a file.</summary>
internal static class Spellings
{
    public const string Kinds = "numbers, texts, flags, enums, dates or times";
    public const string DecimalFormat = "0.############################";
    public const string MomentFormat = "yyyy-MM-dd HH:mm:ss.FFFFFFF";
    public const string DayFormat = "yyyy-MM-dd";

    private static readonly Type[] OtherTypes =
    [
        typeof(string),
        typeof(decimal),
        typeof(Half),
        typeof(Guid),
        typeof(DateTime),
        typeof(DateTimeOffset),
        typeof(DateOnly),
        typeof(TimeOnly),
        typeof(TimeSpan),
        typeof(JsonElement),
    ];

    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    /// <summary>An object is judged by its value.</summary>
    public static bool Covers(Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        return type.IsPrimitive || type.IsEnum || type == typeof(object) || OtherTypes.Contains(type);
    }

    public static string Of(bool flag) => flag ? "true" : "false";

    public static string Of(object? value) =>
        value switch
        {
            null or DBNull or double.NaN or float.NaN => "",
            string text => text.Trim(),
            bool flag => Of(flag),
            decimal number => number.ToString(DecimalFormat, Invariant),
            DateTime { Kind: DateTimeKind.Utc } moment => moment.ToString(MomentFormat, Invariant) + "Z",
            DateTime { TimeOfDay.Ticks: 0 } day => day.ToString(DayFormat, Invariant),
            DateTime moment => moment.ToString(MomentFormat, Invariant),
            DateTimeOffset moment => moment.ToString(MomentFormat + "zzz", Invariant),
            DateOnly day => day.ToString(DayFormat, Invariant),
            TimeOnly time => time.ToTimeSpan().ToString("c", Invariant),
            TimeSpan span => Words.Exact(span.TotalSeconds),
            JsonElement { ValueKind: JsonValueKind.True or JsonValueKind.False } flag => Of(flag.GetBoolean()),
            JsonElement { ValueKind: JsonValueKind.Object or JsonValueKind.Array } => throw new InputException(
                $"a list or an object is not one of {Kinds}."
            ),
            JsonElement cell => cell.ToString().Trim(),
            _ when value.GetType() != typeof(object) && Covers(value.GetType()) => Convert.ToString(value, Invariant)!,
            _ => throw new InputException($"a value of the type {value.GetType().Name} is not one of {Kinds}."),
        };
}
