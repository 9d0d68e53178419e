using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Readable;

/// <summary>
/// A stream's experts that take turns, made readable. They are fitted three times, on ever more of the stream, so that
/// the last search rows and then the holdout rows are predicted by experts that were fitted before them.
/// </summary>
internal sealed class SwitchingCandidate : Candidate
{
    private const double ShareFittedFirst = 0.75;
    private const int Fits = 3;

    // Rows after one that the networks were not taught, in which they are still finding out who is in charge.
    private const int RowsToRecover = 5;

    // Rules within this share of the networks' error are as good. Beyond the second they are worse, however noisy that is.
    private const double AsGood = 0.02;
    private const double Worse = 1.1;

    // Beside a champion without turns, they are followed up only below this share of its error.
    private const double FarBetter = 0.8;

    private readonly BentRuleProblem problem;
    private readonly int firstUnseen;

    private SwitchingCandidate(BentRuleProblem problem, Ridge ridge, Turns early, Turns ofSearchRows, Turns final)
    {
        this.problem = problem;
        firstUnseen = early.Path.Length;
        HeldOut = new float[Source.Scored.Truth.Length];
        Predict(early, first: 0, end: ofSearchRows.Path.Length);
        Predict(ofSearchRows, first: ofSearchRows.Path.Length, end: final.Path.Length);
        Losses = ofSearchRows.Losses;

        var rounding = new Rounding(problem.Data, new Units(problem.Encoder));
        Leaf Refit(Leaf leaf, int[] rows) => BentFitter.Refit(ridge, leaf, rows, Polish.PassesForClasses);
        Node[] rounded = [.. final.Experts.Zip(final.RowsOf, (expert, rows) => rounding.Round(expert, rows, Refit))];
        Model = ReadableModel.OfRaw(problem, new Fork(new MarkovGate(final.Chain), rounded));
    }

    public override ReadableModel Model { get; }

    public override double[] Losses { get; }

    public override Scores Estimate => field ??= new Estimator(Source, reference: null).Of(HeldOut);

    private Problem Source => problem.Source;

    /// <summary>Null if one expert does as well as several, or a champion without turns does nearly as well.</summary>
    /// <param name="problem">A stream's rows.</param>
    /// <param name="networks">The best of those whose experts take turns gives the first guess.</param>
    /// <param name="plan">By which the search trained them.</param>
    /// <param name="work">For trying further experts.</param>
    /// <param name="stop">Abandons it.</param>
    public static SwitchingCandidate? Of(
        BentRuleProblem problem,
        Population networks,
        TrainingPlan plan,
        long work,
        CancellationToken stop
    )
    {
        int searchRows = problem.SearchRows.Length;
        int earlyRows = (int)(ShareFittedFirst * searchRows);
        Individual? best = networks.Scored.Prepend(networks.Champion).FirstOrDefault(one => one.Genome.IsSwitching);
        int[]? guess = best is null ? null : TurnsOf(best.Genome, problem, plan, earlyRows);

        var search = new TurnSearch(problem, SeededRandom.For(plan.Seed, Purpose.FinalModel), stop);
        Turns early = search.Improve(search.Start(guess ?? new int[earlyRows]), work / Fits);
        Turns extended = search.Extend(early, searchRows);

        // Curved laws take networks long to tell apart, so those that just relearn each law may have won the search.
        bool BeatsTheChampion() =>
            extended.Experts.Length > 1
            && problem.Source.TryTrain(networks.Champion.Genome, plan) is { } fit
            && new SwitchingCandidate(problem, search.Ridge, early, extended, extended).IsFarBetterThan(
                fit.Predictions
            );
        if (!networks.IsSwitching && !BeatsTheChampion())
            return null;

        Turns ofSearchRows = search.Improve(extended, work / Fits);
        if (ofSearchRows.Experts.Length == 1)
            return null;

        Turns final = search.Improve(search.Extend(ofSearchRows, problem.Data.RowCount), work / Fits);
        return final.Experts.Length == 1
            ? null
            : new SwitchingCandidate(problem, search.Ridge, early, ofSearchRows, final);
    }

