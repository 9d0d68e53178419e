using EvoExperts.Data;
using EvoExperts.Models;

namespace EvoExperts.Readable;

/// <summary>Puts the rules of a model that learned other rows on a problem's inputs, by their names, and into its units.</summary>
internal sealed class RuleTransfer
{
    private const int Gone = -1;

    private readonly Units units;
    private readonly int[] places;

    private RuleTransfer(RowEncoder from, RowEncoder onto)
    {
        units = new Units(onto);
        static (string, FeatureKind) KeyOf(Units own, int input) =>
            own.Encoder.Features[input] is var feature && feature.Kind == FeatureKind.Linear
                ? (own.FieldOf(input).Name, feature.Kind)
                : (feature.Name, feature.Kind);

        var earlier = new Units(from);
        List<(string, FeatureKind)> keys = [.. onto.Features.Select((_, input) => KeyOf(units, input))];
        places = [.. from.Features.Select((_, input) => keys.IndexOf(KeyOf(earlier, input)))];
    }

    /// <summary>Without the terms and gates whose columns have gone. Null if the outputs differ, or its experts take turns.</summary>
    public static Node? Onto(RuleProblem problem, Model model)
    {
        if (model.TakesTurns || !model.Schema.OutputNames.SequenceEqual(problem.Encoder.Schema.OutputNames))
            return null;

        RuleText text = ModelReader.Read(model);
        return new RuleTransfer(text.Units.Encoder, problem.Encoder).Of(text.Raw);
    }

    private Node Of(Node node)
    {
        if (node is not Fork fork)
            return new Leaf([
                .. ((Leaf)node).Formulas.Select((formula, output) => Of(formula, units.OfOutput(output))),
            ]);

        return fork.Gate.Inputs.Any(input => places[input] == Gone)
            ? Of(fork.Branches[0])
            : new Fork(Of(fork.Gate), [.. fork.Branches.Select(Of)]);
    }

    private Gate Of(Gate gate) =>
        gate switch
        {
            ThresholdGate cut => new ThresholdGate(places[cut.Input], units.Standardised(places[cut.Input], cut.Value)),
            LevelGate set => new LevelGate([.. places.At(set.Levels).Order()]),
            _ => new ScoreGate([.. ((ScoreGate)gate).Scores.Select(score => Of(score, Moments.Identity))]),
        };

    private Formula Of(Formula raw, Moments result)
    {
        Bend Moved(Bend part)
        {
            IEnumerable<Factor> factors = part.Basis.Factors.Select(factor =>
                factor with
                {
                    Input = places[factor.Input],
                }
            );
            return part with { Basis = Basis.Of([.. factors.OrderBy(factor => factor.Input)]) };
        }

        IEnumerable<Bend> kept = raw.Parts.Select(Moved).Where(part => !part.Basis.Reads(Gone));
        return units.Standardised(Formula.Of(raw.Bias, kept), result);
    }
}
