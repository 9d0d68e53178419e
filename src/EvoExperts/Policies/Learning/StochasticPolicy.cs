using System.Runtime.CompilerServices;
using EvoExperts.Readable;
using EvoExperts.Training;

namespace EvoExperts.Policies;

/// <summary>
/// A policy as it explores: a mixture of its experts. Each gate opens with the logistic of its sum, a number gets normal
/// noise, and a choice is drawn by the softmax of its scores. All its methods take the sums of one state.
/// </summary>
/// <param name="shape">Of the policy.</param>
/// <param name="actions">What its outputs mean.</param>
/// <param name="noises">For each number, the spread of its noise. They may change between calls.</param>
internal sealed class StochasticPolicy(PolicyShape shape, ActionSpace actions, float[] noises)
{
    // Keeps a likelihood above 0, however far out an action is.
    private const double LeastExponent = -600;

    private readonly double[] openings = new double[shape.Splits.Length];
    private readonly double[] shares = new double[shape.Experts];
    private readonly double[] chances = new double[actions.Parts.Max(part => part.Choices)];

    // By expert and output: the slope of the log of that expert's own likelihood.
    private readonly float[] slopes = new float[shape.Experts * shape.Outputs];

    public void Draw(ReadOnlySpan<float> sums, SeededRandom random, Span<float> action)
    {
        FindPriors(sums);
        ReadOnlySpan<float> outputs = OutputsOf(shares.Length == 1 ? 0 : random.PickByWeight(shares), sums);
        for (int at = 0; at < action.Length; at++)
        {
            ActionPart part = actions.Parts[at];
            action[at] =
                part.Choices > 0
                    ? random.PickByWeight(ChancesOf(part, outputs).ToArray())
                    : outputs[part.Output] + (noises[at] * (float)random.NextNormal());
        }
    }

    /// <summary>Of an action, but for a factor that is the same for all.</summary>
    [MethodImpl(Jit.Hot)]
    public double Likelihood(ReadOnlySpan<float> sums, ReadOnlySpan<float> action)
    {
        FindPriors(sums);
        double total = 0;
        for (int expert = 0; expert < shares.Length; expert++)
        {
            Span<float> own = slopes.AsSpan(expert * shape.Outputs, shape.Outputs);
            ReadOnlySpan<float> outputs = OutputsOf(expert, sums);
            shares[expert] *= actions.IsChosen ? OfChoices(outputs, action, own) : OfNumbers(outputs, action, own);
            total += shares[expert];
        }

        total = Math.Max(total, double.Epsilon);
        foreach (ref double share in shares.AsSpan())
            share /= total;
        return total;
    }

    /// <summary>For the last <see cref="Likelihood"/>: a factor times the slope of its log.</summary>
    /// <param name="factor">Multiplies all.</param>
    /// <param name="bySum">Gets it for the sums of gates and experts.</param>
    /// <param name="byNoise">Has it added, for the log of each noise.</param>
    [MethodImpl(Jit.Hot)]
    public void Slopes(float factor, Span<float> bySum, Span<float> byNoise)
    {
        for (int expert = 0; expert < shares.Length; expert++)
        {
            float responsibility = factor * (float)shares[expert];
            Span<float> own = bySum[shape.ExpertColumn(expert)..];
            for (int output = 0; output < shape.Outputs; output++)
            {
                float slope = slopes[(expert * shape.Outputs) + output];
                own[output] = responsibility * slope;
                if (!actions.IsChosen)
                    byNoise[output] += responsibility * ((slope * slope * noises[output] * noises[output]) - 1);
            }
        }

        // From the last gate back, each expert takes over the responsibility of those that were split from it.
        for (int gate = openings.Length - 1; gate >= 0; gate--)
        {
            ref double stayed = ref shares[shape.Splits[gate]];
            double passed = shares[gate + 1];
            bySum[shape.GateColumn(gate)] =
                factor * (float)((passed * (1 - openings[gate])) - (stayed * openings[gate]));
            stayed += passed;
        }
    }

    private ReadOnlySpan<float> OutputsOf(int expert, ReadOnlySpan<float> sums) =>
        sums.Slice(shape.ExpertColumn(expert), shape.Outputs);

    [MethodImpl(Jit.Hot)]
    private void FindPriors(ReadOnlySpan<float> sums)
    {
        shares[0] = 1;
        for (int gate = 0; gate < openings.Length; gate++)
        {
            openings[gate] = 1 / (1 + EncodedRows.Odds(-sums[shape.GateColumn(gate)]));
            shares[gate + 1] = shares[shape.Splits[gate]] * openings[gate];
            shares[shape.Splits[gate]] *= 1 - openings[gate];
        }
    }

    [MethodImpl(Jit.Hot)]
    private Span<double> ChancesOf(ActionPart part, ReadOnlySpan<float> outputs)
    {
        Span<double> own = chances.AsSpan(0, part.Choices);
        float highest = part.ScoreOf((int)part.BestOf(outputs), outputs);
        double total = 0;
        for (int choice = 0; choice < own.Length; choice++)
        {
            own[choice] = EncodedRows.Odds(part.ScoreOf(choice, outputs) - highest);
            total += own[choice];
        }

        foreach (ref double chance in own)
            chance /= total;
        return own;
    }

    [MethodImpl(Jit.Hot)]
    private double OfChoices(ReadOnlySpan<float> outputs, ReadOnlySpan<float> action, Span<float> own)
    {
        double likelihood = 1;
        for (int at = 0; at < action.Length; at++)
        {
            ActionPart part = actions.Parts[at];
            Span<double> all = ChancesOf(part, outputs);
            likelihood *= all[(int)action[at]];

            int firstWithAnOutput = part.Choices - part.Width;
            for (int choice = firstWithAnOutput; choice < part.Choices; choice++)
                own[part.Output + choice - firstWithAnOutput] = (float)((choice == action[at] ? 1 : 0) - all[choice]);
        }

        return likelihood;
    }

    [MethodImpl(Jit.Hot)]
    private double OfNumbers(ReadOnlySpan<float> outputs, ReadOnlySpan<float> action, Span<float> own)
    {
        double exponent = 0;
        double volume = 1;
        for (int at = 0; at < action.Length; at++)
        {
            float distance = (action[at] - outputs[at]) / noises[at];
            own[at] = distance / noises[at];
            exponent -= distance * distance / 2;
            volume *= noises[at];
        }

        return PortableMath.Exp(Math.Max(LeastExponent, exponent)) / volume;
    }
}
