using EvoExperts.Data;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>A trained ensemble with the encoding of its columns. One instance serves one thread at a time.</summary>
public sealed class Model
{
    internal const string FileName = "model.json";
    private readonly float[] sample;
    private readonly float[] outputs;
    private readonly float[] memberOutputs;
    private readonly double[] scratch;

    internal Model(RowEncoder encoder, Loss loss, Member[] members, Member single)
    {
        (Encoder, Loss, Members, SingleMember) = (encoder, loss, members, single);
        sample = new float[encoder.SampleWidth];
        (outputs, memberOutputs) = (new float[encoder.Schema.OutputCount], new float[encoder.Schema.OutputCount]);
        scratch = new double[encoder.Schema.Targets.Length];
        Inputs = [.. encoder.Schema.Inputs.Select(input => input.Name)];
        Outputs = [.. encoder.Schema.Targets.SelectMany(target => target.Levels.Select(level => scratch.Length > 1 ? $"{target.Name}={level}" : level).DefaultIfEmpty(target.Name))];
    }

    /// <summary>The columns that <see cref="Predict(ReadOnlySpan{double})"/> takes, in order.</summary>
    public IReadOnlyList<string> Inputs { get; }

    /// <summary>What it returns, in order: the targets' names, or the classes whose probabilities it gives.</summary>
    public IReadOnlyList<string> Outputs { get; }

    internal RowEncoder Encoder { get; }

    internal Loss Loss { get; }

    internal Member[] Members { get; }

    internal Member SingleMember { get; }

    /// <summary>Reads a model file, or the model of a run folder.</summary>
    /// <exception cref="InputException">The file is missing or not a valid model.</exception>
    public static Model Load(string path)
    {
        string file = Directory.Exists(path) ? Path.Combine(path, FileName) : path, json = Files.ReadText(file);
        return InputException.At(file, () => ModelJson.Read(JsonField.Parse(json)));
    }

    /// <summary>Writes the model's file, with all it has learned, replacing any other in one step.</summary>
    public void Save(string path) => Files.Replace(path, ModelJson.Write(this).ToString() + "\n");

    /// <summary>A model of the champion's one network: less accurate than the ensemble, and far smaller and faster.</summary>
    public Model ToSingleNetwork()
    {
        Member single = SingleMember.Copy(1);
        return new Model(Encoder.Copy(), Loss, [single], single);
    }

    /// <summary>The number that stands for a cell of an input or target column: a category's index, a date's day since 1970, or NaN if missing.</summary>
    /// <exception cref="InputException">There is no such column, or the text does not fit it.</exception>
    public double ValueOf(string column, string text)
    {
        Field field = Encoder.Schema.Inputs.Concat(Encoder.Schema.Targets).FirstOrDefault(known => known.Name == column) ?? throw new InputException($"the model has no column {Words.Quote(column)}.");
        var cell = new Column(column, isNamed: true, DecimalMark.Point, Encoder.Schema.Reading(new ReadOptions()));
        cell.Add(text.AsSpan().Trim());
        return field.Read(new Table("text", [cell], [1], HasHeader: true, "", null), cell)[0];
    }

    /// <summary>Predicts one row. NaN marks a missing input, and <see cref="ValueOf"/> gives the numbers for categories and dates.</summary>
    public double[] Predict(params ReadOnlySpan<double> inputs)
    {
        double[] answers = new double[Outputs.Count];
        PredictInto(inputs, answers);
        return answers;
    }

    /// <summary>Predicts one row without allocating.</summary>
    public void PredictInto(ReadOnlySpan<double> inputs, Span<double> answers)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(answers.Length, Outputs.Count);
        Encode(inputs);
        Array.Clear(outputs);
        float total = 0;
        foreach (Member member in Members)
        {
            if (!member.TryPredict(sample, memberOutputs, Encoder.PredictionBound))
                continue;
            total += (float)member.Weight;
            for (int output = 0; output < outputs.Length; output++)
                outputs[output] += (float)member.Weight * memberOutputs[output];
        }

        for (int output = 0; output < outputs.Length && total > 0; output++)
            outputs[output] /= total;
        Encoder.Decode(outputs, answers);
    }

    /// <summary>Learns from one row, and for a stream moves on to the next. A class is given by its <see cref="ValueOf"/>.</summary>
    public void Learn(ReadOnlySpan<double> inputs, ReadOnlySpan<double> targets)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(targets.Length, scratch.Length);
        Encode(inputs);
        if (Encoder.TryEncodeTargets(targets, sample.AsSpan(Encoder.Features.Length)))
        {
            foreach (Member member in Members)
                member.Learn(sample, Encoder.PredictionBound);
            if (Members[0] != SingleMember)
                SingleMember.Learn(sample, Encoder.PredictionBound);
        }

        if (Encoder.IsStream)
            Encoder.Advance(targets, rescale: true);
    }

    /// <summary>The answers for each row in turn. A stream that may not learn takes its own answers for the earlier targets.</summary>
    internal IEnumerable<double[]> PredictRows(RawTable rows, bool learns)
    {
        double[] inputs = new double[Inputs.Count], targets = new double[scratch.Length];
        for (int row = 0; row < rows.Rows; row++)
        {
            rows.CopyRow(row, inputs, targets);
            double[] answers = Predict(inputs);
            if (learns)
                Learn(inputs, targets);
            else if (Encoder.Lags > 0)
                Encoder.Advance(Verdicts(answers), rescale: false);
            yield return answers;
        }
    }

    /// <summary>For each target, the number or the index of the likeliest class.</summary>
    internal double[] Verdicts(double[] answers) => Scorecard.Verdicts(Encoder.Schema, answers);

    private void Encode(ReadOnlySpan<double> inputs)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(inputs.Length, Inputs.Count);
        Encoder.EncodeInputs(inputs, sample);
    }
}
