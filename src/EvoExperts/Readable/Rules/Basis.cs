using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Readable;

internal enum Shape
{
    /// <summary>The input less the knot. That is 0 in the column's own units, so it is not printed.</summary>
    Straight,

    /// <summary>A hinge: how far the input is above the knot, or 0.</summary>
    Above,

    /// <summary>A hinge: how far the input is below the knot, or 0.</summary>
    Below,
}

/// <summary>A function of one input.</summary>
internal readonly record struct Factor(int Input, Shape Shape = Shape.Straight, double Knot = 0)
{
    public bool IsHinge => Shape != Shape.Straight;

    [MethodImpl(Jit.Inline)]
    public double At(ReadOnlySpan<float> row) => Of(row[Input]);

    [MethodImpl(Jit.Inline)]
    public double Of(double value)
    {
        double distance = Shape == Shape.Below ? Knot - value : value - Knot;

        // The larger of it and 0, without a branch that rows would take at random.
        return IsHinge ? (distance + Math.Abs(distance)) / 2 : distance;
    }
}

/// <summary>
/// A basis function as in MARS (Friedman 1991): one factor, or the product of two on different columns. A product has
/// three only where one is a level, and so says how that level changes the product of the others.
/// </summary>
internal readonly record struct Basis(Factor First, Factor? Second = null, Factor? Third = null)
{
    public const int MostFactors = 3;

    /// <summary>Whether it is just an input, and so a <see cref="Term"/> in a formula.</summary>
    public bool IsPlain => Second is null && !First.IsHinge;

    public Factor[] Factors =>
        (Second, Third) switch
        {
            ({ } second, { } third) => [First, second, third],
            ({ } second, null) => [First, second],
            _ => [First],
        };

    /// <summary>Its weight and its knots.</summary>
    public int Numbers => 1 + KnotsOf(First) + KnotsOf(Second) + KnotsOf(Third);

    /// <summary>Its numbers, and one more for each further factor, whose column was chosen among many.</summary>
    public int Complexity => Numbers + (Second is null ? 0 : 1) + (Third is null ? 0 : 1);

    /// <summary>Curves come column by column and from low to high, and products after them.</summary>
    public (bool, int, int?, int?, (double, Shape), (double?, Shape?), (double?, Shape?)) Rank =>
        (
            Second is not null,
            First.Input,
            Second?.Input,
            Third?.Input,
            (First.Knot, First.Shape),
            (Second?.Knot, Second?.Shape),
            (Third?.Knot, Third?.Shape)
        );

    public static Basis Of(ReadOnlySpan<Factor> factors) =>
        new(factors[0], factors.Length > 1 ? factors[1] : null, factors.Length > 2 ? factors[2] : null);

    /// <summary>With its factors in the order of their inputs, so that a product has one form.</summary>
    public static Basis Product(Factor factor, Basis? partner)
    {
        if (partner is not { } others)
            return new Basis(factor);

        if (factor.Input < others.First.Input)
            return new Basis(factor, others.First, others.Second);

        return others.Second is { } second && second.Input < factor.Input
            ? new Basis(others.First, second, factor)
            : new Basis(others.First, factor, others.Second);
    }

    [MethodImpl(Jit.Inline)]
    public double At(ReadOnlySpan<float> row)
    {
        double value = First.At(row);
        if (!Second.HasValue)
            return value;

        value *= Second.GetValueOrDefault().At(row);
        return Third.HasValue ? value * Third.GetValueOrDefault().At(row) : value;
    }

    public bool Reads(int input) => First.Input == input || Second?.Input == input || Third?.Input == input;

    /// <summary>Its other factors; null if it has none.</summary>
    public Basis? Without(Factor factor) =>
        Array.FindAll(Factors, other => other != factor) is [_, ..] others ? Of(others) : null;

    public Basis Select(Func<Factor, Factor> change) => Of([.. Factors.Select(change)]);

    private static int KnotsOf(Factor? factor) => factor?.IsHinge == true ? 1 : 0;
}

/// <summary>A weighted basis function.</summary>
internal readonly record struct Bend(Basis Basis, double Weight);
