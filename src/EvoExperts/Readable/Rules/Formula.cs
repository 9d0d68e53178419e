using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Readable;

internal readonly record struct Term(int Input, double Weight);

/// <summary>A bias plus a few weighted inputs, which are in ascending order, plus its bends.</summary>
internal sealed record Formula(double Bias, Term[] Terms)
{
    public static readonly Formula Zero = new(0, []);

    /// <summary>Its hinges and products. The score of a gate has none.</summary>
    public Bend[] Bends { get; init; } = [];

    /// <summary>Those of its plain terms.</summary>
    public IEnumerable<int> Inputs => Terms.Select(term => term.Input);

    public IEnumerable<int> AllInputs =>
        Inputs.Concat(Bends.SelectMany(bend => bend.Basis.Factors, (_, factor) => factor.Input));

    /// <summary>Its plain terms and its bends alike.</summary>
    public IEnumerable<Bend> Parts =>
        Terms.Select(term => new Bend(new Basis(new Factor(term.Input)), term.Weight)).Concat(Bends);

    public Basis[] Bases => [.. Parts.Select(part => part.Basis)];

    public int Numbers => 1 + Terms.Length + Bends.Sum(bend => bend.Basis.Numbers);

    public static Formula Of(double bias, IEnumerable<Bend> parts)
    {
        ILookup<bool, Bend> isPlain = parts.OrderBy(part => part.Basis.Rank).ToLookup(part => part.Basis.IsPlain);
        Term[] terms = [.. isPlain[true].Select(part => new Term(part.Basis.First.Input, part.Weight))];
        return new Formula(bias, terms) { Bends = [.. isPlain[false]] };
    }

    [MethodImpl(Jit.Inline)]
    public double At(ReadOnlySpan<float> row)
    {
        double sum = Bias;
        foreach (Term term in Terms)
            sum += term.Weight * row[term.Input];

        foreach (ref readonly Bend bend in Bends.AsSpan())
            sum += bend.Weight * bend.Basis.At(row);
        return sum;
    }

    public double WeightOf(int input) => Array.Find(Terms, term => term.Input == input).Weight;

    public Formula Times(double factor) =>
        new(Bias * factor, [.. Terms.Select(term => term with { Weight = term.Weight * factor })])
        {
            Bends = [.. Bends.Select(bend => bend with { Weight = bend.Weight * factor })],
        };

    public Formula Plus(Formula other)
    {
        Term Sum(int input) => new(input, WeightOf(input) + other.WeightOf(input));

        return new Formula(Bias + other.Bias, [.. Inputs.Union(other.Inputs).Order().Select(Sum)]);
    }

    public Formula Without(int input) => Of(Bias, Parts.Where(part => !part.Basis.Reads(input)));

    /// <summary>Also reads the given inputs; those that are new to it get the weight 0.</summary>
    public Formula Reading(IEnumerable<int> inputs) =>
        this with
        {
            Terms = [.. Inputs.Union(inputs).Order().Select(input => new Term(input, WeightOf(input)))],
        };
}
