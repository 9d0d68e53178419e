namespace EvoExperts.Tests;

public sealed class OutlookTests
{
    [Fact]
    public void Of_ASearchThatStillGains_SaysHowMuchSinceAThirdOfItsSteps()
    {
        // Trainings grow by one each generation, so a third of all steps is done in generation 18 of 30.
        string? outlook = Outlook.Of(History(30, generation => generation < 24 ? 1 : 0.75));

        Assert.StartsWith("The fitness has gained 25% since generation 18,", outlook);
    }

    [Fact]
    public void Of_GainsOnlyAtFirst_SaysThatTheRowsGiveNoMore() =>
        Assert.Contains(
            "reached what these rows can give",
            Outlook.Of(History(30, generation => generation < 5 ? 1 : 0.1))
        );

    [Fact]
    public void Of_AYoungSearch_SaysNothing() => Assert.Null(Outlook.Of(History(5, _ => 1)));

    private static GenerationRecord[] History(int generations, Func<int, double> fitnessOf) =>
        [
            .. Enumerable
                .Range(0, generations + 1)
                .Select(number => new GenerationRecord(
                    number,
                    "",
                    0,
                    fitnessOf(number),
                    0,
                    0,
                    0,
                    0,
                    0,
                    10 * number,
                    0,
                    0
                )
                {
                    Setup = new EvaluationSetup(number, number),
                }),
        ];
}