    /// <summary>Whether it does as well as networks with these predictions, on the search rows that neither had seen.</summary>
    public bool IsAsGoodAs(float[] ofNetworks)
    {
        (double[] own, double[] others) = LossesBeside(ofNetworks);
        return own.Length > 0
            && own.Sum() <= Worse * others.Sum()
            && !IsClearlyWorse(own, others, AsGood * others.Average());
    }

    /// <summary>Its predictions, and the networks' for the rows before its own.</summary>
    public float[] HeldOutAfter(float[] ofNetworks) =>
        [
            .. ofNetworks[..(problem.FirstPlace * problem.OutputCount)],
            .. HeldOut[(problem.FirstPlace * problem.OutputCount)..],
        ];

    private bool IsFarBetterThan(float[] ofNetworks)
    {
        (double[] own, double[] others) = LossesBeside(ofNetworks);
        return own.Sum() < FarBetter * others.Sum();
    }

    private (double[] Own, double[] OfNetworks) LossesBeside(float[] ofNetworks)
    {
        ScoredRows scored = Source.Scored;
        bool IsFair(int place) =>
            !Enumerable.Range(0, RowsToRecover + 1).Any(ago => scored.Untaught.Contains(scored.Rows[place] - ago));
        int[] places =
        [
            .. scored.SearchPlaces.Where(place => place >= problem.FirstPlace + firstUnseen && IsFair(place)),
        ];
        double[] LossesOf(float[] predictions)
        {
            IEnumerable<double[]> answers = places.Select(place => Scorecard.AnswersAt(Source, predictions, place));
            return
            [
                .. Scorecard
                    .Measures(Source.Encoder.Schema, scored.Raw.Keeping(places), answers)
                    .Select(row => row[Scorecard.Loss]),
            ];
        }

        return (LossesOf(HeldOut), LossesOf(ofNetworks));
    }

    /// <summary>Who was in charge of each of the first rows, in a network's best trial. Null if its training fails.</summary>
    private static int[]? TurnsOf(Genome genome, BentRuleProblem problem, TrainingPlan plan, int rows)
    {
        Problem source = problem.Source;
        if (source.TryTrain(genome, plan with { KeepsWeights = true })?.Learner is not { } trained)
            return null;

        using var network = new LaneNetwork(trained.Genome, source.Loss, trained.Seed);
        int[] members = trained.Genome.Topology.MarkovGroup!.Members;
        int[][] paths = [.. Enumerable.Range(0, Genome.Trials).Select(_ => new int[rows])];
        for (int row = 0; row < rows; row++)
        {
            source.Scored.Show(network, problem.FirstPlace + row, scored: true);
            foreach ((int trial, int[] path) in paths.Index())
                path[row] = Array.FindIndex(members, member => network.State(member, trial) > 0);
        }

        return paths[Enumerable.Range(0, Genome.Trials).OrderBy(network.TakeLoss).First()];
    }

    /// <summary>As the model would: each row before it is learned, in the units of the source's networks.</summary>
    private void Predict(Turns turns, int first, int end)
    {
        // One expert is a chain too, to which a spare can be added.
        Fork rules = turns.Experts is [var only]
            ? new Fork(new MarkovGate(turns.Chain.WithASpare()), [only, only])
            : turns.Rules;
        Genome genome = new GenomeWriter(rules, problem.InputCount, ModelBuilder.GenesOfTurns).Genome;
        Learner learner = Learner.WithChains(genome, problem.Loss, seed: 0, [((MarkovGate)rules.Gate).Chain]);
        var member = new Member(learner, 1, genome.Learning.Rate, problem.Loss);
        for (int row = first; row < end; row++)
        {
            int place = problem.FirstPlace + row;
            Span<float> outputs = HeldOut.AsSpan(place * problem.OutputCount, problem.OutputCount);
            if (Source.Scored.Starts.Contains(Source.Scored.Rows[place]))
                member.Network.Forget();

            member.TryLearn(problem.Data[row], outputs, bound: float.MaxValue);
            for (int output = 0; output < outputs.Length && !problem.Data.Classifies; output++)
            {
                Moments own = problem.Encoder.TargetScales[output];
                outputs[output] = (float)
                    Source.Scored.Units(place)[output].Standardise(own.Mean + (outputs[output] * own.Spread));
            }
        }
    }
}
