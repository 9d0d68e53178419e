using CsCheck;

namespace EvoExperts.Tests;

public sealed class EncodingTests
{
    [Fact]
    public void Waves_AreOfferedOnlyWhereTheTargetKeepsRisingAndFalling()
    {
        static double[] Row(SeededRandom random)
        {
            double[] x = [random.NextDouble(), random.NextDouble(), random.NextDouble()];
            return [.. x, Math.Sin(150 * x[0]) + (8 * Math.Abs(x[1] - 0.5)) + (0.3 * random.NextNormal())];
        }

        Feature[] features = MadeUp.ProblemOf(MadeUp.Csv("rough,bent,idle,y", 3000, 1, Row)).Encoder.Features;

        Assert.Equal(
            [0],
            features.Where(feature => feature.Family == Family.Waves).Select(wave => wave.Column).Distinct()
        );
    }

    [Fact]
    public void Log_LongTailedColumn_TurnsEqualRatiosIntoEqualSteps()
    {
        string csv = MadeUp.Csv("tail,even,y", 500, 1, random =>
            [Math.Exp(1.5 * random.NextNormal()), random.NextDouble(), random.NextNormal()]
        );

        Feature log = Assert.Single(MadeUp.ProblemOf(csv).Encoder.Features, feature => feature.Family == Family.Log);

        double At(double value) => log.Apply([value, 0], default);
        Assert.Equal("tail log", log.Name);
        Assert.Equal(At(4) - At(1), At(16) - At(4), 0.03);
    }

    [Fact]
    public void Curves_AnyColumn_HaveRisingKnotsAndFiniteHeights()
    {
        Gen<double> value = Gen.OneOf(
            Gen.Long.Select(BitConverter.Int64BitsToDouble),
            Gen.Int[0, 9].Select(whole => whole * 1e-310),
            Gen.Int[-1, 2].Select(whole => (double)whole)
        );
        Property.Holds(value.Array[1, 60], 300, values =>
        {
            var field = Field.Numeric("x");
            var features = FeatureMaker
                .For(field, 0, values, isStream: false)
                .Concat(FeatureMaker.RankWavesOf(field, 0, values));
            Assert.All(features, feature =>
            {
                Assert.Equal(feature.Knots.Distinct().Order(), feature.Knots);
                Assert.All(feature.Knots.Concat(feature.Heights), number => Assert.True(double.IsFinite(number)));
            });
        });
    }

    [Fact]
    public void Rescale_AColumnWithGaps_KeepsItsMarkForMissingValues()
    {
        Problem problem = MadeUp.ProblemOf(Synthetic.Mixed(200, 1));
        IEnumerable<InputSet> rain = problem.InputSets.Where(set => set.Column == 0);

        IEnumerable<string> names = InputSet
            .OnScale(rain, Family.Range)
            .Select(id => problem.Encoder.Features[id].Name);

        Assert.Equal(["rain range", "rain missing"], names);
    }
}
