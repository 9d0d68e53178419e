using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>Given experts and their chain on the first rows of a stream: who was in charge, and how well they predict.</summary>
internal sealed class TurnFilter
{
    private readonly EncodedRows data;
    private readonly MarkovChain chain;
    private readonly int[] rows;
    private readonly double[][] transitions;

    // By expert. Predictions are laid out as [row][output].
    private readonly float[][] predictions;
    private readonly double[][] surprises;

    public TurnFilter(EncodedRows data, Leaf[] experts, MarkovChain chain, int rowCount)
    {
        this.data = data;
        this.chain = chain;
        rows = [.. Enumerable.Range(0, rowCount)];
        transitions = [.. experts.Select((_, expert) => chain.Transitions(expert))];
        predictions = Array.ConvertAll(experts, PredictionsOf);
        surprises = [.. predictions.Select(SurprisesOf)];
    }

    private int Experts => predictions.Length;

    /// <summary>By Viterbi's algorithm, with minus its log likelihood.</summary>
    public (int[] Path, double Surprise) LikeliestPath()
    {
        double[][] costs = [.. transitions.Select(row => Array.ConvertAll(row, chance => -PortableMath.Log(chance)))];
        byte[,] cameFrom = new byte[rows.Length, Experts];
        double[] before = new double[Experts];
        double[] now = new double[Experts];
        foreach (int row in rows)
        {
            for (int expert = 0; expert < Experts; expert++)
            {
                int best = expert;
                for (int other = 0; other < Experts; other++)
                    best = before[other] + costs[other][expert] < before[best] + costs[best][expert] ? other : best;

                cameFrom[row, expert] = (byte)best;
                now[expert] = before[best] + costs[best][expert] + surprises[expert][row];
            }

            (before, now) = (now, before);
        }

        int[] path = new int[rows.Length];
        path[^1] = Array.IndexOf(before, before.Min());
        for (int row = rows.Length - 1; row > 0; row--)
            path[row - 1] = cameFrom[row, path[row]];
        return (path, before.Min());
    }

    /// <summary>The loss of each row, when it is predicted from the targets before it.</summary>
    public double[] Losses()
    {
        int outputs = data.OutputCount;
        float[] mixture = new float[rows.Length * outputs];
        double[] beliefs = Array.ConvertAll(chain.UsualBeliefs(), belief => (double)belief);
        double[] priors = new double[Experts];
        foreach (int row in rows)
        {
            Array.Clear(priors);
            for (int expert = 0; expert < Experts; expert++)
            {
                for (int next = 0; next < Experts; next++)
                    priors[next] += beliefs[expert] * transitions[expert][next];
            }

            for (int expert = 0; expert < Experts; expert++)
            {
                for (int at = row * outputs; at < (row + 1) * outputs; at++)
                    mixture[at] += (float)priors[expert] * predictions[expert][at];
            }

            Observe(row, priors, beliefs);
        }

        return data.Losses(mixture, rows);
    }

    private void Observe(int row, double[] priors, double[] beliefs)
    {
        double least = surprises.Min(own => own[row]);
        double total = 0;
        for (int expert = 0; expert < Experts; expert++)
        {
            beliefs[expert] = priors[expert] * EncodedRows.Odds(least - surprises[expert][row]);
            total += beliefs[expert];
        }

        for (int expert = 0; expert < Experts; expert++)
            beliefs[expert] /= total;
    }

    private float[] PredictionsOf(Leaf expert)
    {
        float[] all = new float[rows.Length * data.OutputCount];
        double[] outputs = new double[data.OutputCount];
        foreach (int row in rows)
        {
            data.Predict(expert, row, outputs);
            for (int output = 0; output < outputs.Length; output++)
                all[(row * outputs.Length) + output] = (float)outputs[output];
        }

        return all;
    }

    // As the kernel has them.
    private double[] SurprisesOf(float[] own, int expert)
    {
        double[] losses = data.Losses(own, rows);
        if (data.Classifies)
            return losses;

        double variance = chain.Variances[expert];
        double ofTheWidth = data.OutputCount / 2.0 * PortableMath.Log(variance);
        double power = (MarkovChain.Freedom + data.OutputCount) / 2;
        return Array.ConvertAll(losses, loss =>
            ofTheWidth + (power * PortableMath.Log(1 + (loss / (MarkovChain.Freedom * variance))))
        );
    }
}
