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

    private static TValue Look<TValue>(IReadOnlyDictionary<string, TValue> record, string name)
    {
        if (record.TryGetValue(name, out TValue? value))
            return value;

        return RecordMembers.NameFor(name, record.Keys) is { } key
            ? record[key]
            : throw new InputException(
                $"the record has no {Words.Quote(name)}. For a missing value, give null or NaN."
            );
    }

    private static Func<string, Expression> Member(ParameterExpression record)
    {
        MemberExpression[] members = RecordMembers.Of(record);
        string[] names = [.. members.Select(member => member.Member.Name)];
        return name =>
            RecordMembers.NameFor(name, names) is { } own
                ? members[Array.IndexOf(names, own)]
                : throw new InputException(
                    $"{record.Type.Name} has no one property for the input {Words.Quote(name)}. It has {Words.List(names)}."
                );
    }
}
