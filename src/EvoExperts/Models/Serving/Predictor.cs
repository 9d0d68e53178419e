using System.Collections.Concurrent;
using EvoExperts.Data;

namespace EvoExperts.Models;

/// <summary>
/// Serves a copy of a model to any number of threads. Once it has met a record's texts, predicting into a span
/// allocates nothing; only dates and times do.
/// </summary>
/// <typeparam name="TRecord">
/// Has a property, a field or a dictionary's key for each input, whatever the letter case and the signs in its name.
/// </typeparam>
public sealed class Predictor<TRecord>
{
    private readonly ConcurrentBag<Replica> idle = [];
    private readonly string stored;
    private readonly Action<TRecord, double[]> read;
    private readonly Field[] inputs;

    /// <summary>What the model learns later does not reach it.</summary>
    /// <exception cref="InputException">The record lacks an input, or the model's answers depend on earlier rows.</exception>
    public Predictor(Model model)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (model.HasMemory || model.Encoder.GoesInTime)
            throw new InputException(
                "this model's answers depend on earlier rows, so threads cannot share it. Load a Model for each sequence."
            );

        stored = ModelJson.Write(model).ToString();
        Inputs = model.Inputs;
        Outputs = model.Outputs;
        Replica first = NewReplica();
        read = RecordReader.Compile<TRecord>(first.Model);
        idle.Add(first);
        inputs = model.Encoder.Schema.Inputs;
    }

    /// <summary>As <see cref="Model.Inputs"/>.</summary>
    public IReadOnlyList<string> Inputs { get; }

    /// <summary>As <see cref="Model.Outputs"/>.</summary>
    public IReadOnlyList<string> Outputs { get; }

    /// <summary>A value for each of the <see cref="Outputs"/>. Only <see cref="PredictInto"/> tells of doubts.</summary>
    /// <exception cref="InputException">A value does not fit its column, or the model has no answer.</exception>
    public double[] Predict(TRecord record)
    {
        double[] answers = new double[Outputs.Count];
        PredictInto([record], answers);
        return answers;
    }

    /// <summary>As <see cref="Model.Interval"/>.</summary>
    /// <exception cref="InputException">A value does not fit its column, or the model has no such intervals.</exception>
    public (double Lower, double Upper)[] Interval(TRecord record, double level) =>
        Ask(record, replica => replica.Model.Interval(level, replica.Inputs));

    /// <summary>As <see cref="Model.Reasons"/>, in the order of <see cref="Inputs"/>.</summary>
    /// <exception cref="InputException">A value does not fit its column, or the model has no reasons.</exception>
    public IReadOnlyList<Reason> Reasons(TRecord record) =>
        Ask(record, replica => replica.Model.Reasons(replica.Inputs));

    /// <summary>Fills in the answers, record after record. Returns how many are in doubt.</summary>
    /// <exception cref="InputException">A value does not fit its column, or the model has no answer.</exception>
    public Doubts PredictInto(ReadOnlySpan<TRecord> records, Span<double> answers)
    {
        int width = Outputs.Count;
        ArgumentOutOfRangeException.ThrowIfNotEqual(answers.Length, (long)records.Length * width);

        Replica replica = idle.TryTake(out Replica? free) ? free : NewReplica();
        Doubts doubts = default;
        int at = 0;
        try
        {
            for (; at < records.Length; at++)
            {
                Answer(replica, records[at], answers.Slice(at * width, width));
                doubts = Counting(replica.Inputs, doubts);
            }

            return doubts;
        }
        catch (InputException error) when (records.Length > 1)
        {
            throw new InputException($"record {at + 1}: {error.Message}", error);
        }
        finally
        {
            idle.Add(replica);
        }
    }

    private T Ask<T>(TRecord record, Func<Replica, T> question)
    {
        Replica replica = idle.TryTake(out Replica? free) ? free : NewReplica();
        try
        {
            Answer(replica, record, new double[Outputs.Count]);
            return question(replica);
        }
        finally
        {
            idle.Add(replica);
        }
    }

    private void Answer(Replica replica, TRecord record, Span<double> answers)
    {
        if (!typeof(TRecord).IsValueType && record is null)
            throw new InputException("the record is null.");

        read(record, replica.Inputs);
        replica.Model.PredictInto(replica.Inputs, answers);
        if (replica.Model.ShareLeftOut == 1)
            throw new InputException("all the model's networks went out of bounds, so it has no answer.");
    }

    private Doubts Counting(double[] values, Doubts before)
    {
        (bool isNew, bool isFar, bool hasGap) = (false, false, false);
        for (int at = 0; at < values.Length; at++)
        {
            Field input = inputs[at];
            hasGap |= double.IsNaN(values[at]) && input.Seen is { HasGaps: false };
            if (input.Kind == FieldKind.Category)
                isNew |= values[at] == Field.UnknownLevel;
            else
                isFar |= input.Seen?.IsBeyond(values[at], Surprises.Far) == true;
        }

        return new Doubts
        {
            NewCategories = before.NewCategories + (isNew ? 1 : 0),
            FarOutside = before.FarOutside + (isFar ? 1 : 0),
            NewGaps = before.NewGaps + (hasGap ? 1 : 0),
        };
    }

    private Replica NewReplica()
    {
        Model copy = ModelJson.Read(JsonField.Parse(stored));
        return new Replica(copy, new double[copy.Inputs.Count]);
    }

    /// <summary>All that one call works with. There are as many as there have been calls at once.</summary>
    private sealed record Replica(Model Model, double[] Inputs);
}
