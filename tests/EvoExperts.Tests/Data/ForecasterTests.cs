using CsCheck;

namespace EvoExperts.Tests;

/// <summary>How seasons are found, and what a forecast may know.</summary>
public sealed class ForecasterTests
{
    [Theory]
    [InlineData(12, 0, 96)]
    [InlineData(7, 0, 200)]
    [InlineData(4, 0, 60)]
    [InlineData(24, 168, 1500)]
    public void Seasons_OnATrendAndAWalk_AreFound(int season, int longSeason, int rows)
    {
        var random = new SeededRandom(1);
        double[] shape = [.. Enumerable.Range(0, season).Select(_ => 6 * random.NextNormal())];
        double[] walk = Walk(random, rows);
        double Weekend(int row) => longSeason > 0 && row % longSeason >= 5 * season ? -5 : 0;

        double Value(int row) => (0.3 * row) + (0.3 * walk[row]) + shape[row % season] + Weekend(row);

        Assert.Equal(
            new Seasons(season, longSeason),
            Seasons.Of([
                [.. Enumerable.Range(0, rows).Select(Value)],
            ])
        );
    }

    [Theory]
    [InlineData(100)]
    [InlineData(1000)]
    public void Seasons_OfNoiseOrAWalk_AreSeldomFound(int rows)
    {
        var random = new SeededRandom(1);
        double[] Noise() => [.. Enumerable.Range(0, rows).Select(_ => random.NextNormal())];

        int found = Enumerable
            .Range(0, 40)
            .Count(at => Seasons.Of([at % 2 == 0 ? Noise() : Walk(random, rows)]).Short > 1);

        Assert.InRange(found, 0, 3);
    }

    [Fact]
    public void Example_KnowsNoTargetWithinItsStep_AndIsTheSameAfterASave() =>
        Property.Holds(
            Gen.Select(Gen.Int[1, 40], Gen.Int[1, 9], Gen.Int[0, 4], Gen.Int[1, 900], Gen.Int),
            times: 60,
            drawn =>
            {
                (int steps, int season, int seasons, int rows, int seed) = drawn;
                var random = new SeededRandom(seed);
                int step = 1 + random.Next(steps);
                var schema = new Schema([Field.Numeric("x")], [Field.Numeric("y")], [], ByPosition: false);
                var horizon = new Horizon(schema, steps, new Seasons(season, seasons * season), Lags: 5)
                {
                    Floors = [double.NegativeInfinity],
                    UsualLevels = [0],
                };
                (Forecaster told, Forecaster misled) = (new(horizon), new(horizon));
                foreach ((int row, double value) in Walk(random, rows).Index())
                {
                    told.Add([row], [value], areKnown: true);
                    misled.Add([row], [row > rows - step ? 1e6 : value], areKnown: true);
                }

                Example example = told.ExampleFor([rows], step);
                Assert.Equal(told.SchemaOfExamples().Inputs.Length, example.Inputs.Length);
                foreach (
                    Example other in (Example[])[misled.ExampleFor([rows], step), told.Copy().ExampleFor([rows], step)]
                )
                {
                    Assert.Equal(example.Inputs, other.Inputs);
                    Assert.Equal(example.Units, other.Units);
                }
            }
        );

    private static double[] Walk(SeededRandom random, int rows)
    {
        double level = 0;
        return [.. Enumerable.Range(0, rows).Select(_ => level += random.NextNormal())];
    }
}
