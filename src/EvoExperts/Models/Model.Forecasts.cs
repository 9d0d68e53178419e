using EvoExperts.Data;

namespace EvoExperts.Models;

// With a horizon, the networks are a table's. The encoder's forecaster makes their rows, and gives their answers a unit.
public sealed partial class Model
{
    // Neighbours in time share their errors, and at a table's rate the weights would lean towards the last few.
    private const double ShareOfRateInTime = 0.2;

    /// <summary>How many rows ahead it was searched to forecast; null if it predicts each row once the last is known.</summary>
    public int? Horizon => Encoder.Forecaster?.Horizon.Steps;

    private void Forecast(Forecaster forecaster, ReadOnlySpan<double> inputs, Span<double> answers, bool movesOn)
    {
        Forecaster before = forecaster.Before(inputs);
        Example example = before.ExampleFor(inputs, before.NextStep);
        Encoder.EncodeInputs(example.Inputs, sample);
        Ensemble.Predict(sample, PredictionBound, movesOn);
        Encoder.Decode(Ensemble.Outputs, answers);
        for (int at = 0; at < answers.Length; at++)
        {
            answers[at] = example.Units[at].Forecast(answers[at]);
            lastUnits[at] = example.Units[at].AsMoments;
        }

        if (movesOn)
            Remember(forecaster, inputs, answers, areKnown: false);
    }

    private bool TryTake(Forecaster forecaster, ReadOnlySpan<double> inputs, ReadOnlySpan<double> targets, bool learns)
    {
        bool isTame = Guard.Admits(targets);
        double[] known = isTame ? [.. targets] : [.. Enumerable.Repeat(double.NaN, targetCount)];
        if (!known.All(double.IsFinite))
        {
            double[] taken = [.. known.Zip(Predict(inputs), (value, own) => double.IsFinite(value) ? value : own)];
            Remember(forecaster, inputs, taken, areKnown: known.Any(double.IsFinite));
            return isTame;
        }

        // As in the training, each row is learned from a distance that is drawn for it.
        int step =
            1 + SeededRandom.For(Members[0].Network.StepsLearned, Purpose.Horizon).Next(forecaster.Horizon.Steps);
        if (
            learns
            && forecaster.Continues(inputs)
            && forecaster.Before(inputs).ExampleFor(inputs, step) is { CanTeach: true } example
        )
        {
            Encoder.EncodeInputs(example.Inputs, sample);
            Encoder.TryEncodeTargets(example.Changes(known), EncodedTargets);
            Ensemble.Learn(sample, PredictionBound, ShareOfRateInTime);
        }

        Remember(forecaster, inputs, known, areKnown: true);
        return true;
    }

    private void Remember(
        Forecaster forecaster,
        ReadOnlySpan<double> inputs,
        ReadOnlySpan<double> targets,
        bool areKnown
    )
    {
        forecaster.Add(inputs, targets, areKnown);
        Encoder.NoteTime(inputs);
    }
}
