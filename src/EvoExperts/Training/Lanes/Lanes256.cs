using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EvoExperts.Training;

internal readonly struct Lanes256 : ILanes<Lanes256>
{
    private readonly Vector256<float> value;

    [MethodImpl(Jit.Inline)]
    private Lanes256(Vector256<float> value) => this.value = value;

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator +(Lanes256 left, Lanes256 right) => new(left.value + right.value);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator -(Lanes256 left, Lanes256 right) => new(left.value - right.value);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator *(Lanes256 left, Lanes256 right) => new(left.value * right.value);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator /(Lanes256 left, Lanes256 right) => new(left.value / right.value);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator ^(Lanes256 left, Lanes256 right) => new(left.value ^ right.value);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator <<(Lanes256 bits, int count) => new((bits.value.AsUInt32() << count).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator >>>(Lanes256 bits, int count) => new((bits.value.AsUInt32() >>> count).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes256 AddBits(Lanes256 left, Lanes256 right) =>
        new((left.value.AsInt32() + right.value.AsInt32()).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Lanes256 All(float number) => new(Vector256.Create(number));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 MultiplyAdd(Lanes256 left, Lanes256 right, Lanes256 addend) =>
        new(Vector256.FusedMultiplyAdd(left.value, right.value, addend.value));

    [MethodImpl(Jit.Inline)]
    public static void AddProduct(ref Lanes256 sum, Lanes256 left, Lanes256 right) =>
        Unsafe.AsRef(in sum.value) = Vector256.FusedMultiplyAdd(left.value, right.value, sum.value);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Sqrt(Lanes256 lanes) => new(Vector256.Sqrt(lanes.value));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 IfGreater(Lanes256 left, Lanes256 right, Lanes256 then, Lanes256 otherwise)
    {
        Vector256<float> isGreater = Vector256.GreaterThan(left.value, right.value);
        return new(Vector256.ConditionalSelect(isGreater, then.value, otherwise.value));
    }

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Max(Lanes256 left, Lanes256 right) =>
        X86Base.IsSupported ? new(Vector256.MaxNative(left.value, right.value)) : IfGreater(left, right, left, right);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Min(Lanes256 left, Lanes256 right) =>
        X86Base.IsSupported ? new(Vector256.MinNative(left.value, right.value)) : IfGreater(right, left, left, right);
}
