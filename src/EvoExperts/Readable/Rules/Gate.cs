using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>Sends each row down one branch. In a genome it is a competitive group with a member for each.</summary>
internal abstract record Gate
{
    /// <summary>How many weights, biases and thresholds a reader meets in it.</summary>
    public abstract int Numbers { get; }

    public abstract IEnumerable<int> Inputs { get; }

    public abstract int Choose(ReadOnlySpan<float> row);
}

/// <summary>The first branch takes the rows at or above the value, and the second those below.</summary>
internal sealed record ThresholdGate(int Input, double Value) : Gate
{
    public override int Numbers => 1;

    public override IEnumerable<int> Inputs => [Input];

    public override int Choose(ReadOnlySpan<float> row) => row[Input] >= Value ? 0 : 1;
}

/// <summary>The first branch takes the rows with one of some levels of a column, and the second the rest.</summary>
internal sealed record LevelGate(int[] Levels) : Gate
{
    public override int Numbers => 1;

    public override IEnumerable<int> Inputs => Levels;

    public override int Choose(ReadOnlySpan<float> row)
    {
        foreach (int level in Levels)
        {
            if (row[level] > 0)
                return 0;
        }

        return 1;
    }
}

/// <summary>The branches take turns. No input tells which has a row: the targets before it do.</summary>
internal sealed record MarkovGate(MarkovChain Chain) : Gate
{
    /// <summary>For each branch, its noise and the chances that the others follow it.</summary>
    public override int Numbers => Chain.Members * Chain.Members;

    public override IEnumerable<int> Inputs => [];

    public override int Choose(ReadOnlySpan<float> row) =>
        throw new NotSupportedException("A row alone does not tell whose turn it is.");

    /// <summary>The mean length of a branch's turns, in rows.</summary>
    public double StayOf(int branch) => 1 / (1 - Chain.Transitions(branch)[branch]);

    /// <summary>The other branches, the likeliest first, each with its share of the turns that follow this one's.</summary>
    public (int Branch, double Share)[] After(int branch)
    {
        IEnumerable<(int Branch, double Chance)> others = Chain
            .Transitions(branch)
            .Index()
            .Where(next => next.Index != branch);
        return
        [
            .. others
                .OrderByDescending(next => next.Chance)
                .Select(next => (next.Branch, next.Chance * StayOf(branch))),
        ];
    }
}

/// <summary>Each branch has a linear score, and the highest takes the row; the first of them on a tie.</summary>
internal sealed record ScoreGate(Formula[] Scores) : Gate
{
    /// <summary>
    /// A loose gate starts its training soft, and learns where its borders are while it is sharpened.
    /// </summary>
    public bool IsLoose { get; init; }

    public override int Numbers => Scores.Sum(score => score.Terms.Length + (score.Bias == 0 ? 0 : 1));

    public override IEnumerable<int> Inputs => Scores.SelectMany(score => score.Inputs).Distinct().Order();

    public override int Choose(ReadOnlySpan<float> row)
    {
        int winner = 0;
        double highest = double.NegativeInfinity;
        for (int branch = 0; branch < Scores.Length; branch++)
        {
            double score = Scores[branch].At(row);
            if (score <= highest)
                continue;

            highest = score;
            winner = branch;
        }

        return winner;
    }

    /// <summary>
    /// The same gate in fewer numbers. Only differences between scores matter, so each input that all of them read
    /// can be taken out of one; that is the one with the middle weight, which leaves the others small.
    /// </summary>
    public ScoreGate Simplified()
    {
        double bias = Middle(Scores.Select(score => score.Bias));
        Term[] shared =
        [
            .. Inputs.Select(input => new Term(input, Middle(Scores.Select(score => score.WeightOf(input))))),
        ];
        Formula Lessened(Formula score)
        {
            var terms = shared.Select(term => term with { Weight = score.WeightOf(term.Input) - term.Weight });
            return new Formula(score.Bias - bias, [.. terms.Where(term => term.Weight != 0)]);
        }

        return this with
        {
            Scores = [.. Scores.Select(Lessened)],
        };
    }

    /// <summary>How far the scores typically lie from their mean.</summary>
    public double SpreadOver(EncodedRows data, int[] rows)
    {
        double[] scores = new double[Scores.Length];
        double squares = 0;
        foreach (int row in rows)
        {
            for (int branch = 0; branch < scores.Length; branch++)
                scores[branch] = Scores[branch].At(data[row]);

            double mean = scores.Sum() / scores.Length;
            foreach (double score in scores)
                squares += (score - mean) * (score - mean);
        }

        return squares > 0 ? Math.Sqrt(squares / rows.Length / scores.Length) : 1;
    }

    /// <summary>Loose, and on the scale for which the sharpening is tuned.</summary>
    public ScoreGate Loosened(EncodedRows data, int[] rows)
    {
        double factor = 1 / SpreadOver(data, rows);
        return new ScoreGate([.. Scores.Select(score => score.Times(factor))]) { IsLoose = true };
    }

    // Of two, the second stands for the middle, so that the first score alone says it all.
    private static double Middle(IEnumerable<double> values)
    {
        double[] all = [.. values];
        if (all.Length == 2)
            return all[1];
        return all.Contains(0) ? 0 : all.Order().ElementAt(all.Length / 2);
    }
}
