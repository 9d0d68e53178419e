using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Models;

/// <summary>One model of an ensemble and a readable model, which read inputs of their own and share their targets' units.</summary>
internal static class ModelMean
{
    private const double LeastMargin = 0.01;

    public static Model Of(Model ensemble, Model rules, double shareOfRules)
    {
        RowEncoder first = ensemble.Encoder;
        RowEncoder second = rules.Encoder;
        Feature[] added =
        [
            .. second.Features.Zip(second.Scales, (feature, scale) => Bounded(feature, scale, first.Schema)),
        ];
        RowEncoder both = first.ForRules(
            [.. first.Features, .. added],
            [.. first.Scales, .. new Moments[added.Length]],
            first.TargetScales,
            first.Floors
        );

        Member OnBoth(Member member, int firstInput, double weight) =>
            new(WithInputs(member.Learner, both.Features, firstInput), weight, member.Rate, ensemble.Loss);

        Member[] members =
        [
            .. ensemble.Members.Select(member => OnBoth(member, 0, member.Weight * (1 - shareOfRules))),
            OnBoth(rules.SingleMember, first.Features.Length, shareOfRules),
        ];
        return new Model(both, ensemble.Loss, members, OnBoth(ensemble.SingleMember, 0, 1))
        {
            Paused = ensemble.Paused.With(_ => []),
        };
    }

    /// <summary>Level beyond the training rows. Nobody reads this member, and one wild cell must not carry off the mean.</summary>
    private static Feature Bounded(Feature feature, Moments scale, Schema schema)
    {
        feature = feature with { Name = $"{feature.Name} (rules)" };
        if (feature.Kind != FeatureKind.Linear)
            return feature;

        // A middle knot at the centre keeps the sign of a threshold's input exact, also in the exports.
        Extent? seen = schema.Inputs[feature.Column].Seen;
        double reach = Feature.Clip * scale.Spread;
        double margin = LeastMargin * scale.Spread;
        double low = Math.Min(seen?.Low ?? (scale.Mean - reach), scale.Mean - margin);
        double high = Math.Max(seen?.High ?? (scale.Mean + reach), scale.Mean + margin);
        double[] knots = [.. new[] { low, scale.Mean, high }.Distinct()];
        return feature with
        {
            Kind = FeatureKind.Curve,
            Knots = knots,
            Heights = [.. knots.Select(knot => scale.Standardise(knot))],
        };
    }

    /// <summary>Its own inputs stand from the given place on, among others that it does not read.</summary>
    private static Learner WithInputs(Learner learner, Feature[] features, int firstInput)
    {
        Genome genome = learner.Genome;
        ILookup<bool, Neuron> isInput = genome.Neurons.ToLookup(neuron => neuron.Role == NeuronRole.Input);
        Neuron[] own = [.. isInput[true]];
        long firstFreeId = genome.Neurons.Max(neuron => neuron.Id) + 1;

        Neuron InputAt(Feature feature, int at) =>
            (own.ElementAtOrDefault(at - firstInput) ?? new Neuron(firstFreeId + at, NeuronRole.Input)) with
            {
                Name = feature.Name,
            };

        Neuron[] neurons = [.. features.Select(InputAt), .. isInput[false]];
        return learner with { Genome = new Genome(neurons, genome.Links, genome.Learning, genome.TrialWeights) };
    }
}
