using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>What a model does with each row's targets once it has answered.</summary>
internal enum Feedback
{
    None,

    /// <summary>A stream's lags take them, and the weights stay as they are.</summary>
    Lags,
    Learning,
}

/// <summary>
/// A trained ensemble with the encoding of its columns. One instance serves one thread at a time, and a
/// <see cref="Predictor{TRecord}"/> any number.
/// </summary>
public sealed partial class Model
{
    internal const string FileName = "model.json";

    private readonly float[] sample;
    private readonly int targetCount;

    internal Model(RowEncoder encoder, Loss loss, Member[] members, Member single)
    {
        Encoder = encoder;
        Loss = loss;
        Members = members;
        SingleMember = single;

        Schema schema = encoder.FileSchema;
        sample = new float[encoder.SampleWidth];
        Ensemble = new Ensemble(members, single, loss, schema.OutputCount);
        Ensemble.Votes = encoder.Followed is null ? null : Votes.Even(members.Length);
        Corrections = [.. (encoder.Followed ?? []).Select(target => new Correction(target.IsChange))];
        targetCount = schema.Targets.Length;
        lastUnits = new Moments[targetCount];

        Guard = TargetGuard.For(encoder);
        Inputs = [.. schema.Inputs.Select(input => input.Name)];
        Outputs = [.. Field.AnswerNames(schema.Targets)];
    }

    /// <summary>The columns that <see cref="Predict(ReadOnlySpan{double})"/> takes, in order.</summary>
    public IReadOnlyList<string> Inputs { get; }

    /// <summary>What it returns, in order: the targets' names, or the classes whose probabilities it gives.</summary>
    public IReadOnlyList<string> Outputs { get; }

    /// <summary>
    /// How much of the ensemble had no vote in the last prediction, since its output was out of bounds. At 1 that
    /// prediction is only the targets' mean, or says nothing about the class, and should not be used.
    /// </summary>
    public double ShareLeftOut => Ensemble.ShareLeftOut;

    /// <summary>Whether it predicts numbers or classes. A policy's choices are classes.</summary>
    public TargetKind Kind => Encoder.Schema.Classifies ? TargetKind.Classification : TargetKind.Regression;

    /// <summary>Whether it learned a control task, so that it can <see cref="Act"/>.</summary>
    public bool IsPolicy => Encoder.Schema.IsPolicy;

    /// <summary>Whether it is a policy all of whose actions are made of whole numbers.</summary>
    public bool ActsInWholeNumbers => Encoder.Schema.ChoosesActions || Encoder.Schema.RoundsAnswers;

    /// <summary>Whether it is made of experts that can be read as rules.</summary>
    public bool IsReadable => Experts.Length > 0;

    /// <summary>Whether it has delayed links or experts that take turns, so that rows must come one after another.</summary>
    public bool HasMemory => Ensemble.HasMemory;

    /// <summary>The champion's one network, trained. Its inputs are the encoded ones that it names.</summary>
    public Genome Champion => SingleMember.Learner.Genome;

    internal RowEncoder Encoder { get; }

    /// <summary>That of the rows which it is given.</summary>
    internal Schema Schema => Encoder.FileSchema;

    /// <summary>Whether some of its networks tell from the targets which expert is in charge.</summary>
    internal bool TakesTurns => Members.Any(member => member.Design.IsSwitching);

    internal TargetGuard Guard { get; init; }

    internal Ensemble Ensemble { get; }

    /// <summary>One for each number of a stream that follows shifts.</summary>
    internal Correction[] Corrections { get; init; }

    /// <summary>None unless it is a readable model.</summary>
    internal NamedExpert[] Experts { get; init; } = [];

    /// <summary>In the order in which they are printed and coloured.</summary>
    internal string[] ExpertNames => [.. Experts.Select(expert => expert.Name).Order(StringComparer.Ordinal)];

    /// <summary>Null unless it is a readable model that a run has measured.</summary>
    internal RuleFacts? Facts { get; set; }

    // A formula is right to give a large value for a large input, where a network that does so has diverged.
    internal float PredictionBound => IsReadable ? float.MaxValue : Encoder.PredictionBound;

    /// <summary>The name of the expert that took the row that <see cref="PredictRow"/> last answered.</summary>
    internal string? LastExpert { get; private set; }

    internal Loss Loss { get; }

    internal Member[] Members { get; }

    internal Member SingleMember { get; }

    private Span<float> EncodedTargets => sample.AsSpan(Encoder.Features.Length);

    /// <summary>Reads a model file, or the model of a run folder.</summary>
    /// <exception cref="InputException">The file is missing or not a valid model.</exception>
    public static Model Load(string path)
    {
        string file = Directory.Exists(path) ? Path.Combine(path, FileName) : path;
        try
        {
            return JsonField.Load(file, ModelJson.Read);
        }
        catch (InputException error) when (file != path && File.Exists(file))
        {
            throw new InputException($"{error.Message} A bare resume of the run trains its model again.", error);
        }
    }

