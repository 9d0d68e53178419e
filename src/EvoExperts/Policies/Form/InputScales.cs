using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Policies;

/// <summary>
/// The centre and spread of each input, in the states that a line has reached of late. The first input is the constant 1.
/// An input that has never moved counts as 0.
/// </summary>
internal sealed class InputScales
{
    // They are mostly those of the last of so many equal parts of the line's steps.
    private const double PartsOfALife = 4;

    // A rare value, such as one of many levels, is made no larger than this.
    private const double MostSpreads = 8;

    // Below this share of its size, a spread is only rounding.
    private const double LeastRelativeSpread = 1e-6;

    private readonly Scale[] scales;
    private readonly double rows;

    private InputScales(Scale[] scales, double rows)
    {
        this.scales = scales;
        this.rows = rows;
        Centres = [0, .. scales.Skip(1).Select(scale => (float)scale.Mean)];
        Factors = [1, .. scales.Skip(1).Select(FactorOf)];
    }

    public float[] Centres { get; }

    /// <summary>One over each spread.</summary>
    public float[] Factors { get; }

    public bool AreUnknown => rows == 0;

    public static InputScales Unknown(int inputs) => new(new Scale[inputs], rows: 0);

    public static InputScales Read(BinaryReader reader) => new(reader.ReadArray<Scale>(), reader.ReadDouble());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray(scales);
        writer.Write(rows);
    }

    /// <summary>With further inputs, of which nothing is known.</summary>
    public InputScales Widened(int inputs) => new([.. scales, .. new Scale[inputs - scales.Length]], rows);

    [MethodImpl(Jit.Hot)]
    public void Standardise(ReadOnlySpan<float> raw, Span<float> inputs)
    {
        for (int at = 0; at < Factors.Length; at++)
            inputs[at] = (raw[at] - Centres[at]) * Factors[at];
    }

    /// <summary>The scales once they have also seen some states.</summary>
    public InputScales After(StateSummary seen)
    {
        if (seen.Count == 0)
            return this;

        double usualShare = Math.Min(1, PartsOfALife * seen.Count / (rows + seen.Count));
        Scale Blended(Scale old, int input)
        {
            double share = old == default ? 1 : usualShare;
            (double mean, double variance, double low, double high) = seen.Of(input);
            double shift = mean - old.Mean;
            double centre = old.Mean + (share * shift);
            double blended = ((1 - share) * old.Variance) + (share * variance) + (share * (1 - share) * shift * shift);
            double reach = Math.Max((1 - share) * old.Reach, Math.Max(high - centre, centre - low));
            return new Scale(centre, blended, reach);
        }

        return new InputScales([.. scales.Select(Blended)], rows + seen.Count);
    }

    /// <summary>
    /// Changes weights that read inputs on the earlier scales so that they give the same sums on these. Those of an input
    /// that had never moved stay as they are.
    /// </summary>
    public void Convert(Matrix weights, InputScales earlier)
    {
        Span<float> biases = weights[0];
        for (int input = 1; input < Factors.Length; input++)
        {
            float before = earlier.Factors[input];
            if (before == 0)
                continue;

            float shift = (Centres[input] - earlier.Centres[input]) * before;
            float growth = Factors[input] == 0 ? 1 : before / Factors[input];
            Span<float> own = weights[input];
            for (int column = 0; column < own.Length; column++)
            {
                biases[column] += own[column] * shift;
                own[column] *= growth;
            }
        }
    }

    private static float FactorOf(Scale scale)
    {
        double spread = Math.Max(Math.Sqrt(scale.Variance), scale.Reach / MostSpreads);
        bool hasMoved = spread > LeastRelativeSpread * Math.Abs(scale.Mean) && float.IsNormal((float)spread);
        return hasMoved ? (float)(1 / spread) : 0;
    }

    /// <summary>Its reach is the furthest that it has been from its mean.</summary>
    private readonly record struct Scale(double Mean, double Variance, double Reach);
}
