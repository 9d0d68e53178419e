using System.Runtime.CompilerServices;

namespace EvoExperts.Training;

/// <summary>One to three vectors, held in registers.</summary>
internal unsafe struct Trio<T, TCount>
    where T : unmanaged, ILanes<T>
    where TCount : struct, IConstant
{
    public T First;
    public T Second;
    public T Third;

    [MethodImpl(Jit.Inline)]
    public static Trio<T, TCount> At(T* vectors) =>
        new()
        {
            First = vectors[0],
            Second = TCount.Value > 1 ? vectors[1] : default,
            Third = TCount.Value > 2 ? vectors[2] : default,
        };

    [MethodImpl(Jit.Inline)]
    public void Add(Trio<T, TCount> others, T factor)
    {
        T.AddProduct(ref First, others.First, factor);
        if (TCount.Value > 1)
            T.AddProduct(ref Second, others.Second, factor);
        if (TCount.Value > 2)
            T.AddProduct(ref Third, others.Third, factor);
    }

    [MethodImpl(Jit.Inline)]
    public readonly void Store(T* vectors)
    {
        vectors[0] = First;
        if (TCount.Value > 1)
            vectors[1] = Second;
        if (TCount.Value > 2)
            vectors[2] = Third;
    }
}
