namespace EvoExperts.Tests;

public sealed class EnsembleArchiveTests
{
    private static readonly Problem Table = MadeUp.ProblemOf(Synthetic.Regression(100, 5, 1));

    [Fact]
    public void Choose_ACloseRelativeAndAWeakerOneThatErrsOtherwise_TakesTheWeakerFirst()
    {
        var plan = new TrainingPlan(1, 100);
        float[] truth = Table.Scored.Gather(Table.Scored.Truth, Table.PlacesCompared(plan));
        Genome genome = Table.Linear(new LearningGenes());
        (Individual, float[]) OffBy(long id, float miss) =>
            (new Individual(id, genome, miss * miss, miss * miss), Array.ConvertAll(truth, value => value + miss));
        (Individual, float[]) failed = (new Individual(3, genome, double.PositiveInfinity, double.MaxValue), []);

        long[] picked = EnsembleArchive.Choose(
            Table,
            plan,
            [OffBy(0, 0.11f), OffBy(1, -0.2f), OffBy(2, 0.1f), failed],
            size: 4,
            threads: 1
        );

        Assert.Equal([2, 1, 0], picked);
    }

    [Fact]
    public void Search_OnATable_BreedsFromItsEnsembleAndStoresIt()
    {
        EvolutionSettings settings = EvolutionSettings.Usual(Table, 1) with { Population = 16, MaxParameters = 100 };
        var evolver = new Evolver(Table, settings, new Hardware(Threads: 1));
        Population founders = evolver.Next(evolver.Start(), CancellationToken.None);
        Population stored = PopulationCodec.Decode(PopulationCodec.Encode(founders));

        Birth[] mutants =
        [
            .. evolver
                .Next(stored, CancellationToken.None)
                .Births.Where(birth => birth is { Parent: not null, Mate: null }),
        ];

        Assert.Equal(4, stored.Ensemble.Count());
        Assert.Equal(founders.EnsembleIds, stored.EnsembleIds);
        Assert.NotEmpty(mutants);
        Assert.All(mutants, birth => Assert.Contains(birth.Parent!.Id, founders.EnsembleIds));
    }
}
