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
                .OrderBy(member => (Depth(member.DeclaringType), member.MetadataToken))
                .Select(member => Expression.MakeMemberAccess(record, member)),
        ];
    }

    private static bool IsPlain(PropertyInfo property) =>
        property.GetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0;

    private static int Depth(Type? type) => type is null ? 0 : 1 + Depth(type.BaseType);
}