    /// <summary>Writes the model's file, with all it has learned, replacing any other in one step.</summary>
    public void Save(string path) => Files.Replace(path, ModelJson.Write(this).ToString() + "\n");

    /// <summary>
    /// A model of the champion's one network: less accurate than the ensemble, and far smaller and faster.
    /// </summary>
    public Model ToSingleNetwork()
    {
        Member single = SingleMember.Copy(1);
        return new Model(Encoder.Copy(), Loss, [single], single)
        {
            Experts = Experts,
            Guard = Guard.Copy(),
            Intervals = Intervals?.OfTheSingleNetwork(),
            SuggestedThreshold = SuggestedThreshold,
            Paused = Paused.With(memories => [memories[^1], memories[^1]]),
        };
    }

    /// <summary>
    /// The number that stands for a cell of an input or target column: a category's index, a date's day since 1970, or
    /// NaN if missing.
    /// </summary>
    /// <exception cref="InputException">There is no such column, or the text does not fit it.</exception>
    public double ValueOf(string column, string text)
    {
        Field? field = Schema.Inputs.Concat(Schema.Targets).FirstOrDefault(known => known.Name == column);
        if (field is null)
            throw new InputException($"the model has no column {Words.Quote(column)}.");

        // As a table of one cell, the text is read just as it would be in a file.
        ReadOptions reading = Schema.Reading(new ReadOptions());
        var cell = new Column(column, isNamed: true, DecimalMark.Point, reading);
        cell.Add(text.AsSpan().Trim());
        var table = new Table("text", [cell], [1], HasHeader: true, "", null);

        // A file gets a notice for a unit that cannot be converted, and here there is no place for one.
        double value = field.Read(table, cell)[0];
        if (field.Unit.Length > 0 && double.IsNaN(value) && cell.QuantityOf(cell.TextAt(0)) is { Unit.Length: > 0 })
            throw table.Error(cell, cell.TextAt(0), $"is not in {Words.Quote(field.Unit)}.");

        return value;
    }

    /// <summary>
    /// Predicts one row. NaN marks a missing input, and <see cref="ValueOf"/> gives the numbers for categories and
    /// dates. It changes nothing: a stream's model stays at this row until <see cref="Learn"/> or <see cref="MoveOn"/>.
    /// </summary>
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

