using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Evolution;

/// <summary>
/// Fails the candidates that have too few live experts once they are trained. An expert is live if its member gates
/// something, and leads its group on some of the rows.
/// </summary>
internal sealed class LiveExperts(IEvaluator evaluator, Problem problem, int least) : IEvaluator
{
    private const int RowsWatched = 512;

    // Of the rows that an even share would give it.
    private const double LeastShare = 0.05;

    /// <summary>How many experts its largest group has, whether or not they ever lead.</summary>
    public static int Possible(Genome genome) =>
        GatingMembers(genome.Topology).Select(members => members.Length).DefaultIfEmpty().Max();

    /// <summary>For each trial of a trained genome, the most live experts that one of its groups has.</summary>
    public static int[] ByTrial(Problem problem, Genome trained)
    {
        Topology topology = trained.Topology;
        int[,] leads = new int[Genome.Trials, topology.Neurons.Length];
        int[] places = trained.HasMemory
            ? ScoredRows.Spread(0, problem.Scored.SearchPlaces.Length)
            : ScoredRows.SpreadOver(problem.Scored.SearchPlaces, RowsWatched);

        using var network = new LaneNetwork(trained, problem.Loss, seed: 0);
        foreach (int place in places)
        {
            problem.Scored.Show(network, place);
            foreach (Group group in topology.Groups)
            {
                for (int trial = 0; trial < Genome.Trials; trial++)
                    leads[trial, group.Members.MaxBy(member => network.State(member, trial))]++;
            }
        }

        int[][] groups = [.. GatingMembers(topology)];
        int LiveIn(int[] members, int trial) =>
            members.Count(member => leads[trial, member] * members.Length > LeastShare * places.Length);
        return
        [
            .. Enumerable
                .Range(0, Genome.Trials)
                .Select(trial => groups.Select(members => LiveIn(members, trial)).DefaultIfEmpty().Max()),
        ];
    }

    public Fit[] Evaluate(IReadOnlyList<TrainingJob> jobs)
    {
        Fit[] fits = evaluator.Evaluate([
            .. jobs.Select(job => job with { Plan = job.Plan with { KeepsWeights = true } }),
        ]);
        return [.. jobs.Zip(fits, Judged)];
    }

    private static IEnumerable<int[]> GatingMembers(Topology topology)
    {
        HashSet<int> gating = [.. topology.Order.SelectMany(neuron => topology.Gates[neuron])];
        return topology.Groups.Select(group => group.Members.Where(gating.Contains).ToArray());
    }

    private Fit Judged(TrainingJob job, Fit fit)
    {
        if (fit.TrainedWeights is not { } weights || !double.IsFinite(fit.Error))
            return fit;

        int trials = ByTrial(problem, job.Genome.WithTrialWeights(weights)).Count(live => live >= least);
        return 2 * trials > Genome.Trials
            ? fit with
            {
                TrainedWeights = job.Plan.KeepsWeights ? weights : null,
            }
            : new Fit(double.PositiveInfinity, fit.Work)
            {
                Failure = $"training left it fewer than {least} live experts",
            };
    }
}
