using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EvoExperts.Training;

internal readonly struct Lanes128 : ILanes<Lanes128>
{
    private readonly Vector128<float> value;

    [MethodImpl(Jit.Inline)]
    private Lanes128(Vector128<float> value) => this.value = value;

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator +(Lanes128 left, Lanes128 right) => new(left.value + right.value);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator -(Lanes128 left, Lanes128 right) => new(left.value - right.value);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator *(Lanes128 left, Lanes128 right) => new(left.value * right.value);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator /(Lanes128 left, Lanes128 right) => new(left.value / right.value);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator ^(Lanes128 left, Lanes128 right) => new(left.value ^ right.value);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator <<(Lanes128 bits, int count) => new((bits.value.AsUInt32() << count).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator >>>(Lanes128 bits, int count) => new((bits.value.AsUInt32() >>> count).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes128 AddBits(Lanes128 left, Lanes128 right) =>
        new((left.value.AsInt32() + right.value.AsInt32()).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes128 All(float number) => new(Vector128.Create(number));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 MultiplyAdd(Lanes128 left, Lanes128 right, Lanes128 addend) =>
        new(Vector128.FusedMultiplyAdd(left.value, right.value, addend.value));

    [MethodImpl(Jit.Inline)]
    public static void AddProduct(ref Lanes128 sum, Lanes128 left, Lanes128 right) =>
        Unsafe.AsRef(in sum.value) = Vector128.FusedMultiplyAdd(left.value, right.value, sum.value);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Sqrt(Lanes128 lanes) => new(Vector128.Sqrt(lanes.value));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 IfGreater(Lanes128 left, Lanes128 right, Lanes128 then, Lanes128 otherwise)
    {
        Vector128<float> isGreater = Vector128.GreaterThan(left.value, right.value);
        return new(Vector128.ConditionalSelect(isGreater, then.value, otherwise.value));
    }

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Max(Lanes128 left, Lanes128 right) =>
        X86Base.IsSupported ? new(Vector128.MaxNative(left.value, right.value)) : IfGreater(left, right, left, right);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Min(Lanes128 left, Lanes128 right) =>
        X86Base.IsSupported ? new(Vector128.MinNative(left.value, right.value)) : IfGreater(right, left, left, right);
}
