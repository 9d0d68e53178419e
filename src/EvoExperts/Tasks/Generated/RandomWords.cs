using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>32 random bits at a time for each lane, from Marsaglia's xorshift.</summary>
internal struct RandomWords
{
    private const int FirstShift = 13;
    private const int SecondShift = 17;
    private const int ThirdShift = 5;

    // Xorshift never leaves 0, so every lane starts with this bit set.
    private const uint StartingBit = 0x100;

    // An odd number near 2^32 over the golden ratio, and the shift that brings the product's better bits down.
    private const uint MixingFactor = 0x9E3779B1;
    private const int MixingShift = 15;

    private Vector512<uint> state;

    public RandomWords(long seed)
    {
        Span<uint> states = stackalloc uint[LaneNetwork.Lanes];
        for (int lane = 0; lane < states.Length; lane++)
            states[lane] = (uint)SeededRandom.Derive(seed, Purpose.Samples, lane) | StartingBit;
        state = Vector512.Create<uint>(states);
    }

    [MethodImpl(Jit.Inline)]
    public Vector512<uint> Next()
    {
        state ^= state << FirstShift;
        state ^= state >> SecondShift;
        state ^= state << ThirdShift;

        // Xorshift's bits are parities of the step before; the product hides that.
        Vector512<uint> mixed = state * MixingFactor;
        return mixed ^ (mixed >> MixingShift);
    }
}
