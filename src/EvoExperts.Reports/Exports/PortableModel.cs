using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Training;

namespace EvoExperts.Reports;

/// <summary>Every kind of network input, as straight lines between knots.</summary>
internal sealed record InputCurve(int Column, int Minus, double Period, double[] Knots, double[] Heights, double IfMissing);

/// <summary>One architecture, with its trials' weights laid out as [parameter][trial] for sixteen trials.</summary>
internal sealed record PortableNetwork(Genome Genome, float[] Weights, int Trials, double Share, LossKind? Squashing);

/// <summary>A model reduced to what the ONNX and C# exports need. A stream's scales are frozen, and its earlier rows become more columns.</summary>
internal sealed record PortableModel(Field[] Columns, InputCurve[] Inputs, PortableNetwork[] Networks, Field[] Targets, Moments[] Units)
{
    public bool Classifies => Targets[0].Kind == FieldKind.Category;

    public static PortableModel Of(Model model)
    {
        RowEncoder encoder = model.Encoder;
        double total = model.Members.Sum(member => member.Weight);
        PortableNetwork[] networks = [.. model.Members.Select(member => Network(member.Learner.Genome, member.Weight / total, model.Loss))];
        return new PortableModel(RowEncoder.RawFields(encoder.Schema, encoder.Lags), [.. encoder.Features.Zip(encoder.Scales, Curve)], networks, encoder.Schema.Targets, encoder.TargetScales);
    }

    /// <summary>A bare network: its inputs and outputs as they are.</summary>
    public static PortableModel Of(Genome genome)
    {
        if (genome.TrialWeights is null && genome.Parameters().Any(link => link.Weight is null))
            throw new InputException("this genome has weights that are still to be drawn. Train it first, with train --out.");
        Field[] Fields(int[] neurons, string stem) => [.. neurons.Select((neuron, at) => Field.Numeric(genome.Neurons[neuron].Name ?? $"{stem}{at + 1}"))];
        double[] line = [-1e9, 0, 1e9];
        Field[] inputs = Fields(genome.Topology.Inputs, "x"), outputs = Fields(genome.Topology.Outputs, "y");
        return new PortableModel(inputs, [.. inputs.Select((_, at) => new InputCurve(at, -1, 0, line, line, 0))], [Network(genome, 1, Loss.Squared)], outputs, [.. outputs.Select(_ => Moments.Identity)]);
    }

    private static PortableNetwork Network(Genome genome, double share, Loss loss) =>
        new(genome, StartingWeights.Draw(genome, 0), genome.TrialWeights is null ? 1 : Genome.Trials, share, loss.TakesLogits(genome.Topology) ? loss.Kind : null);

    private static InputCurve Curve(Feature feature, Moments scale)
    {
        double reach = Math.Max(Feature.Clip * scale.Spread, Math.Abs(scale.Mean) * 1e-15);
        (double[] knots, double[] heights) = feature.Kind switch
        {
            FeatureKind.Scaled => ([scale.Mean - reach, scale.Mean, scale.Mean + reach], [-Feature.Clip, 0, Feature.Clip]),
            FeatureKind.Level => ([feature.Level - 1, feature.Level, feature.Level + 1], [0, 1, 0]),
            FeatureKind.Missing => ([0, 1], [0, 0]),
            _ => (feature.Knots, feature.Heights),
        };
        return new InputCurve(feature.Column, feature.Minus, feature.Period, knots, heights, feature.Kind == FeatureKind.Missing ? 1 : 0);
    }
}
