using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Training;

namespace EvoExperts.Reports;

/// <summary>Every kind of network input, as straight lines between knots.</summary>
internal sealed record InputCurve(
    int Column,
    int Minus,
    double Period,
    double[] Knots,
    double[] Heights,
    double IfMissing
);

/// <summary>One architecture, with its trials' weights laid out as [parameter][trial] for sixteen trials.</summary>
internal sealed record PortableNetwork(Genome Genome, float[] Weights, int Trials, double Share, LossKind? Squashing)
{
    /// <summary>What a trial remembers: for each neuron with delayed links, its states from the last to the oldest read.</summary>
    public Tap[] Cells { get; } = [.. Genome.Topology.Taps.GroupBy(tap => tap.Neuron).SelectMany(Line)];

    /// <summary>For each trial; none unless its experts take turns. It then remembers its beliefs, and has no cells.</summary>
    public MarkovChain[] Chains { get; init; } = [];

    /// <summary>What it remembers now, trial after trial.</summary>
    public float[] Memory
    {
        get =>
            field ??= Genome.IsSwitching
                ? [.. Chains.SelectMany(chain => chain.Beliefs)]
                : new float[Trials * Cells.Length];
        init;
    }

    public float WeightOf(int parameter, int trial) => Weights[(parameter * Genome.Trials) + trial];

    private static IEnumerable<Tap> Line(IGrouping<int, Tap> taps) =>
        Enumerable.Range(1, taps.Max(tap => tap.Delay)).Select(delay => new Tap(taps.Key, delay));
}

/// <summary>For a target whose change is predicted: the column with its last value, and the spread of its changes.
/// Where that value is missing, the mean takes its place.</summary>
internal sealed record Origin(int Column, double Spread);

/// <summary>One end of a target's interval: the answer, plus its spread times this error times e to one of the outputs of the sizes.</summary>
internal readonly record struct IntervalEnd(double Error, int Output);

/// <summary>An <see cref="IntervalModel"/> at one level. The sizes read those of the model's columns, and then its answers in the networks' units.</summary>
internal sealed record PortableInterval(PortableModel Sizes, int[] Columns, IntervalEnd[] Lower, IntervalEnd[] Upper);

