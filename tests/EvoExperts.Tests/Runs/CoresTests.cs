namespace EvoExperts.Tests;

public class CoresTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void Together_NestedWork_KeepsItsOrderAndItsLimit(int threads)
    {
        int working = 0;
        int Square(int number)
        {
            Assert.InRange(Interlocked.Increment(ref working), 1, threads);
            Thread.Sleep(1);
            Interlocked.Decrement(ref working);
            return number * number;
        }

        int[] Rounds(int count) =>
            [.. Enumerable.Range(0, count).SelectMany(round => Cores.Map(round, threads, Square))];
        int[] Expected(int count) =>
            [.. Enumerable.Range(0, count).SelectMany(round => Enumerable.Range(0, round).Select(at => at * at))];

        Assert.Equal([Expected(12), Expected(5)], Cores.Together(threads, () => Rounds(12), () => Rounds(5)));
    }

    [Fact]
    public void Together_OneJobEnds_GivesItsCoreToTheOther()
    {
        using var meeting = new Barrier(2);
        bool[] Pair() => Cores.Map(2, threads: 2, _ => meeting.SignalAndWait(TimeSpan.FromMinutes(1)));

        Assert.Equal([true, true], Cores.Together(threads: 2, Pair, () => [])[0]);
    }

    [Fact]
    public void Together_AJobThrows_EndsWithItsException()
    {
        int[] Failing() => Cores.Map<int>(9, threads: 2, _ => throw new InvalidDataException());

        Assert.Throws<InvalidDataException>(() => Cores.Together(threads: 2, () => Cores.Map(9, 2, at => at), Failing));
    }

    [Fact]
    public void Schedule_OfARound_StartsWithTheMostWantedAndEndsWithTheShortest()
    {
        Genome genome = Studies.PaperNetworks.Control();
        FinalistJob[] jobs = [.. Enumerable.Range(1, 8).Select(steps => new FinalistJob(genome, steps, Trials: 16))];

        Assert.Equal([0, 1, 7, 6, 5, 4, 3, 2], Schedule.Of(jobs, threads: 2));
    }
}
