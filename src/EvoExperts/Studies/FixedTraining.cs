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
        Column[] targets = targetList is null ? [.. table.Columns.TakeLast(genome.Topology.Outputs.Length)] : table.Resolve(targetList, "--target"), inputs = [.. table.Columns.Except(targets)];
        if (inputs.Length != genome.Topology.Inputs.Length || targets.Length != genome.Topology.Outputs.Length || table.Rows == 0)
        {
            throw table.Error($"it has {Words.Count(table.Rows, "row")} of {Words.Count(inputs.Length, "input")} and {Words.Count(targets.Length, "target")}, "
                + $"but the genome has {Words.Count(genome.Topology.Inputs.Length, "input")} and {Words.Count(genome.Topology.Outputs.Length, "output")}.");
        }

        double[][] columns = [.. inputs.Concat(targets).Select(column => column.Map(text =>
            column.NumberOf(text) is { } number && !double.IsNaN(number) ? number : throw table.Error(column, text, "is not a number, and --raw takes numbers only.")))];
        return [.. Enumerable.Range(0, table.Rows).SelectMany(row => columns.Select(column => (float)column[row]))];
    }

    /// <summary>Without all that goes beyond the paper's model.</summary>
    public static Genome Plain(Genome genome) => genome.With(genome.Learning with { Adaptive = false, Decay = 0, Sparsity = 0, InputNoise = 0, ErrorClip = 0 });

    /// <summary>The mean curve of all trials, and the first trial's trained network.</summary>
    public (List<CurvePoint> Curve, Genome Trained) Run(Genome genome, Problem problem)
    {
        if (genome.Topology.Inputs.Length == problem.InputCount && genome.Topology.Outputs.Length == problem.OutputCount && problem.MatchInputs(genome).Index().All(input => input.Index == input.Item))
            return Run(genome, problem.Loss, problem.OpenFeed);

        // The adopted genome lists hidden neurons by id, so its weights are put back by identity.
        (Genome adopted, Dictionary<long, long> ids) = problem.AdoptWithIds(genome);
        (List<CurvePoint> curve, Genome trained) = Run(adopted, problem.Loss, problem.OpenFeed);
        Dictionary<(long, long), double?> weights = trained.Parameters().ToDictionary(link => (link.From, link.To), link => link.Weight);
        Link[] parameters = [.. genome.Parameters()];
        return (curve, genome.WithParameters(at => weights[(ids[parameters[at].From], ids[parameters[at].To])]));
    }

    public (List<CurvePoint> Curve, Genome Trained) Run(Genome genome, Loss loss, Func<long, SampleFeed> openFeed)
    {
        (List<CurvePoint> Curve, int Trials, Genome? Trained)[] batches = Cores.Map((Trials + Lanes - 1) / Lanes, Threads, batch =>
        {
            long seed = SeededRandom.Derive(Seed, Purpose.Trials, batch);
            using var network = new LaneNetwork(genome, loss, seed, VectorBits, Math.Min(Lanes, Trials - (batch * Lanes)));
            return (openFeed(seed).Follow(network, Steps, Problem.Windows, CancellationToken.None), network.Trials, batch == 0 ? network.Snapshot().Trial(0) : null);
        });
        return ([.. batches[0].Curve.Select((point, at) => point with { Error = batches.Sum(batch => batch.Curve[at].Error * batch.Trials) / Trials })], batches[0].Trained!);
    }
}
