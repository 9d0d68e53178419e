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

    /// <summary>The scores of classes and of gates have no unit.</summary>
    public Moments OfOutput(int output) => encoder.Schema.Classifies ? Moments.Identity : encoder.TargetScales[output];

    public double Raw(int input, double standardised) => OfInput(input).Mean + (standardised * OfInput(input).Spread);

    public float Standardised(int input, double raw) => (float)OfInput(input).Standardise(raw);

    public Formula Raw(Formula formula, Moments result)
    {
        double RawWeight(Term term) => term.Weight * result.Spread / OfInput(term.Input).Spread;

        Term[] terms = [.. formula.Terms.Select(term => term with { Weight = RawWeight(term) })];
        double atCentre = result.Mean + (formula.Bias * result.Spread);
        return new Formula(atCentre - AtCentre(terms), terms);
    }

    public Formula Standardised(Formula raw, Moments result)
    {
        double Weight(Term term) => term.Weight * OfInput(term.Input).Spread / result.Spread;

        Term[] terms = [.. raw.Terms.Select(term => term with { Weight = Weight(term) })];
        return new Formula(result.Standardise(raw.Bias + AtCentre(raw.Terms)), terms);
    }

    public ScoreGate Standardised(ScoreGate raw) =>
        new([.. raw.Scores.Select(score => Standardised(score, Moments.Identity))]);

    private double AtCentre(Term[] raw) => raw.Sum(term => term.Weight * OfInput(term.Input).Mean);
}
