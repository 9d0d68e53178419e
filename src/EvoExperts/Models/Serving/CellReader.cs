using System.Collections.Concurrent;
using System.Globalization;
using System.Linq.Expressions;
using EvoExperts.Data;

namespace EvoExperts.Models;

/// <summary>
/// Turns a value in memory into a model's number for one input, just as its text in a file would be. Any thread may ask.
/// </summary>
internal sealed class CellReader(Model model, Field input)
{
    // Beyond so many, distinct values are ids or times, which would fill the memory.
    private const int MostRemembered = 10_000;
    private const int LongestNumber = 64;

    private static readonly Type[] Wholes =
    [
        typeof(sbyte),
        typeof(byte),
        typeof(short),
        typeof(ushort),
        typeof(int),
        typeof(uint),
        typeof(long),
    ];

    private readonly ConcurrentDictionary<string, double> ofText = [];
    private readonly ConcurrentDictionary<double, double> ofNumber = [];
    private readonly double[] missingNumbers =
    [
        .. model.Encoder.Schema.MissingMarks.Select(mark => Cells.Number(mark, DecimalMark.Point)).OfType<double>(),
    ];

    private int remembered;

    /// <summary>A call of the method for the value's type, so that nothing is boxed.</summary>
    public Expression Read(Expression value)
    {
        Expression Call(Delegate method)
        {
            Expression argument = Expression.Convert(value, method.Method.GetParameters()[0].ParameterType);
            return Expression.Call(Expression.Constant(this), method.Method, argument);
        }

        Type type = Nullable.GetUnderlyingType(value.Type) ?? value.Type;
        if (type.IsEnum)
        {
            Expression choice = Expression.Convert(value, typeof(Nullable<>).MakeGenericType(type));
            return Expression.Call(Expression.Constant(this), nameof(OfEnum), [type], choice);
        }

        // A long code may have more digits than a double.
        bool isExact = type != typeof(long) || input.Kind == FieldKind.Number;
        if (type == typeof(double) || (Wholes.Contains(type) && isExact))
            return Call(OfNumber);

        return Type.GetTypeCode(type) switch
        {
            TypeCode.Single => Call(OfDigits<float>),
            TypeCode.Decimal => Call(OfDigits<decimal>),
            TypeCode.Boolean => Call(OfFlag),
            TypeCode.String => Call(OfText),
            _ when Spellings.Covers(type) => Call(OfObject),
            _ => throw new InputException(
                $"{Words.Quote(input.Name)} is of the type {type.Name}, not of {Spellings.Kinds}."
            ),
        };
    }

    private double OfNumber(double? value)
    {
        if (value is not { } number || double.IsNaN(number))
            return double.NaN;
        if (input.Kind == FieldKind.Number)
            return missingNumbers.AsSpan().Contains(number) ? double.NaN : number;

        return ofNumber.TryGetValue(number, out double known) ? known : Learn(ofNumber, number, Words.Exact(number));
    }

    // 0.1f is not 0.1, but that is what the model has learned it as.
    private double OfDigits<T>(T? value)
        where T : struct, ISpanFormattable
    {
        Span<char> digits = stackalloc char[LongestNumber];
        if (value is not { } number || !number.TryFormat(digits, out int length, [], CultureInfo.InvariantCulture))
            return double.NaN;
        return OfNumber(double.Parse(digits[..length], CultureInfo.InvariantCulture));
    }

    private double OfFlag(bool? value) => value is { } flag ? OfText(Spellings.Of(flag)) : double.NaN;

    private double OfEnum<T>(T? value)
        where T : struct, Enum => value is { } choice ? OfText(Enum.GetName(choice) ?? $"{choice}") : double.NaN;

    private double OfText(string? text)
    {
        if (text is null)
            return double.NaN;
        return ofText.TryGetValue(text, out double known) ? known : Learn(ofText, text, text);
    }

    private double OfObject(object? value) =>
        value switch
        {
            double number => OfNumber(number),
            int whole => OfNumber(whole),
            float number => OfDigits<float>(number),
            string text => OfText(text),
            _ => OfText(Spelled(value)),
        };

    private string Spelled(object? value) => InputException.At(Words.Quote(input.Name), () => Spellings.Of(value));

    private double Learn<TKey>(ConcurrentDictionary<TKey, double> memory, TKey key, string text)
        where TKey : notnull
    {
        double value = model.ValueOf(input.Name, text);
        if (remembered < MostRemembered && memory.TryAdd(key, value))
            Interlocked.Increment(ref remembered);
        return value;
    }
}
