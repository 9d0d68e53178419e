using EvoExperts.Data;
using EvoExperts.Models;

namespace EvoExperts.Readable;

/// <summary>Undoes <see cref="ModelBuilder"/>: the rules of a readable model, in the shortest numbers that give its weights.</summary>
internal sealed class ModelReader
{
    private readonly Units own;
    private readonly Units plain;

    // For each of the model's inputs, its place among the plain ones.
    private readonly int[] places;

    public ModelReader(RowEncoder encoder)
    {
        own = new Units(encoder);
        (int, bool, double) KeyOf(int input) =>
            (
                encoder.Features[input].Column,
                encoder.Features[input].Kind == FeatureKind.Missing,
                encoder.Features[input].Level
            );

        int[] inputs = [.. Enumerable.Range(0, encoder.Features.Length)];
        int[] kept = [.. inputs.OrderBy(KeyOf).ThenByDescending(own.IsCentredOnItsMedian).DistinctBy(KeyOf)];
        plain = new Units(encoder.Keeping(kept));
        places = Array.ConvertAll(inputs, input => Array.FindIndex(kept, other => KeyOf(other) == KeyOf(input)));
    }

    /// <param name="model">As it was loaded.</param>
    /// <param name="read">Takes the place of the usual way to read its genome.</param>
    public static RuleText Read(Model model, Func<RuleText>? read = null)
    {
        if (!model.IsReadable)
            throw new InputException("it is not a readable model. Name its run, whose rules explain prints.");

        if (model.SingleMember.Learner.StepsLearned > 0)
            throw new InputException(
                "it has learned further rows, and so no longer computes its rules. Name the model that it began as."
            );

        try
        {
            if (read is not null)
                return read();

            var reader = new ModelReader(model.Encoder);
            Node rules = new GenomeReader(new EncodedRows([], model.Encoder, model.Loss.Kind), model.Champion).Read();
            Gate RawGate(Gate gate) =>
                gate is MarkovGate ? new MarkovGate(model.SingleMember.Chains[0]) : reader.Raw(gate);
            return new RuleText(reader.plain.Encoder, rules.Select(RawGate, reader.Raw));
        }
        catch (Exception error) when (error is SystemException and not OutOfMemoryException)
        {
            throw new InputException("its network is not made of rules. It may have been edited.");
        }
    }

    private Gate Raw(Gate gate) =>
        gate switch
        {
            ThresholdGate threshold => new ThresholdGate(
                places[threshold.Input],
                own.Raw(threshold.Input, threshold.Value)
            ),
            LevelGate set => new LevelGate([.. set.Levels.Select(level => places[level]).Order()]),
            ScoreGate { Scores: [{ Terms: [_, _] terms }, _] } when Array.Exists(terms, IsGap) => ThresholdOf(
                Array.Find(terms, term => !IsGap(term))
            ),
            _ => new ScoreGate([.. ((ScoreGate)gate).Scores.Select(score => Raw(score, Moments.Identity))]),
        };

    /// <summary>Only a threshold reads whether a value is missing, to send such a row below it.</summary>
    private bool IsGap(Term term) => own.Encoder.Features[term.Input].Kind == FeatureKind.Missing && term.Weight == -1;

    private ThresholdGate ThresholdOf(Term centred) => new(places[centred.Input], own.OfInput(centred.Input).Mean);

    private Leaf Raw(Leaf leaf) =>
        new([.. leaf.Formulas.Select((formula, output) => Raw(formula, plain.OfOutput(output)))]);

    public Formula Raw(Formula formula, Moments result)
    {
        Bend OnPlainInputs(Bend part) =>
            part with
            {
                Basis = part.Basis.Select(factor => factor with { Input = places[factor.Input] }),
            };

        Formula held = Formula.Of(formula.Bias, formula.Parts.Select(OnPlainInputs));
        Bend Shortest(Bend exact, Bend inModel)
        {
            double factor = plain.SpreadOf(exact.Basis) / result.Spread;
            return exact with
            {
                Weight = Digits.Shortest(exact.Weight, weight => (float)(weight * factor) == inModel.Weight),
            };
        }

        Bend[] parts = [.. plain.Raw(held, result).Parts.Zip(held.Parts, Shortest)];
        double BiasInModel(double bias) => plain.Standardised(Formula.Of(bias, parts), result).Bias;
        double exactBias = (held.Bias - BiasInModel(0)) * result.Spread;
        return Formula.Of(Digits.Shortest(exactBias, bias => (float)BiasInModel(bias) == held.Bias), parts);
    }
}
