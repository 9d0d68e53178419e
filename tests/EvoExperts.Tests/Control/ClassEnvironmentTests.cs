using static EvoExperts.Tests.Commands;

namespace EvoExperts.Tests;

public sealed class ClassEnvironmentTests : IDisposable
{
    private readonly Scratch folder = new();

    private SearchOptions Small =>
        new()
        {
            Population = 4,
            Generations = 1,
            Steps = 4000,
            MaxParameters = 10,
            FinalRounds = "2",
            Out = folder["run"],
        };

    [Fact]
    public void Search_AwkwardUnits_SteersHomeAndCountsItsSteps()
    {
        Model policy = Search.Run(Small with { CustomEnvironment = () => new Homing() }).Model;
        string plugin = typeof(Homing).Assembly.Location;

        JObject replayed = Json("replay", folder["run"], "--plugin", plugin, "--episodes", "50");
        JObject counts = Json("inspect", folder["run"]);

        Assert.Equal(-1, policy.Predict(Homing.Home + 3000)[0]);
        Assert.True((bool)replayed["exact"]!);
        Assert.InRange((double)replayed["meanReturn"]!, -4, 0);
        Assert.Equal(Homing.Length * (long)counts["episodes"]!, (long)counts["environmentSteps"]!);
        AssertRefused("--plugin", "replay", folder["run"]);
    }

    [Theory]
    [InlineData(float.NaN, "Homing gave the reward NaN")]
    [InlineData(null, "Homing threw InvalidOperationException in Step")]
    public void Search_AnEnvironmentThatFails_SaysHow(float? bonus, string cause)
    {
        SearchOptions options = Small with { CustomEnvironment = () => new Homing { Bonus = bonus } };

        Reading.AssertSays(Assert.ThrowsAny<IOException>(() => Search.Run(options)).Message, cause);
    }

    [Fact]
    public void Search_OneInstanceForAllLanes_IsRefused()
    {
        var shared = new Homing();
        SearchOptions options = Small with { CustomEnvironment = () => shared };

        Reading.AssertSays(Assert.Throws<InputException>(() => Search.Run(options)).Message, "a new instance");
    }

    public void Dispose() => folder.Dispose();

    /// <summary>A point is steered to 0. Its gauge is offset and in thousands, and doing nothing earns -40.</summary>
    public sealed class Homing : IEnvironment
    {
        public const int Length = 20;
        public const float Home = 70_000;

        private float place;

        public int ObservationCount => 1;

        public int MaxSteps => Length;

        public IReadOnlyList<(float Low, float High)> Bounds => [(-1, 1)];

        public float? Bonus { get; init; } = 0;

        public void Reset(SeededRandom random, Span<float> observation)
        {
            place = (float)((8 * random.NextDouble()) - 4);
            observation[0] = Home + (1000 * place);
        }

        public (float Reward, bool Ended) Step(ReadOnlySpan<float> action, Span<float> observation)
        {
            place += action[0];
            observation[0] = Home + (1000 * place);
            return (Bonus!.Value - Math.Abs(place), false);
        }
    }
}