/// <summary>
/// A model reduced to what the ONNX and C# exports need. A stream's scales are frozen, and its earlier rows become more
/// columns.
/// </summary>
internal sealed record PortableModel(
    Field[] Columns,
    InputCurve[] Inputs,
    PortableNetwork[] Networks,
    Field[] Targets,
    Moments[] Units
)
{
    // A curve is flat beyond its last knots, so one that passes a value on unchanged needs them far out.
    private const double FarthestBareInput = 1e9;

    // Of the seven digits of a float.
    private const int MostSharedDigits = 4;

    // A reach below this share of the mean could be rounded away, which would leave equal knots.
    private const double LeastRelativeReach = 1e-15;

    /// <summary>For each target, the least that is predicted.</summary>
    public double[] Floors { get; init; } = [.. Targets.Select(_ => double.NegativeInfinity)];

    public double[] Ceilings { get; init; } = [.. Targets.Select(_ => double.PositiveInfinity)];

    /// <summary>Whether its answers are then rounded to whole numbers.</summary>
    public bool Rounds { get; init; }

    /// <summary>For each target; null if its level is predicted.</summary>
    public Origin?[] Origins { get; init; } = new Origin?[Targets.Length];

    /// <summary>Null unless bounds are wanted.</summary>
    public PortableInterval? Interval { get; init; }

    /// <summary>By which the model reads a file's cells.</summary>
    public ReadOptions Reading { get; init; } = new();

    public bool HasMemory => Networks.Any(network => network.Genome.HasMemory);

    public bool TakesTurns => Networks.Any(network => network.Genome.IsSwitching);

    /// <summary>An architecture has no vote on a row for which one of its trials goes beyond this.</summary>
    public float Bound { get; init; } = float.MaxValue;

    /// <summary>Whether an input's values share so many leading digits that a float cannot tell them apart.</summary>
    public bool HasOffsetInputs { get; init; }

    public bool HasOffsetTargets => !Classifies && Units.Any(IsOffset);

    public bool Classifies => Targets[0].Kind == FieldKind.Category;

    public static PortableModel Of(Model model)
    {
        if (model.Horizon is not null)
        {
            throw new InputException(
                "a model with a horizon reads hundreds of each sequence's earlier rows, which an export does not keep. "
                    + "Use predict or the library, or export a search with --lags."
            );
        }

        double[] weights = [.. model.Members.Select((_, at) => model.Ensemble.WeightOf(at))];
        var networks = model.Members.Zip(weights, (member, weight) =>
            Network(member, weight / weights.Sum(), model.Loss)
        );

        RowEncoder encoder = model.Encoder;
        Field[] columns = RowEncoder.RawFields(encoder.Schema, encoder.Lags);
        InputCurve[] curves = [.. encoder.Features.Zip(encoder.Scales, Curve)];
        return new PortableModel(columns, curves, [.. networks], encoder.Schema.Targets, encoder.TargetScales)
        {
            Floors = encoder.Floors,
            Ceilings = [.. encoder.Floors.Select((_, at) => encoder.Schema.CeilingOf(at))],
            Rounds = encoder.Schema.RoundsAnswers,
            Origins = [.. encoder.Schema.Targets.Select((_, at) => OriginOf(encoder, at))],
            Bound = model.PredictionBound,
            Reading = encoder.Schema.Reading(new ReadOptions()),
            HasOffsetInputs = encoder.Scales.Any(IsOffset),
        };
    }

    /// <summary>With bounds that hold this share of the targets.</summary>
    public static PortableModel Of(Model model, double level)
    {
        PortableModel plain = Of(model);
        IntervalModel intervals = InputException.At("--interval", () => model.RequireIntervals(level));
        IntervalEnd[] EndsBy(Func<(double Lower, double Upper), double> side) =>
            [
                .. plain
                    .Targets.Select((_, target) => side(intervals.Ends(target, level)))
                    .Select((error, target) => new IntervalEnd(error, IntervalModel.OutputFor(target, error))),
            ];

        return plain with
        {
            Interval = new PortableInterval(
                Of(intervals.Sizes),
                intervals.Columns,
                EndsBy(ends => ends.Lower),
                EndsBy(ends => ends.Upper)
            ),
        };
    }

    /// <summary>A bare network: its inputs and outputs as they are.</summary>
    public static PortableModel Of(Genome genome)
    {
        if (genome.TrialWeights is null && genome.Parameters().Any(link => link.Weight is null))
        {
            throw new InputException(
                "this genome has weights that are still to be drawn. Train it first, with train --out."
            );
        }

        Field[] inputs = NumericFields(genome, genome.Topology.Inputs, "x");
        Field[] outputs = NumericFields(genome, genome.Topology.Outputs, "y");
        InputCurve[] curves = [.. Enumerable.Range(0, inputs.Length).Select(IdentityCurve)];
        PortableNetwork network = Network(genome, share: 1, Loss.Squared);
        Moments[] units = [.. Enumerable.Repeat(Moments.Identity, outputs.Length)];
        return new PortableModel(inputs, curves, [network], outputs, units);
    }

    private static bool IsOffset(Moments scale) => scale.Squares > 0 && scale.SharedDigits > MostSharedDigits;

    private static Field[] NumericFields(Genome genome, int[] neurons, string stem)
    {
        string Name(int neuron, int at) => genome.Neurons[neuron].Name ?? $"{stem}{at + 1}";

        return [.. neurons.Select(Name).Select(Field.Numeric)];
    }

    private static Origin? OriginOf(RowEncoder encoder, int target) =>
        encoder.Followed?.ElementAtOrDefault(target) is { IsChange: true } followed
            ? new Origin(encoder.PlaceOfLast(target), followed.Changes.Spread)
            : null;

    private static PortableNetwork Network(Member member, double share, Loss loss)
    {
        PortableNetwork network = Network(member.Learner.Genome, share, loss);
        if (member.Design.IsSwitching)
            return network with { Chains = member.Chains };

        IEnumerable<float> MemoryOf(int trial) => network.Cells.Select(cell => member.Network.Recalled(cell, trial));
        return network with { Memory = [.. Enumerable.Range(0, network.Trials).SelectMany(MemoryOf)] };
    }

    private static PortableNetwork Network(Genome genome, double share, Loss loss)
    {
        float[] weights = StartingWeights.Draw(genome, 0);
        int trials = genome.TrialWeights is null ? 1 : Genome.Trials;
        LossKind? squashing = loss.TakesLogits(genome.Topology) ? loss.Kind : null;
        return new PortableNetwork(genome, weights, trials, share, squashing)
        {
            Chains = genome.Topology.MarkovGroup is { } group
                ? [.. Enumerable.Repeat(MarkovChain.Untaught(group.Members.Length), trials)]
                : [],
        };
    }

    private static InputCurve IdentityCurve(int column)
    {
        double[] line = [-FarthestBareInput, 0, FarthestBareInput];
        return new InputCurve(column, Minus: -1, Period: 0, Knots: line, Heights: line, IfMissing: 0);
    }

    private static InputCurve Curve(Feature feature, Moments scale)
    {
        (double[] knots, double[] heights) = feature.Kind switch
        {
            FeatureKind.Scaled or FeatureKind.Change => ClippedLine(scale, Feature.Clip),
            FeatureKind.Linear => ClippedLine(scale, Feature.LinearClip),
            FeatureKind.Level => ([feature.Level - 1, feature.Level, feature.Level + 1], [0, 1, 0]),
            FeatureKind.Missing => ([0, 1], [0, 0]),
            _ => (feature.Knots, feature.Heights),
        };

        double ifMissing = feature.Kind == FeatureKind.Missing ? 1 : 0;
        return new InputCurve(feature.Column, feature.Minus, feature.Period, knots, heights, ifMissing);
    }

    private static (double[] Knots, double[] Heights) ClippedLine(Moments scale, double clip)
    {
        double leastReach = Math.Abs(scale.Mean) * LeastRelativeReach;
        double reach = Math.Max(clip * scale.Spread, leastReach);
        return ([scale.Mean - reach, scale.Mean, scale.Mean + reach], [-clip, 0, clip]);
    }
}
