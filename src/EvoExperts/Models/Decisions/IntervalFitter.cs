using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Models;

/// <summary>Learns an <see cref="IntervalModel"/> from a model's held-out predictions.</summary>
internal sealed class IntervalFitter
{
    public const int LeastRows = 20;

    private const int MostNumbers = 40;
    private const int MostLevels = 12;

    private const int Width = 24;
    private const int Epochs = 20;
    private const int MostSteps = 150_000;
    private const double Rate = 0.04;

    private readonly Problem problem;
    private readonly Model model;
    private readonly int[] places;
    private readonly RawTable rows;

    private IntervalFitter(Problem problem, Model model)
    {
        this.problem = problem;
        this.model = model;

        // A stream's last rows are most like those to come.
        int count = problem.Scored.Rows.Length;
        int first = problem.Encoder.IsStream ? Math.Max(0, count - ScoredRows.Most) : 0;
        places = [.. Enumerable.Range(first, count - first).Where(HasUnits)];
        rows = problem.Scored.Raw.Keeping(places);
    }

    private int TargetCount => rows.Targets.Length;

    /// <summary>Null for classes, and where the rows are too few.</summary>
    public static IntervalModel? Fit(Problem problem, FinalModel final, long seed, int threads)
    {
        if (problem.Encoder.Schema.Classifies)
            return null;

        var fitter = new IntervalFitter(problem, final.Model);
        return fitter.places.Length < LeastRows
            ? null
            : fitter.Fit(final, SeededRandom.Derive(seed, Purpose.Intervals), threads);
    }

    private static Genome Design(Problem sizes, long[] inputs, int width)
    {
        long firstHidden = sizes.InputCount + sizes.OutputCount;
        Neuron[] hidden =
        [
            .. Enumerable
                .Range(0, width)
                .Select(at => new Neuron(firstHidden + at, NeuronRole.Hidden, Activation.Relu)),
        ];
        long[] layer = [.. hidden.Select(neuron => neuron.Id)];
        IEnumerable<Link> Connect(long[] from, long[] to) =>
            from.SelectMany(source => to.Select(reader => new Link(source, reader)));

        var genes = new LearningGenes
        {
            Rate = Rate,
            FanInScaled = true,
            Decay = 1.0 / sizes.RowCount,
            StepLimit = 1,
        };
        return new Genome(
            [.. sizes.Terminals(), .. hidden],
            [.. Connect(inputs, [.. layer, .. sizes.OutputIds]), .. Connect(layer, sizes.OutputIds)],
            genes
        );
    }

    private static IEnumerable<Feature> FeaturesOf(Field field, int column, double[] values, bool isAnAnswer)
    {
        Feature[] all = [.. FeatureMaker.For(field, column, values, isStream: false)];

        // Ranks are level beyond the training rows, so no input can carry a size away.
        bool isRanked = all.Any(feature => feature.Family == Family.Rank);
        return all.Where(feature =>
            feature.Family == Family.Rank
            || (feature.Family == Family.Plain && !(isRanked && feature.Kind == FeatureKind.Scaled))
            || (feature.Family == Family.Fine && isAnAnswer)
        );
    }

    private bool HasUnits(int place) => problem.Scored.Raw.Forecasts?.Units.All(own => own[place].Scale > 0) != false;

    private Moments UnitAt(int place, int target) =>
        problem.Scored.Raw.Forecasts is { } forecasts ? forecasts.Units[target][place].AsMoments
        : model.Encoder.Followed is not null ? problem.Scored.Units(place)[target]
        : model.Encoder.TargetScales[target];

    private IntervalModel? Fit(FinalModel final, long seed, int threads)
    {
        (double[][] answers, TargetErrors[] errors) = InUnits(final.HeldOut);
        int[] columns = ColumnsWorthReading();
        Problem sizes = ProblemOf(columns, answers, errors);

        // Few rows may support no more than a size that follows the answer.
        long[] all = [.. Enumerable.Range(0, sizes.InputCount).Select(input => (long)input)];
        long[] ofAnswers = Array.FindAll(all, input => sizes.Encoder.Features[input].Column >= columns.Length);
        Genome[] designs = [Design(sizes, ofAnswers, width: 0), Design(sizes, all, Width)];
        var plan = new TrainingPlan(seed, Math.Min(MostSteps, (long)Epochs * rows.Rows), Stage.Final);
        if (
            Cores
                .Map(designs.Length, threads, at => sizes.TryTrain(designs[at], plan))
                .OfType<Fit>()
                .MinBy(fit => fit.Error)
            is not { } best
        )
            return null;

        Model trained = ModelAssembly.Assemble(sizes, [(best.Learner!, 1)], Member.OneTrial(best.Learner!, trial: 0));
        HashSet<int> holdout = [.. problem.Scored.Holdout];
        double[] QuantilesAt(TargetErrors own, int target) =>
            own.Quantiles(SizesOf(target, best.Predictions, sizes.Encoder.TargetScales), row =>
                holdout.Contains(places[row])
            );
        double[][] QuantilesOf(TargetErrors[] all) => [.. all.Select(QuantilesAt)];

        return new IntervalModel(trained, columns, QuantilesOf(errors), rows.Rows)
        {
            SingleQuantiles = QuantilesOf(InUnits(final.SingleHeldOut).Errors),
        };
    }

