using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EvoExperts.Training;

internal readonly struct Lanes512 : ILanes<Lanes512>
{
    private readonly Vector512<float> value;

    [MethodImpl(Jit.Inline)]
    private Lanes512(Vector512<float> value) => this.value = value;

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left.value + right.value);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left.value - right.value);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left.value * right.value);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator /(Lanes512 left, Lanes512 right) => new(left.value / right.value);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator ^(Lanes512 left, Lanes512 right) => new(left.value ^ right.value);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator <<(Lanes512 bits, int count) => new((bits.value.AsUInt32() << count).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator >>>(Lanes512 bits, int count) => new((bits.value.AsUInt32() >>> count).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes512 AddBits(Lanes512 left, Lanes512 right) =>
        new((left.value.AsInt32() + right.value.AsInt32()).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes512 All(float number) => new(Vector512.Create(number));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 MultiplyAdd(Lanes512 left, Lanes512 right, Lanes512 addend) =>
        new(Vector512.FusedMultiplyAdd(left.value, right.value, addend.value));

    [MethodImpl(Jit.Inline)]
    public static void AddProduct(ref Lanes512 sum, Lanes512 left, Lanes512 right) =>
        Unsafe.AsRef(in sum.value) = Vector512.FusedMultiplyAdd(left.value, right.value, sum.value);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Sqrt(Lanes512 lanes) => new(Vector512.Sqrt(lanes.value));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 IfGreater(Lanes512 left, Lanes512 right, Lanes512 then, Lanes512 otherwise)
    {
        Vector512<float> isGreater = Vector512.GreaterThan(left.value, right.value);
        return new(Vector512.ConditionalSelect(isGreater, then.value, otherwise.value));
    }

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Max(Lanes512 left, Lanes512 right) =>
        X86Base.IsSupported ? new(Vector512.MaxNative(left.value, right.value)) : IfGreater(left, right, left, right);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Min(Lanes512 left, Lanes512 right) =>
        X86Base.IsSupported ? new(Vector512.MinNative(left.value, right.value)) : IfGreater(right, left, left, right);
}
