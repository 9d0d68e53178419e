using EvoExperts.Data;

namespace EvoExperts.Readable;

/// <summary>Converts between a network's standardised numbers and those in the columns' own units.</summary>
internal sealed class Units(RowEncoder encoder)
{
    private readonly Field[] fields = RowEncoder.RawFields(encoder.Schema, encoder.Lags);

    public RowEncoder Encoder => encoder;

    public Field FieldOf(int input) => fields[encoder.Features[input].Column];

    public Moments OfInput(int input) =>
        encoder.Features[input].Kind == FeatureKind.Linear ? encoder.Scales[input] : Moments.Identity;

    /// <summary>Whether an input is a quantity, and not one of those that a model centres on a threshold.</summary>
    public bool IsCentredOnItsMedian(int input) =>
        encoder.Features[input] is { Kind: FeatureKind.Linear } feature && feature.Name == FieldOf(input).Name;

    /// <summary>The scores of classes and of gates have no unit.</summary>
    public Moments OfOutput(int output) => encoder.Schema.Classifies ? Moments.Identity : encoder.TargetScales[output];

    public double Raw(int input, double standardised) => OfInput(input).Mean + (standardised * OfInput(input).Spread);

    public float Standardised(int input, double raw) => (float)OfInput(input).Standardise(raw);

    public Formula Raw(Formula formula, Moments result)
    {
        double RawWeight(Term term) => term.Weight * result.Spread / OfInput(term.Input).Spread;

        Term[] terms = [.. formula.Terms.Select(term => term with { Weight = RawWeight(term) })];
        double atCentre = result.Mean + (formula.Bias * result.Spread);
        Bend RawBend(Bend bend) => new(bend.Basis.Select(Raw), bend.Weight * result.Spread / SpreadOf(bend.Basis));
        return new Formula(atCentre - AtCentre(terms), terms) { Bends = [.. formula.Bends.Select(RawBend)] };
    }

    public Formula Standardised(Formula raw, Moments result)
    {
        double Weight(Term term) => term.Weight * OfInput(term.Input).Spread / result.Spread;

        Term[] terms = [.. raw.Terms.Select(term => term with { Weight = Weight(term) })];
        Bend BendOf(Bend bend) => new(Standardised(bend.Basis), bend.Weight * SpreadOf(bend.Basis) / result.Spread);
        return new Formula(result.Standardise(raw.Bias + AtCentre(raw.Terms)), terms)
        {
            Bends = [.. raw.Bends.Select(BendOf)],
        };
    }

    public Basis Standardised(Basis raw) =>
        raw.Select(factor => factor with { Knot = Standardised(factor.Input, factor.Knot) });

    /// <summary>How many times larger a basis function is in raw units.</summary>
    public double SpreadOf(Basis basis) =>
        basis.Factors.Aggregate(1.0, (spread, factor) => spread * OfInput(factor.Input).Spread);

    public ScoreGate Standardised(ScoreGate raw) =>
        new([.. raw.Scores.Select(score => Standardised(score, Moments.Identity))]);

    /// <summary>With the shortest knot that stands for the same standardised one.</summary>
    private Factor Raw(Factor factor)
    {
        double exact = Raw(factor.Input, factor.Knot);
        return factor with { Knot = Digits.Shortest(exact, knot => Standardised(factor.Input, knot) == factor.Knot) };
    }

    private double AtCentre(Term[] raw) => raw.Sum(term => term.Weight * OfInput(term.Input).Mean);
}