    /// <summary>The answers are laid out as [target][row].</summary>
    private (double[][] Answers, TargetErrors[] Errors) InUnits(float[] predictions)
    {
        double[][] own = Array.ConvertAll(places, place => Scorecard.AnswersAt(problem, predictions, place));
        double[][] truth = rows.Observed.Targets;
        double[][] Each(Func<Moments, int, int, double> value) =>
            [
                .. Enumerable
                    .Range(0, TargetCount)
                    .Select(target =>
                        places.Select((place, row) => value(UnitAt(place, target), row, target)).ToArray()
                    ),
            ];

        double[][] answers = Each((unit, row, target) => unit.Standardise(own[row][target]));
        double[][] errors = Each((unit, row, target) => (truth[target][row] - own[row][target]) / unit.Spread);
        return (answers, [.. errors.Zip(truth, (misses, values) => new TargetErrors(misses, values))]);
    }

    private int[] ColumnsWorthReading()
    {
        Schema schema = problem.Encoder.Schema;
        HashSet<int> weak = [.. Screening.Weakest(schema, problem.Scored.Raw, places, MostNumbers)];
        bool MovesOn(int column) =>
            problem.Encoder.IsStream && (column == schema.Time?.Input || TimeGuesser.IsDate(schema.Inputs[column]));
        return
        [
            .. Enumerable
                .Range(0, schema.Inputs.Length)
                .Where(column =>
                    !weak.Contains(column) && !MovesOn(column) && schema.Inputs[column].Levels.Length <= MostLevels
                ),
        ];
    }

    private Problem ProblemOf(int[] columns, double[][] answers, TargetErrors[] errors)
    {
        Field[] targets = problem.Encoder.Schema.Targets;
        Field[] inputs =
        [
            .. problem.Encoder.Schema.Inputs.At(columns),
            .. targets.Select(target => Field.Numeric($"{target.Name}[answer]")),
        ];
        Field[] sides =
        [
            .. targets.SelectMany(target =>
                (Field[])[Field.Numeric($"{target.Name}[above]"), Field.Numeric($"{target.Name}[below]")]
            ),
        ];

        // The networks work in the usual size of an error. The encoder takes its logarithm off a target, and adds it to an output.
        static double[] Side(TargetErrors own, int sign) =>
            [.. own.ToOneSide(sign).Select(error => error + PortableMath.Log(own.Usual))];
        double[][] bothSides = [.. errors.SelectMany(own => (double[][])[Side(own, 1), Side(own, -1)])];
        Moments[] centres =
        [
            .. errors.SelectMany(own => Enumerable.Repeat(new Moments(1, PortableMath.Log(own.Usual), 1), 2)),
        ];

        var table = new RawTable([.. rows.Inputs.At(columns), .. answers], bothSides, rows.Rows)
        {
            Groups = rows.Groups,
        };
        Feature[] features =
        [
            .. inputs.SelectMany(
                (field, at) => FeaturesOf(field, at, table.Inputs[at], isAnAnswer: at >= columns.Length)
            ),
        ];
        Moments[] scales = [.. features.Select(feature => FeatureMaker.RobustMoments(table.Inputs[feature.Column]))];
        var encoder = new RowEncoder(
            new Schema(inputs, sides, FileColumns: [], ByPosition: false),
            features,
            scales,
            centres
        );
        return DataProblems.Create(encoder, table, new SizeLoss(), TableRows.With(holdout: [], rows.Rows));
    }

    private (double Above, double Below)[] SizesOf(int target, float[] logarithms, Moments[] centres)
    {
        double SizeAt(int row, int sign)
        {
            int side = IntervalModel.OutputFor(target, sign);
            return IntervalModel.SizeOf(centres[side].Mean + logarithms[(row * 2 * TargetCount) + side]);
        }

        return [.. Enumerable.Range(0, rows.Rows).Select(row => (SizeAt(row, 1), SizeAt(row, -1)))];
    }
}
