using System.Linq.Expressions;
using EvoExperts.Data;

namespace EvoExperts.Models;

/// <summary>Finds a model's inputs in a user's record, by name.</summary>
internal static class RecordReader
{
    /// <summary>Code that fills in the model's inputs from a record.</summary>
    public static Action<TRecord, double[]> Compile<TRecord>(Model model)
    {
        ParameterExpression record = Expression.Parameter(typeof(TRecord));
        ParameterExpression inputs = Expression.Parameter(typeof(double[]));
        Func<string, Expression> find = DictionaryValueOf(record.Type) is { } value
            ? Entry(record, value)
            : Member(record);

        Expression Fill(Field input, int at) =>
            Expression.Assign(
                Expression.ArrayAccess(inputs, Expression.Constant(at)),
                new CellReader(model, input).Read(find(input.Name))
            );

        Expression body = Expression.Block(model.Encoder.Schema.Inputs.Select(Fill));
        return Expression.Lambda<Action<TRecord, double[]>>(body, record, inputs).Compile();
    }

    private static Type? DictionaryValueOf(Type type) =>
        type.GetInterfaces()
            .Prepend(type)
            .Where(one => one.IsGenericType && one.GetGenericTypeDefinition() == typeof(IReadOnlyDictionary<,>))
            .FirstOrDefault(one => one.GenericTypeArguments[0] == typeof(string))
            ?.GenericTypeArguments[1];

    private static Func<string, Expression> Entry(ParameterExpression record, Type value) =>
        name => Expression.Call(typeof(RecordReader), nameof(Look), [value], record, Expression.Constant(name));

    private static TValue Look<TValue>(IReadOnlyDictionary<string, TValue> record, string name) =>
        record.TryGetValue(name, out TValue? value)
            ? value
            : throw new InputException(
                $"the record has no {Words.Quote(name)}. For a missing value, give null or NaN."
            );

    private static Func<string, Expression> Member(ParameterExpression record)
    {
        // A name in C# cannot hold the spaces and signs that a column's can.
        static string Letters(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();

        MemberExpression[] members = RecordMembers.Of(record);
        return name =>
        {
            MemberExpression[] alike = [.. members.Where(member => Letters(member.Member.Name) == Letters(name))];
            MemberExpression? found = alike is [var only] ? only : Array.Find(alike, one => one.Member.Name == name);
            string known = Words.List(members.Select(member => member.Member.Name));
            return found
                ?? throw new InputException(
                    $"{record.Type.Name} has no one property for the input {Words.Quote(name)}. It has {known}."
                );
        };
    }
}
