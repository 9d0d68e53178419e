using System.Linq.Expressions;
using System.Reflection;

namespace EvoExperts.Data;

/// <summary>The columns of a user's record: its public properties and fields.</summary>
internal static class RecordMembers
{
    private const BindingFlags Visible = BindingFlags.Public | BindingFlags.Instance;

    /// <summary>In the order of the source, with those of a base class first.</summary>
    public static MemberExpression[] Of(ParameterExpression record)
    {
        Type[] types = record.Type.IsInterface ? [record.Type, .. record.Type.GetInterfaces()] : [record.Type];
        IEnumerable<MemberInfo> properties = types.SelectMany(type => type.GetProperties(Visible)).Where(IsPlain);
        return
        [
            .. properties
                .Concat(record.Type.GetFields(Visible))
                .OrderBy(member => (Ancestry(member.DeclaringType).Count(), PlaceInSource(member)))
                .Select(member => Expression.MakeMemberAccess(record, member)),
        ];
    }

    /// <summary>The one name that means a column. A name in C# cannot hold the spaces and signs that a column's can.</summary>
    public static string? NameFor(string column, IEnumerable<string> names)
    {
        static string Letters(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();

        string[] alike = [.. names.Where(name => Letters(name) == Letters(column))];
        return alike is [var only] && Letters(only).Length > 0 ? only : Array.Find(alike, name => name == column);
    }

    // Fields and properties are numbered apart, but most properties have a field behind them.
    private static int PlaceInSource(MemberInfo member)
    {
        const BindingFlags Hidden = BindingFlags.NonPublic | BindingFlags.Instance;
        return (member.DeclaringType?.GetField($"<{member.Name}>k__BackingField", Hidden) ?? member).MetadataToken;
    }

    private static bool IsPlain(PropertyInfo property) =>
        property.GetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0;

    public static IEnumerable<Type> Ancestry(Type? type) => type is null ? [] : Ancestry(type.BaseType).Prepend(type);
}
