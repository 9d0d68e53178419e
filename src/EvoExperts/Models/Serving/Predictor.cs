using System.Collections.Concurrent;
using EvoExperts.Data;

namespace EvoExperts.Models;

/// <summary>
/// Serves a copy of a model to any number of threads. Once it has met a record's texts, predicting into a span
/// allocates nothing; only dates and times do.
/// </summary>
/// <typeparam name="TRecord">
/// Has a property or field for each input, whatever the letter case and the signs in its name; or is a dictionary with
/// the inputs' exact names.
/// </typeparam>
public sealed class Predictor<TRecord>
{
    private readonly ConcurrentBag<Desk> idle = [];
    private readonly string stored;
    private readonly Action<TRecord, double[]> read;
    private readonly int[] categories;

    /// <summary>What the model learns later does not reach it.</summary>
    /// <exception cref="InputException">The record lacks an input, or the model's answers depend on earlier rows.</exception>
    public Predictor(Model model)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (model.HasMemory || model.Encoder.IsStream)
            throw new InputException(
                "this model's answers depend on earlier rows, so threads cannot share it. Load a Model for each sequence."
            );

        stored = ModelJson.Write(model).ToString();
        Outputs = model.Outputs;
        Desk first = NewDesk();
        read = RecordReader.Compile<TRecord>(first.Model);
        idle.Add(first);

        Field[] inputs = model.Encoder.Schema.Inputs;
        categories = [.. Enumerable.Range(0, inputs.Length).Where(at => inputs[at].Kind == FieldKind.Category)];
    }

    /// <summary>As <see cref="Model.Outputs"/>.</summary>
    public IReadOnlyList<string> Outputs { get; }

    /// <summary>A value for each of the <see cref="Outputs"/>.</summary>
    /// <exception cref="InputException">A value does not fit its column, or the model has no answer.</exception>
    public double[] Predict(TRecord record)
    {
        double[] answers = new double[Outputs.Count];
        PredictInto([record], answers);
        return answers;
    }

    /// <summary>Fills in the answers, record after record. Returns how many records had a category that is new to the model.</summary>
    /// <exception cref="InputException">A value does not fit its column, or the model has no answer.</exception>
    public int PredictInto(ReadOnlySpan<TRecord> records, Span<double> answers)
    {
        int width = Outputs.Count;
        ArgumentOutOfRangeException.ThrowIfNotEqual(answers.Length, (long)records.Length * width);

        Desk desk = idle.TryTake(out Desk? free) ? free : NewDesk();
        int strangers = 0;
        int at = 0;
        try
        {
            for (; at < records.Length; at++)
            {
                Answer(desk, records[at], answers.Slice(at * width, width));
                if (HasNewCategory(desk.Inputs))
                    strangers++;
            }

            return strangers;
        }
        catch (InputException error) when (records.Length > 1)
        {
            throw new InputException($"record {at + 1}: {error.Message}", error);
        }
        finally
        {
            idle.Add(desk);
        }
    }

    private void Answer(Desk desk, TRecord record, Span<double> answers)
    {
        read(record, desk.Inputs);
        desk.Model.PredictInto(desk.Inputs, answers);
        if (desk.Model.ShareLeftOut == 1)
            throw new InputException("all the model's networks went out of bounds, so it has no answer.");
    }

    private bool HasNewCategory(double[] inputs)
    {
        foreach (int at in categories)
        {
            if (inputs[at] == Field.UnknownLevel)
                return true;
        }

        return false;
    }

    private Desk NewDesk()
    {
        Model copy = ModelJson.Read(JsonField.Parse(stored));
        return new Desk(copy, new double[copy.Inputs.Count]);
    }

    /// <summary>All that one call works with. There are as many as there have been calls at once.</summary>
    private sealed record Desk(Model Model, double[] Inputs);
}
