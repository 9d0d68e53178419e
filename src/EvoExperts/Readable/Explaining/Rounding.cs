using EvoExperts.Data;

namespace EvoExperts.Readable;

/// <summary>Puts rules into the columns' own units, and keeps only the digits that the rows can tell apart.</summary>
internal sealed class Rounding(EncodedRows data, Units units)
{
    // A number is rounded in steps that move a prediction by this share of the expert's noise, at most.
    private const double ShareOfNoise = 0.1;

    // Rows without noise still get short numbers, which hide the slight pull of the ridge.
    private const double LeastNoise = 5e-3;
    private const double NoiseOfALogit = 0.5;
    private const double BendsThatDouble = 3;

    // For a gate the steps are this share of its scores' spread, which moves about one row in a thousand.
    private const double ShareOfSpread = 0.01;

    // A rounder threshold may cost the loss of this many average rows, which chance alone would explain.
    private const double RowsForARoundThreshold = 4;
    private const double MostShareMoved = 0.03;

    // Scores closer than this share of their spread tie, and single precision could break the tie either way.
    private const double Tie = 1e-5;

    private static readonly TimeSpan[] StepsOfADate =
    [
        TimeSpan.FromDays(1),
        TimeSpan.FromHours(1),
        TimeSpan.FromMinutes(1),
        TimeSpan.FromSeconds(1),
        TimeSpan.FromMilliseconds(1),
    ];

    /// <summary>The result's numbers are raw, so it can be printed or built, but no longer run on the encoded rows.</summary>
    public Node Round(Node node, int[] rows, Func<Leaf, int[], Leaf> refit)
    {
        if (node is not Fork fork)
            return Round(refit((Leaf)node, rows), rows);

        fork = Upright(fork);
        (Gate raw, Gate standardised) = fork.Gate switch
        {
            ThresholdGate => RoundThreshold(fork, rows),
            ScoreGate scores => RoundScores(scores, rows, ShareOfSpread),
            _ => (fork.Gate, fork.Gate),
        };

        int[][] branchRows = data.Partition(new Fork(standardised, fork.Branches), rows);
        int idle = Array.FindIndex(branchRows, own => own.Length == 0);
        if (idle >= 0)
            return Round(Pruning.WithoutBranch(fork, idle), rows, refit);
        return new Fork(raw, [.. fork.Branches.Zip(branchRows, (branch, own) => Round(branch, own, refit))]);
    }

    /// <summary>
    /// For a policy, which has no noise to go by: a step is this share of an action's reach, or of a gate's spread.
    /// </summary>
    public Node RoundInSteps(Node node, int[] rows, double share)
    {
        if (node is Leaf leaf)
        {
            Formula RoundOutput(Formula formula, int output) =>
                Round(units.Raw(formula, units.OfOutput(output)), share * units.OfOutput(output).Spread, rows);
            return new Leaf([.. leaf.Formulas.Select(RoundOutput)]);
        }

        Fork fork = Upright((Fork)node);
        Gate gate = RoundScores((ScoreGate)fork.Gate, rows, share).Raw;
        return new Fork(gate, [.. fork.Branches.Select(branch => RoundInSteps(branch, rows, share))]);
    }

    private static Term LeadingTerm(ScoreGate gate)
    {
        IEnumerable<Term> terms = gate.Scores.SelectMany(score => score.Terms);
        return terms.DefaultIfEmpty().MaxBy(term => Math.Abs(term.Weight));
    }

    /// <summary>A comparison reads best when the weight that counts most is positive.</summary>
    private static Fork Upright(Fork fork)
    {
        if (fork.Gate is not ScoreGate { Scores: [var first, var second] } gate)
            return fork;
        if (LeadingTerm(gate.Simplified()).Weight >= 0)
            return fork;
        return new Fork(new ScoreGate([second, first]), [fork.Branches[1], fork.Branches[0]]);
    }

    private static IEnumerable<double> EverFinerDates(double days) =>
        StepsOfADate.Select(step => (step * Math.Round(days / step.TotalDays)).TotalDays);

    private Leaf Round(Leaf leaf, int[] rows)
    {
        double[] residuals = data.Residuals(leaf, rows);
        Formula RoundOutput(Formula formula, int output)
        {
            double squares = residuals.Where((_, at) => at % data.OutputCount == output).Sum(value => value * value);
            double noise = data.Classifies ? NoiseOfALogit : Math.Max(LeastNoise, Math.Sqrt(squares / rows.Length));
            Moments unit = units.OfOutput(output);
            double step = ShareOfNoise * noise * unit.Spread;

            // What rounding does to many bends adds up.
            return Round(
                units.Raw(formula, unit),
                step / Math.Sqrt(1 + (formula.Bends.Length / BendsThatDouble)),
                rows
            );
        }

        return new Leaf([.. leaf.Formulas.Select(RoundOutput)]);
    }

