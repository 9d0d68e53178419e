namespace EvoExperts.Tests;

public sealed class FinalsTests
{
    private static readonly Problem Table = MadeUp.ProblemOf(Synthetic.Regression(200, 5, 1));
    private static readonly TrainingPlan SearchPlan = new(1, 400);
    private static readonly Genome Linear = Table.Linear(new LearningGenes { FanInScaled = true });

    [Fact]
    public void EnsembleSelection_TwoErrorsThatCancel_WeighsThemEvenlyAndSkipsTheRest()
    {
        TrainedFinalist[] finalists = [Off(3, 3), Off(1, 9), Off(-1, 9), Off(2, 0)];

        EnsembleSelection ensemble = EnsembleSelection.Choose(Table, finalists, picks: 12, threads: 1);

        Assert.Equal([(finalists[1], 0.5), (finalists[2], 0.5)], ensemble.Parts);
        Assert.Equal(0, ensemble.Error, 10);
    }

    [Fact]
    public void EnsembleSelection_EntriesThatOnlyLuckTellsApart_TakesThemAll()
    {
        TrainedFinalist[] finalists = [.. Enumerable.Range(0, 6).Select(rank => Off(1 + (0.0001f * rank), 0))];

        Assert.Equal(6, EnsembleSelection.Choose(Table, finalists, picks: 6, threads: 1).Parts.Length);
    }

    [Fact]
    public void Build_AFinalistDiverges_SaysSo()
    {
        FinalModel final = Build(
            new WorkBudget(Finals.QuickWork),
            Linear,
            Linear.With(new LearningGenes { Rate = 50 })
        );

        Assert.StartsWith(
            "1 training of finalists failed and had to be left out. The last: training diverged",
            Assert.Single(final.Notices),
            StringComparison.Ordinal
        );
        Assert.False(final.IsCutShort);
    }

    [Fact]
    public void Build_NoRoomForTheRefit_SaysSo()
    {
        FinalModel final = Build(new RecordedBudget("1"), Linear);

        Assert.Contains("not trained again on all rows", Assert.Single(final.Notices), StringComparison.Ordinal);
        Assert.True(final.IsCutShort);
    }

    [Fact]
    public void Halving_InheritedWeights_KeepTheFoldsTheyLearnedOn()
    {
        // A wide network learns noise by heart, so any other folds would show it rows that it knows.
        Problem noise = MadeUp.ProblemOf(
            MadeUp.Csv(string.Join(',', Enumerable.Range(0, 41).Select(at => $"c{at}")), 60, 1, random =>
                [.. Enumerable.Range(0, 41).Select(_ => random.NextNormal())]
            )
        );
        Genome wide = noise.Linear(new LearningGenes { FanInScaled = true, Rate = 0.01 });
        Fit learned = noise.Train(wide, new TrainingPlan(1, 8000) { KeepsWeights = true });
        Genome heir = learned.Learner!.Genome.With(wide.Learning with { Rate = 0 });

        var trainer = new FinalTrainer(
            noise,
            SearchPlan,
            new WorkBudget(Finals.QuickWork),
            new Hardware(1),
            CancellationToken.None
        );
        TrainedFinalist trained = trainer.Train(
            new TrainingRequest([new FinalistJob(heir, 40, 16)], Share: 1),
            Stage.Final
        )[0]!;

        Assert.Equal(learned.Error, trained.Fit.Error);
        Assert.InRange(noise.Train(heir, new TrainingPlan(2, 40)).Error, 0, learned.Error / 2);
    }

    [Fact]
    public void Refit_HoldoutRow_IsPredictedOnlyByLanesThatNeverLearnIt()
    {
        int[] holdoutRows = [3, 5, 8, 13, 21];
        Folds folds = Folds.HoldingOutOnly(holdoutRows, rows: 30, lanes: 16, seed: 1);

        foreach (int row in Enumerable.Range(0, 30))
        {
            float[] learns = folds.Masks.Patterns.AsSpan(16 * folds.Masks.PatternOfRow[row], 16).ToArray();
            Assert.Equal(holdoutRows.Contains(row) ? 12 : 16, learns.Sum());
            Assert.Contains(row, folds.Order);
            if (holdoutRows.Contains(row))
                Assert.All(folds.LanesPredicting(row), lane => Assert.Equal(0, learns[lane]));
        }
    }

    [Fact]
    public void Build_LargeTableHalvedOnEightLanes_GivesAModelThatPredictsWithoutARefit()
    {
        Problem large = MadeUp.ProblemOf(
            MadeUp.Csv("x,y", 2600, 1, random => random.NextNormal() is var x ? [x, 2 * x] : [])
        );
        Genome genome = large.Linear(
            new LearningGenes
            {
                FanInScaled = true,
                Adaptive = true,
                Rate = 0.05,
            }
        );

        Model model = new Finals(large, SearchPlan, new RecordedBudget("1"), new Hardware(1), CancellationToken.None)
            .Build([genome])
            .Model;

        Assert.Equal(8, large.Trials);
        Assert.Equal(2, model.Predict(1)[0], 0.05);
    }

    private static FinalModel Build(ITrainingBudget budget, params Genome[] finalists) =>
        new Finals(Table, SearchPlan, budget, new Hardware(1), CancellationToken.None).Build(finalists);

    /// <summary>An entry that is off by so much on the search rows, and by so much on the holdout ones.</summary>
    private static TrainedFinalist Off(float onSearchRows, float onHoldout)
    {
        float[] predictions =
        [
            .. Table.Scored.Truth.Select(
                (truth, place) => truth + (Table.Scored.Holdout.Contains(place) ? onHoldout : onSearchRows)
            ),
        ];
        return new TrainedFinalist(new FinalistJob(Linear, 1, 16), new Fit(0, 0) { Predictions = predictions });
    }
}
