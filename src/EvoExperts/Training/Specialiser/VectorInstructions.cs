using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Intrinsics;

namespace EvoExperts.Training;

/// <summary>
/// The intrinsics behind <see cref="ILanes{T}"/>, called directly: the JIT would not inline a thousand wrappers.
/// </summary>
internal sealed class VectorInstructions
{
    private readonly Type helpers;
    private readonly Type bits;
    private readonly Dictionary<(string, Type), MethodInfo> found = [];

    public VectorInstructions(int width)
    {
        (helpers, Type, bits) = TypesFor(width);
    }

    public Type Type { get; }

    public void Emit(ILGenerator il, Term term, Action<int> push)
    {
        bool onBits = term.Kind is TermKind.ShiftLeft or TermKind.ShiftRight or TermKind.AddBits;
        foreach ((int at, int operand) in term.Operands.Index())
        {
            push(operand);
            if (onBits)
                Call(il, "AsUInt32", Type);

            // The first two operands become the mask that selects between the other two.
            if (term.Kind == TermKind.IfGreater && at == 1)
                Call(il, "GreaterThan", Type);
        }

        if (term.Kind is TermKind.ShiftLeft or TermKind.ShiftRight)
            il.Emit(OpCodes.Ldc_I4, term.Number);
        Call(il, NameOf(term.Kind), onBits ? bits : Type);
        if (onBits)
            Call(il, "AsSingle", bits);
    }

    private static (Type Helpers, Type Floats, Type Bits) TypesFor(int width) =>
        width switch
        {
            16 => (typeof(Vector512), typeof(Vector512<float>), typeof(Vector512<uint>)),
            8 => (typeof(Vector256), typeof(Vector256<float>), typeof(Vector256<uint>)),
            _ => (typeof(Vector128), typeof(Vector128<float>), typeof(Vector128<uint>)),
        };

    private static string NameOf(TermKind kind) =>
        kind switch
        {
            TermKind.Add or TermKind.AddBits => "op_Addition",
            TermKind.Subtract => "op_Subtraction",
            TermKind.Multiply => "op_Multiply",
            TermKind.Divide => "op_Division",
            TermKind.Xor => "op_ExclusiveOr",
            TermKind.ShiftLeft => "op_LeftShift",
            TermKind.ShiftRight => "op_UnsignedRightShift",
            TermKind.MultiplyAdd => "FusedMultiplyAdd",
            TermKind.Sqrt => "Sqrt",
            TermKind.IfGreater => "ConditionalSelect",
            TermKind.Max => "MaxNative",
            _ => "MinNative",
        };

    private void Call(ILGenerator il, string name, Type vector)
    {
        if (!found.TryGetValue((name, vector), out MethodInfo? method))
        {
            method = Find(name, vector);
            found[(name, vector)] = method;
        }

        il.Emit(OpCodes.Call, method);
    }

    private MethodInfo Find(string name, Type vector)
    {
        bool isOperator = name.StartsWith("op_", StringComparison.Ordinal);
        Type owner = isOperator ? vector : helpers;
        MemberInfo[] overloads = owner.GetMember(name, BindingFlags.Public | BindingFlags.Static);
        return overloads.Cast<MethodInfo>().Select(ForElementType).First(TakesVectors);

        MethodInfo ForElementType(MethodInfo method) =>
            method.IsGenericMethodDefinition ? method.MakeGenericMethod(vector.GenericTypeArguments) : method;

        bool TakesVectors(MethodInfo method) => method.GetParameters().All(IsVectorOrCount);

        bool IsVectorOrCount(ParameterInfo parameter) =>
            parameter.ParameterType == vector || parameter.ParameterType == typeof(int);
    }
}