    /// <summary>The bias makes up for what rounding the weights does to the mean of the rows.</summary>
    private Formula Round(Formula raw, double step, int[] rows)
    {
        double bias = raw.Bias;
        List<Term> terms = [];
        foreach (Term term in raw.Terms)
        {
            Moments moments = data.MomentsOf(term.Input, rows);
            double spread = moments.Spread * units.OfInput(term.Input).Spread;
            double weight = moments.Squares > 0 ? Digits.Round(term.Weight, step / spread) : 0;
            bias += (term.Weight - weight) * units.Raw(term.Input, moments.Mean);
            if (weight != 0)
                terms.Add(term with { Weight = weight });
        }

        List<Bend> bends = [];
        foreach ((Basis basis, double exact) in raw.Bends)
        {
            Basis standardised = units.Standardised(basis);
            Moments moments = Moments.Of(rows.Select(row => standardised.At(data[row]) * units.SpreadOf(basis)));
            double weight = moments.Squares > 0 ? Digits.Round(exact, step / moments.Spread) : 0;
            bias += (exact - weight) * moments.Mean;
            if (weight != 0)
                bends.Add(new Bend(basis, weight));
        }

        return new Formula(Digits.Round(bias, step), [.. terms]) { Bends = [.. bends] };
    }

    private (Gate Raw, Gate Standardised) RoundThreshold(Fork fork, int[] rows)
    {
        var gate = (ThresholdGate)fork.Gate;
        var thresholding = new Thresholding(data, fork, rows);
        double allowed = RowsForARoundThreshold * data.Losses(fork, rows).Average();
        int below = thresholding.RowsBelow(gate.Value);
        double mostMoved = MostShareMoved * Math.Min(below, rows.Length - below);
        bool IsAsGood(double raw)
        {
            float threshold = units.Standardised(gate.Input, raw);
            int moved = Math.Abs(thresholding.RowsBelow(threshold) - below);
            return moved <= mostMoved && thresholding.CostOf(threshold) <= allowed;
        }

        double exact = units.Raw(gate.Input, gate.Value);
        bool isDate = units.FieldOf(gate.Input).Kind == FieldKind.Date;
        double[] rounder = [.. isDate ? EverFinerDates(exact) : Digits.EverFiner(exact)];
        double chosen = rounder.FirstOrDefault(IsAsGood, rounder[^1]);
        return (gate with { Value = chosen }, gate with { Value = units.Standardised(gate.Input, chosen) });
    }

    private (Gate Raw, Gate Standardised) RoundScores(ScoreGate gate, int[] rows, double share)
    {
        gate = WithLeadingWeightOfOne(gate.Simplified());
        double spread = gate.SpreadOver(data, rows);
        double step = share * spread;
        Formula[] raw = [.. gate.Scores.Select(score => units.Raw(score, Moments.Identity))];
        raw = [.. new ScoreGate(raw).Simplified().Scores.Select(score => Round(score, step, rows))];

        // On whole numbers, round scores often tie. A further digit, another for each score, parts them.
        ScoreGate rounded = units.Standardised(new ScoreGate(raw));
        if (rows.Any(row => Ties(rounded, row, spread)))
            raw = [.. raw.Select((score, at) => WithLastDigit(score, raw.Length - 1 - at, step))];
        return (new ScoreGate(raw), units.Standardised(new ScoreGate(raw)));
    }

    private bool Ties(ScoreGate gate, int row, double spread)
    {
        double[] scores = [.. gate.Scores.Select(score => score.At(data[row])).OrderDescending()];
        return scores[0] - scores[1] < Tie * spread;
    }

    private static Formula WithLastDigit(Formula score, int digit, double step)
    {
        const double TwoDigits = 100;
        double finer = Digits.PowerOfTenBelow(step / TwoDigits);
        return score with { Bias = Digits.Round(score.Bias + (digit * finer), finer) };
    }

    // Only the ratios of a gate's weights matter, so the one that counts most is made 1 in its column's units.
    private ScoreGate WithLeadingWeightOfOne(ScoreGate gate)
    {
        Term leading = LeadingTerm(gate);
        if (leading.Weight == 0)
            return gate;

        double factor = units.OfInput(leading.Input).Spread / Math.Abs(leading.Weight);
        return new ScoreGate([.. gate.Scores.Select(score => score.Times(factor))]);
    }
}
