using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>How a <see cref="SizePenalty"/> joins an error.</summary>
internal enum PenaltyForm
{
    /// <summary>As a share of the error, so that it means the same on any scale.</summary>
    ShareOfError,

    /// <summary>The Bayesian information criterion of a log loss.</summary>
    BicOfLogLoss,

    /// <summary>The same of a squared error, on that error's own scale.</summary>
    BicOfSquaredError,
}

/// <summary>Where an error becomes a fitness, in every kind of search. Lower is better.</summary>
/// <param name="Form">How it joins the error.</param>
/// <param name="Rate">For each unit of size.</param>
/// <param name="SizeOf">What counts as size.</param>
internal sealed record SizePenalty(PenaltyForm Form, double Rate, Func<Genome, int> SizeOf)
{
    /// <summary>Keeps the penalty alive at an error of 0.</summary>
    public double Floor { get; init; }

    /// <summary>Among how many rows the penalty is shared.</summary>
    public int Rows { get; init; } = 1;

    /// <summary>Over how many outputs a squared error is summed.</summary>
    public int Outputs { get; init; } = 1;

    /// <summary>A penalty on anything but size, from the error and the genome.</summary>
    public Func<double, Genome, double> ExtraPenalty { get; init; } = (_, _) => 0;

    public double Fitness(double error, Genome genome)
    {
        if (!double.IsFinite(error))
            return double.MaxValue;

        double share = Rate * SizeOf(genome) / Rows;
        double penalised = Form switch
        {
            PenaltyForm.ShareOfError => error + (share * (Math.Abs(error) + Floor)),
            PenaltyForm.BicOfLogLoss => error + (share / 2),
            _ => (error + Floor) * PortableMath.Exp(share / Outputs),
        };
        return penalised + ExtraPenalty(error, genome);
    }
}
