namespace EvoExperts.Training;

/// <summary>The twin's built-in losses.</summary>
internal sealed class ReferenceLoss(Loss loss, Genome genome)
{
    private const double StepsOfAVariance = 200;

    private readonly bool takesLogits = loss.TakesLogits(genome.Topology);
    private readonly double clip = genome.Learning.ErrorClip > 0 ? genome.Learning.ErrorClip : double.PositiveInfinity;

    private readonly double[] means = new double[genome.Topology.Outputs.Length];
    private double variance;

    public static double Sigmoid(double x) => 1 / (1 + Math.Exp(-x));

    public double[] Predictions(double[] outputs)
    {
        if (!takesLogits)
            return outputs;
        if (loss.Kind == LossKind.BinaryLogLikelihood)
            return [.. outputs.Select(Sigmoid)];

        double largest = outputs.Max();
        double[] powers = [.. outputs.Select(output => Math.Exp(output - largest))];
        double total = powers.Sum();
        return [.. powers.Select(power => power / total)];
    }

    public double Value(double[] predictions, double[] targets) => predictions.Zip(targets, ValueOfOutput).Sum();

    /// <summary>The derivative by each output neuron's state.</summary>
    public IEnumerable<double> Gradient(double[] predictions, double[] targets) =>
        predictions.Zip(targets, GradientOfOutput).Select(gradient => Math.Clamp(gradient, -clip, clip));

    public double Quality(double[] predictions, double[] targets) =>
        loss.Kind switch
        {
            LossKind.SquaredError when genome.Learning.RelativeQuality => RelativeQuality(predictions, targets),
            LossKind.SquaredError => Math.Max(0, 1 - (Value(predictions, targets) / targets.Length)),
            LossKind.BinaryLogLikelihood => predictions.Zip(targets, ChanceOfRightAnswer).Average(),
            _ => predictions.Zip(targets, (z, t) => t * z).Sum(),
        };

    private static double Floor(double probability) => Math.Max(Loss.LeastProbability, probability);

    private static double ChanceOfRightAnswer(double z, double t) => (t * z) + ((1 - t) * (1 - z));

    private double RelativeQuality(double[] predictions, double[] targets)
    {
        variance += (Value(means, targets) - variance) / StepsOfAVariance;
        for (int output = 0; output < means.Length; output++)
            means[output] += (targets[output] - means[output]) / StepsOfAVariance;
        return 1 / (1 + (Value(predictions, targets) / (genome.Learning.HalvingLoss * variance)));
    }

    private double ValueOfOutput(double z, double t) =>
        loss.Kind switch
        {
            LossKind.SquaredError => (z - t) * (z - t),
            LossKind.BinaryLogLikelihood => -(t * Math.Log(Floor(z))) - ((1 - t) * Math.Log(Floor(1 - z))),
            _ => -t * Math.Log(Floor(z)),
        };

    private double GradientOfOutput(double z, double t) =>
        loss.Kind switch
        {
            LossKind.SquaredError => 2 * (z - t),
            _ when takesLogits => z - t,
            LossKind.BinaryLogLikelihood => (z - t) / Floor(z * (1 - z)),
            _ => -t / Floor(z),
        };
}