        Answer(inputs, answers, movesOn: false);
    }

    /// <summary>
    /// Learns from one row, and for a stream moves on to the next. A class is given by its <see cref="ValueOf"/>.
    /// A target that is far outside all before it is not learned, unless it turns out to last.
    /// </summary>
    public void Learn(ReadOnlySpan<double> inputs, ReadOnlySpan<double> targets) => TryLearn(inputs, targets);

    /// <summary>
    /// Moves on from a row whose targets are not known. The row is remembered, with the model's own predictions in
    /// their place. A model without memory or lags has no need of it.
    /// </summary>
    public void MoveOn(params ReadOnlySpan<double> inputs) => AnswerAndMoveOn(inputs);

    /// <summary>
    /// A policy's action, in the environment's own values: its numbers, or its choice. It moves on, so call <see cref="StartSequence"/> at
    /// the start of each episode.
    /// </summary>
    /// <exception cref="InputException">It is no policy, or the observation is too far out to have an answer.</exception>
    public double[] Act(params ReadOnlySpan<double> observation)
    {
        if (!IsPolicy)
            throw new InputException("it is no policy, since it did not learn a control task.");

        double[] action = Verdicts(PredictRow(observation, willLearn: false));
        if (Encoder.Schema.ChoosesActions)
            action[0] = Words.ParseNumber(Outputs[(int)action[0]]);

        return ShareLeftOut == 0 ? action : throw new InputException("it is so far out that the policy has no answer.");
    }

    /// <summary>False if the targets were turned away as wild.</summary>
    internal bool TryLearn(ReadOnlySpan<double> inputs, ReadOnlySpan<double> targets)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(targets.Length, targetCount);
        ArgumentOutOfRangeException.ThrowIfNotEqual(inputs.Length, Inputs.Count);
        if (Encoder.Forecaster is { } forecaster)
            return TryTake(forecaster, inputs, targets, learns: true);

        Encoder.EncodeInputs(inputs, sample);
        if (Corrections.Length > 0)
            return TryFollow(inputs, targets);

        bool isTame = Guard.Admits(targets);
        if (!isTame)
            targets = Enumerable.Repeat(double.NaN, targetCount).ToArray();

        if (Encoder.TryEncodeTargets(targets, EncodedTargets))
        {
            Encoder.LiftFloorsAbove(targets);
            Ensemble.Learn(sample, PredictionBound);
        }
        else
        {
            Ensemble.MoveOn(sample);
        }

        // A scale that followed the expert in charge would change the laws of the idle ones.
        if (Encoder.IsStream)
            Encoder.Advance(targets, rescale: !TakesTurns);
        return isTame;
    }

    /// <summary>The answers for each row in turn.</summary>
    internal IEnumerable<double[]> PredictRows(RawTable rows, Feedback feedback)
    {
        foreach ((int row, double[] inputs, double[] targets) in rows.EachRow())
        {
            Enter(rows, row);
            double[] answers = PredictRow(inputs, willLearn: feedback != Feedback.None);
            Take(inputs, targets, feedback);
            yield return answers;
        }
    }

    /// <summary>Gives it the targets of the row that it has just predicted.</summary>
    internal void Take(double[] inputs, double[] targets, Feedback feedback)
    {
        if (feedback == Feedback.Learning)
            Learn(inputs, targets);
        else if (feedback == Feedback.Lags && Encoder.Forecaster is { } forecaster)
            TryTake(forecaster, inputs, targets, learns: false);
        else if (feedback == Feedback.Lags)
            Encoder.Advance(targets, rescale: false);
    }

    internal Scores ScoreOn(RawTable rows, Feedback feedback) =>
        Scorecard.Of(Schema, rows, Backtest.Answers(this, rows, feedback));

    /// <summary>A stream that will not learn the row takes its own answers for the targets, and moves on.</summary>
    internal double[] PredictRow(ReadOnlySpan<double> inputs, bool willLearn)
    {
        double[] answers = willLearn ? Predict(inputs) : AnswerAndMoveOn(inputs);
        LastExpert = ExpertOfLastRow()?.Name;
        return answers;
    }

    /// <summary>For each target, the number or the index of the likeliest class.</summary>
    internal double[] Verdicts(double[] answers) => Scorecard.Verdicts(Encoder.Schema, answers);

    private bool TookLastRow(NamedExpert expert)
    {
        LaneNetwork network = Members[0].Network;
        return expert.Members.All(member => network.State(network.Genome.Topology.IndexOf(member), lane: 0) > 0);
    }

    private void Answer(ReadOnlySpan<double> inputs, Span<double> answers, bool movesOn)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(inputs.Length, Inputs.Count);
        if (Encoder.Forecaster is { } forecaster)
        {
            Forecast(forecaster, inputs, answers, movesOn);
            return;
        }

        Encoder.EncodeInputs(inputs, sample);
        Ensemble.Predict(sample, PredictionBound, movesOn);
        Encoder.Decode(Encoder.IsSettling ? new float[targetCount] : Ensemble.Outputs, answers);
        for (int at = 0; at < targetCount && Intervals is not null; at++)
            lastUnits[at] = Encoder.UnitOf(at);
        for (int at = 0; at < Corrections.Length; at++)
        {
            if (Encoder.OriginOf(at) is { } origin)
                answers[at] = Math.Max(Encoder.Floors[at], answers[at] + Corrections[at].Of(answers[at] - origin));
        }
    }

    private double[] AnswerAndMoveOn(ReadOnlySpan<double> inputs)
    {
        ForgetLatestErrors();
        double[] answers = new double[Outputs.Count];
        Answer(inputs, answers, movesOn: true);
        if (Encoder.Lags > 0 || Encoder.Schema.Time is not null)
            Encoder.Advance(Verdicts(answers), rescale: false);

        return answers;
    }

    /// <summary>Learns a stream's numbers. Its own answer stands in for one that cannot teach, so the others still do.</summary>
    private bool TryFollow(ReadOnlySpan<double> inputs, ReadOnlySpan<double> targets)
    {
        Span<bool> teaches = stackalloc bool[targetCount];
        bool isTame = true;
        for (int at = 0; at < targetCount; at++)
        {
            teaches[at] = Encoder.CanTeach(at, targets[at]);
            isTame &= !Encoder.IsWild(at, targets[at]);
        }

        double[]? own = teaches.Contains(false) ? Predict(inputs) : null;
        Span<double> taught = stackalloc double[targetCount];
        for (int at = 0; at < targetCount; at++)
            taught[at] = teaches[at] ? targets[at] : own![at];

        if (teaches.Contains(true) && Encoder.TryEncodeTargets(taught, EncodedTargets))
        {
            Ensemble.Learn(sample, PredictionBound);
            NoteErrors(targets, teaches);
        }
        else
        {
            Ensemble.MoveOn(sample);
        }

        Encoder.Advance(targets, rescale: true, standIns: own);
        return isTame;
    }

    private void NoteErrors(ReadOnlySpan<double> targets, ReadOnlySpan<bool> teaches)
    {
        Span<double> answers = stackalloc double[targetCount];
        Encoder.Decode(Ensemble.Outputs, answers);
        for (int at = 0; at < targetCount; at++)
        {
            if (teaches[at] && Encoder.OriginOf(at) is { } origin)
                Corrections[at].Note(answers[at] - origin, targets[at] - origin);
        }
    }
}
