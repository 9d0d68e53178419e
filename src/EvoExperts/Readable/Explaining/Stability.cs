using EvoExperts.Evolution;

namespace EvoExperts.Readable;

/// <summary>
/// How well regimes recur in other samples of the rows, as a mean adjusted Rand index. Each sample gets a short search of
/// its own, which starts without gates. Where that finds gates that pay and do about as well, theirs is the sample's
/// cut. Where it does not, the cut is the known one, with its thresholds moved to suit the sample.
/// </summary>
internal sealed class Stability(BentRuleProblem problem, Evolver evolver, Population population)
{
    private const int Samples = 4;
    private const int MostRowsOfASample = 2000;
    private const int ChildrenOfASample = 8;

    // Each sample's search gets a share of the work that the rules have had. Beyond a fraction of a second that share is
    // smaller, and it ends at a few seconds.
    private const double ShareOfLittleWork = 0.2;
    private const double LittleWork = 300_000_000;
    private const double ShareOfMuchWork = 0.02;
    private const double MostWork = 5_000_000_000;

    // A short search is somewhat behind a long one. One that is further behind than this has missed the regimes.
    private const double AboutAsFit = 1.25;

    // One expert has no regimes to recur. It is upset only by several that are clearly fitter.
    private const double ClearlyFitter = 0.95;

    private long WorkOfASample =>
        (long)
            Math.Min(
                ShareOfLittleWork * population.Work,
                Math.Min(MostWork, LittleWork + (ShareOfMuchWork * population.Work))
            );

    /// <summary>The explanation as it is, if the searches are stopped.</summary>
    public Explanation AddTo(Explanation explanation, CancellationToken stop)
    {
        try
        {
            double[][] agreements = Cores.Map(Samples, evolver.Hardware.Threads, sample =>
                Agreements(explanation, sample, stop)
            );
            double MeanAt(int at) => Math.Clamp(agreements.Average(ofSample => ofSample[at]), 0, 1);
            return explanation with
            {
                Stability = explanation
                    .Candidates.Index()
                    .ToDictionary(one => one.Item.Experts, one => MeanAt(one.Index)),
            };
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return explanation;
        }
    }

    private double[] Agreements(Explanation explanation, int sample, CancellationToken stop)
    {
        SeededRandom random = SeededRandom.For(evolver.Settings.Seed, Purpose.Stability, sample);
        int count = Math.Min(MostRowsOfASample, (problem.SearchRows.Length + 1) / 2);
        BentRuleProblem half = problem.On([.. random.Sample(problem.SearchRows, count).Order()]);
        EvolutionSettings settings = evolver.Settings with
        {
            Seed = (long)random.NextBits(),
            Population = ChildrenOfASample,
        };
        var space = new BentRuleSpace(half, settings)
        {
            Seeds = [.. population.Scored.Where(member => ExpertsOf(member) == 1).Take(1)],
        };
        var search = new Evolver(half, settings, evolver.Hardware with { Threads = 1 }) { Space = space };
        Population rivals = search.Until(WorkOfASample, last: null, stop);

        double withoutGates = rivals.Scored.FirstOrDefault(one => ExpertsOf(one) == 1)?.Fitness
            ?? double.PositiveInfinity;

        double AgreementOf(BentRuleCandidate known)
        {
            Individual member = known.Member;
            Genomes.Genome adopted = space.Adopt(member, random).Genome;
            double fitness = half.Penalty.Fitness(half.Train(adopted, search.Plan).Error, adopted);
            Individual? rival =
                known.Experts == 1
                    ? rivals.Scored.FirstOrDefault(one => one.Fitness < ClearlyFitter * fitness)
                    : rivals
                        .Scored.Where(one =>
                            ExpertsOf(one) > 1 && one.Fitness < Math.Clamp(withoutGates, fitness, AboutAsFit * fitness)
                        )
                        .MinBy(one => Math.Abs(ExpertsOf(one) - known.Experts));

            Node cut = rival is null
                ? Polish.WithBestThresholds(half.Data, half.RulesOf(adopted), half.SearchRows, half.LeastRows)
                : half.RulesOf(rival.Genome);
            return RandIndex.Adjusted(
                known.Model.ExpertOfRow,
                Array.ConvertAll(problem.Scored.Rows, row => cut.LeafFor(problem.Data[row]))
            );
        }

        return [.. explanation.Candidates.Cast<BentRuleCandidate>().Select(AgreementOf)];
    }

    private static int ExpertsOf(Individual member) => RuleSpace.ExpertCount(member.Genome);
}
