using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Readable;

internal readonly record struct Term(int Input, double Weight);

/// <summary>A bias plus a few weighted inputs, which are in ascending order.</summary>
internal sealed record Formula(double Bias, Term[] Terms)
{
    public static readonly Formula Zero = new(0, []);

    public IEnumerable<int> Inputs => Terms.Select(term => term.Input);

    [MethodImpl(Jit.Inline)]
    public double At(ReadOnlySpan<float> row)
    {
        double sum = Bias;
        foreach (Term term in Terms)
            sum += term.Weight * row[term.Input];
        return sum;
    }

    public double WeightOf(int input) => Array.Find(Terms, term => term.Input == input).Weight;

    public Formula Times(double factor) =>
        new(Bias * factor, [.. Terms.Select(term => term with { Weight = term.Weight * factor })]);

    public Formula Plus(Formula other)
    {
        Term Sum(int input) => new(input, WeightOf(input) + other.WeightOf(input));

        return new Formula(Bias + other.Bias, [.. Inputs.Union(other.Inputs).Order().Select(Sum)]);
    }

    public Formula Without(int input) => new(Bias, [.. Terms.Where(term => term.Input != input)]);

    /// <summary>Also reads the given inputs; those that are new to it get the weight 0.</summary>
    public Formula Reading(IEnumerable<int> inputs) =>
        new(Bias, [.. Inputs.Union(inputs).Order().Select(input => new Term(input, WeightOf(input)))]);
}
