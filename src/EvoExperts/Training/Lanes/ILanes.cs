namespace EvoExperts.Training;

/// <summary>
/// One vector of trials. Every operation is exact or correctly rounded, lane by lane, so all widths give the same bits.
/// </summary>
internal interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator /(T left, T right);

    /// <summary>Works on the bits, as do the shifts and <see cref="AddBits"/>.</summary>
    static abstract T operator ^(T left, T right);

    static abstract T operator <<(T bits, int count);

    static abstract T operator >>>(T bits, int count);

    static abstract T AddBits(T left, T right);

    static abstract T All(float number);

    /// <summary>Fused: rounded once.</summary>
    static abstract T MultiplyAdd(T left, T right, T addend);

    /// <summary>The same in place, so that the JIT keeps a loop's sum in its register even if no other is free.</summary>
    static virtual void AddProduct(ref T sum, T left, T right) => sum = T.MultiplyAdd(left, right, sum);

    static abstract T Sqrt(T lanes);

    static abstract T IfGreater(T left, T right, T then, T otherwise);

    /// <summary>
    /// Gives <paramref name="right"/> when either is NaN, on every processor; so does <see cref="Min"/>.
    /// </summary>
    static abstract T Max(T left, T right);

    static abstract T Min(T left, T right);
}
