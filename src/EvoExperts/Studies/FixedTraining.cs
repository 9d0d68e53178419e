using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Studies;

/// <summary>Trials of one given genome at a constant rate: the train command.</summary>
internal sealed record FixedTraining(long Steps, int Trials, long Seed, int Threads, int VectorBits)
{
    private const int Lanes = LaneNetwork.Lanes;

    /// <summary>The rows as they are: every column but the targets is an input, and nothing is scaled.</summary>
    public static float[] RawSamples(Genome genome, Table table, string? targetList)
    {
        Column[] targets = targetList is null
            ? [.. table.Columns.TakeLast(genome.Topology.Outputs.Length)]
            : table.Resolve(targetList, "--target");
        Column[] inputs = [.. table.Columns.Except(targets)];
        CheckShape(genome.Topology, table, inputs.Length, targets.Length);

        double[][] columns = [.. inputs.Concat(targets).Select(column => Numbers(table, column))];
        float[] samples = new float[table.Rows * columns.Length];
        for (int row = 0; row < table.Rows; row++)
        {
            for (int column = 0; column < columns.Length; column++)
                samples[(row * columns.Length) + column] = (float)columns[column][row];
        }

        return samples;
    }

    /// <summary>Without all that goes beyond the paper's model.</summary>
    public static Genome Plain(Genome genome)
    {
        LearningGenes plain = genome.Learning with
        {
            Adaptive = false,
            Bundled = false,
            Decay = 0,
            Sparsity = 0,
            InputNoise = 0,
            ErrorClip = 0,
        };
        return genome.With(plain);
    }

    /// <summary>The mean curve of all trials, and the first trial's trained network.</summary>
    public (List<CurvePoint> Curve, Genome Trained) Run(Genome genome, Problem problem)
    {
        problem.RefuseIdleMemory(genome);
        if (FitsAsItIs(genome, problem))
            return Run(genome, problem.Loss, problem.OpenFeed);

        (Genome adopted, Dictionary<long, long> ids) = problem.AdoptWithIds(genome);
        (List<CurvePoint> curve, Genome trained) = Run(adopted, problem.Loss, problem.OpenFeed);
        return (curve, WithWeightsOf(trained, genome, ids));
    }

    public (List<CurvePoint> Curve, Genome Trained) Run(Genome genome, Loss loss, Func<long, SampleFeed> openFeed)
    {
        int batchCount = (Trials + Lanes - 1) / Lanes;
        BatchResult[] batches = Cores.Map(batchCount, Threads, batch => RunBatch(genome, loss, openFeed, batch));
        return (MeanCurve(batches), batches[0].Trained!);
    }

    private static void CheckShape(Topology topology, Table table, int inputs, int targets)
    {
        bool hasSameShape = inputs == topology.Inputs.Length && targets == topology.Outputs.Length;
        if (hasSameShape && table.Rows > 0)
            return;

        string rows = Words.Count(table.Rows, "row");
        string tableInputs = Words.Count(inputs, "input");
        string tableTargets = Words.Count(targets, "target");
        string genomeInputs = Words.Count(topology.Inputs.Length, "input");
        string genomeOutputs = Words.Count(topology.Outputs.Length, "output");
        throw table.Error(
            $"it has {rows} of {tableInputs} and {tableTargets}, "
                + $"but the genome has {genomeInputs} and {genomeOutputs}."
        );
    }

    private static double[] Numbers(Table table, Column column) =>
        column.Map(text =>
        {
            if (column.NumberOf(text) is { } number && !double.IsNaN(number))
                return number;
            throw table.Error(column, text, "is not a number, and --raw takes numbers only.");
        });

    private static bool FitsAsItIs(Genome genome, Problem problem)
    {
        Topology topology = genome.Topology;
        if (topology.Inputs.Length != problem.InputCount || topology.Outputs.Length != problem.OutputCount)
            return false;

        long[] matches = problem.MatchInputs(genome);
        return matches.Index().All(input => input.Index == input.Item);
    }

    // The adopted genome lists hidden neurons by id, so its weights are put back by identity.
    private static Genome WithWeightsOf(Genome trained, Genome original, Dictionary<long, long> adoptedIds)
    {
        var weights = trained.Parameters().ToDictionary(link => link.Key, link => link.Weight);
        Link[] parameters = [.. original.Parameters()];
        return original.WithParameters(at =>
        {
            long from = adoptedIds[parameters[at].From];
            long to = adoptedIds[parameters[at].To];
            return weights[parameters[at].Key with { From = from, To = to }];
        });
    }

    private BatchResult RunBatch(Genome genome, Loss loss, Func<long, SampleFeed> openFeed, int batch)
    {
        long seed = SeededRandom.Derive(Seed, Purpose.Trials, batch);
        int trials = Math.Min(Lanes, Trials - (batch * Lanes));
        using var network = new LaneNetwork(genome, loss, seed, VectorBits, trials);

        List<CurvePoint> curve = openFeed(seed).Follow(network, Steps, Problem.Windows, CancellationToken.None);
        Genome? trained = batch == 0 ? network.Snapshot().Trial(0) : null;
        return new BatchResult(curve, network.Trials, trained);
    }

    private List<CurvePoint> MeanCurve(BatchResult[] batches)
    {
        double TotalAt(int at) => batches.Sum(batch => batch.Curve[at].Error * batch.Trials);

        return [.. batches[0].Curve.Select((point, at) => point with { Error = TotalAt(at) / Trials })];
    }

    /// <summary>The trials that shared one network's lanes. Only the first batch keeps a trained genome.</summary>
    private sealed record BatchResult(List<CurvePoint> Curve, int Trials, Genome? Trained);
}
