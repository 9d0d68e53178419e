using EvoExperts.Evolution;

namespace EvoExperts.Readable;

/// <summary>What a number must gain to earn its place in a readable model, and how large such a model may be.</summary>
internal sealed class LinearRuleLimits(EncodedRows data, int rowCount)
{
    // About what fits on a page. Many classes need more, since each has a formula of its own.
    private const int UsualMostNumbers = 100;
    private const int NumbersPerOutput = 25;

    private const int ComplexityOfScores = 10;

    // Keeps the penalty alive where the rows have no noise, and above the rounding of single precision.
    private const double LeastError = 1e-5;

    // In squared standard errors, as in the Bayesian information criterion.
    private readonly double evidence = PortableMath.Log(rowCount);

    public int MostNumbers => Math.Max(UsualMostNumbers, NumbersPerOutput * data.OutputCount);

    /// <summary>
    /// Their numbers, and more for their gates: a threshold was the best of very many, and scores are hard to read.
    /// </summary>
    public static int ComplexityOf(Node rules) => rules.Numbers + rules.Gates.Sum(ExtraComplexityOf);

    public SizePenalty Penalty
    {
        get
        {
            PenaltyForm form = data.Classifies ? PenaltyForm.BicOfLogLoss : PenaltyForm.BicOfSquaredError;
            return new SizePenalty(form, evidence, genome => ComplexityOf(new GenomeReader(data, genome).Read()))
            {
                Floor = LeastError,
                Rows = rowCount,
                Outputs = data.OutputCount,
            };
        }
    }

    /// <summary>
    /// The penalty of one input, in the squares of a <see cref="Regression"/>, in a model with this error.
    /// </summary>
    public double PenaltyOfInput(double error) =>
        data.Classifies ? evidence : evidence * (error + LeastError) / data.OutputCount;

    private static int ExtraComplexityOf(Gate gate) =>
        gate switch
        {
            ScoreGate => ComplexityOfScores + gate.Numbers,
            LevelGate set => set.Levels.Length,
            _ => 1,
        };
}
