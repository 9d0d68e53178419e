using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>
/// What is learned, and how a genome is trained and scored on it. Training is a pure function of genome and plan.
/// </summary>
internal abstract class Problem(RowEncoder encoder, Loss loss)
{
    private const long LeastLayerWidth = 16;
    private const int Stretches = 8;
    private const string Diverged = "training diverged, or a sample was not a finite number";

    /// <summary>A training is cut into this many parts, which are the points of its learning curve.</summary>
    public const int Windows = 40;

    /// <summary>For a stream, as it stands after the last row.</summary>
    public RowEncoder Encoder => encoder;

    public Loss Loss => loss;

    public int InputCount => encoder.Features.Length;

    public int OutputCount { get; } = encoder.Schema.OutputCount;

    /// <summary>The inputs that come and go together.</summary>
    public InputSet[] InputSets { get; } = InputSet.AllOf(encoder);

    public long[] PlainInputs =>
        [.. InputSets.Where(set => set.Family == Family.Plain).SelectMany(set => set.Ids).Order()];

    public long[] OutputIds => [.. Enumerable.Range(InputCount, OutputCount).Select(id => (long)id)];

    public abstract SearchStrategy Strategy { get; }

    /// <summary>The rows that <see cref="Fit.Predictions"/> are made for.</summary>
    public abstract ScoredRows Scored { get; }

    /// <summary>Without <see cref="Scored"/> rows there is nothing to ensemble, estimate or explain on.</summary>
    public virtual bool HasRows => Episodes is null;

    /// <summary>Null unless it has rewards.</summary>
    public virtual IEpisodes? Episodes => null;

    /// <summary>The error that solves it and ends a search, if there is one.</summary>
    public virtual double? SolvedAt => null;

    /// <summary>What was played before the search, to learn the sizes of a control task's observations.</summary>
    public virtual EpisodeCount PlayedBeforehand => default;

    /// <summary>The few columns that matter among very many, if it has such.</summary>
    public virtual int[] ScreenedColumns => [];

    /// <summary>Of a stream with a sequence column, in the order of the file.</summary>
    public virtual IReadOnlyList<SequenceEnd> SequenceEnds => [];

    /// <summary>How many rows of the user's data it holds.</summary>
    public virtual int RowCount => 0;

    /// <summary>What an error means here, in words.</summary>
    public abstract string ErrorMeaning { get; }

    /// <summary>The length of the founders' trainings, unless the user names one.</summary>
    public abstract long FirstSteps { get; }

    /// <summary>The length to which trainings may grow as a search goes on.</summary>
    public virtual long MostSteps => FirstSteps;

    /// <summary>Those of a narrow layer over the plain inputs, for which any size limit leaves room.</summary>
    public long ParametersOfOneLayer => LeastLayerWidth * (PlainInputs.Length + OutputCount);

    /// <summary>How many trials a training has.</summary>
    public virtual int Trials => LaneNetwork.Lanes;

    public static long WindowEnd(long steps, int window) => steps * (window + 1) / Windows;

    /// <summary>How many times the network's own work a step of its training takes.</summary>
    public virtual double StepCost(Genome genome) => 1;

    /// <summary>The scored rows on which a generation's candidates are tried together; none where they are not.</summary>
    public virtual int[] PlacesCompared(TrainingPlan plan) => [];

    public abstract Fit Train(Genome genome, TrainingPlan plan);

    /// <summary>As <see cref="Train"/>, but a training that diverges, throws or is stopped gives a failed fit.</summary>
    public Fit Evaluate(Genome genome, TrainingPlan plan)
    {
        var failed = new Fit(double.PositiveInfinity, Work: 0);
        try
        {
            plan.Stop.ThrowIfCancellationRequested();
            Fit fit = Train(genome, plan);
            return double.IsFinite(fit.Error)
                ? fit
                : failed with
                {
                    Work = fit.Work,
                    Played = fit.Played,
                    Failure = Diverged,
                };
        }
        catch (Exception) when (plan.Stop.IsCancellationRequested)
        {
            // Ctrl+C ends an environment's process too, so a stop may show as any exception.
            return failed with { Failure = "it was stopped", WasStopped = true };
        }
        catch (Exception error) when (error is not (OutOfMemoryException or EnvironmentFailedException))
        {
            // A user's task or loss may throw anything.
            return failed with { Failure = $"{error.GetType().Name}: {Words.Reason(error)}" };
        }
    }

    public Fit? TryTrain(Genome genome, TrainingPlan plan) =>
        Evaluate(genome, plan) is { Failure: null } fit ? fit : null;

    /// <summary>How many of its search rows are as much evidence as one independent row.</summary>
    public virtual double DesignEffect => 1;

    /// <summary>
    /// The gain on this error that a choice can make on the search rows by luck alone: one unit of log-likelihood.
    /// </summary>
    public virtual double SelectionNoise(double error)
    {
        double unit = Loss.Kind == LossKind.SquaredError ? 2 * Math.Abs(error) : 1;
        return unit * DesignEffect / Scored.SearchPlaces.Length;
    }

    /// <summary>The error on the search rows of predictions for all the scored ones.</summary>
    public double SearchError(float[] predictions) => ErrorAt(Scored.SearchPlaces, predictions);

    /// <summary>For cross-validation on the scored rows. Unless it has folds of its own, they are stretches of its rows.</summary>
    public virtual int[] FoldOfEachPlace(long seed) =>
        [.. Scored.Rows.Select((_, place) => place * Stretches / Scored.Rows.Length)];

    /// <summary>All the samples, none held out.</summary>
    public abstract SampleFeed OpenFeed(long seed);

    /// <summary>The input and output neurons that a search's genomes share. Their ids are their positions.</summary>
    public IEnumerable<Neuron> Terminals() => Enumerable.Range(0, InputCount + OutputCount).Select(Terminal);

    public Genome Linear(LearningGenes genes)
    {
        long[] outputs = OutputIds;
        IEnumerable<Link> links = PlainInputs.SelectMany(input => outputs.Select(output => new Link(input, output)));
        return new Genome(Terminals(), links, genes);
    }

    protected double ErrorAt(int[] places, float[] predictions) =>
        loss.Mean(Scored.Gather(predictions, places), Scored.Gather(Scored.Truth, places), OutputCount);

    private Neuron Terminal(int id) => new(id, id < InputCount ? NeuronRole.Input : NeuronRole.Output);

    /// <summary>For <see cref="Fit.SinglePredictions"/>; none in a search.</summary>
    protected float[] RoomForSinglePredictions(TrainingPlan plan) =>
        plan.Stage == Stage.Search ? [] : new float[Scored.Truth.Length];

    /// <summary>Puts the network's last predictions at a place among the scored rows: the trials' mean, and one trial's if there is room.</summary>
    protected void NotePredictions(LaneNetwork network, int place, float[] means, float[] single)
    {
        network.MeanPrediction(means.AsSpan(place * OutputCount, OutputCount));
        for (int output = 0; output < OutputCount && single.Length > 0; output++)
            single[(place * OutputCount) + output] = network.Prediction(output, lane: place % network.Trials);
    }
}
