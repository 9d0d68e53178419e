using EvoExperts.Evolution;

namespace EvoExperts.Policies;

/// <summary>What a search of lines keeps beside its <see cref="Population"/>.</summary>
/// <param name="Lines">Those that may learn on.</param>
/// <param name="Elites">The few best policies, the best of each number of experts, and those that no smaller one beats. The champion is first.</param>
internal sealed record LinePopulation(LineEntry[] Lines, Contender[] Elites)
{
    /// <summary>Of the founder, from which gains are counted.</summary>
    public double FirstReturn { get; init; }

    /// <summary>That all comparisons have taken.</summary>
    public long StepsCompared { get; init; }

    /// <summary>That the trainings of each family have taken.</summary>
    public long[] StepsByFamily { get; init; } = [];

    public long StepsLearned => StepsByFamily.Sum();

    public static LinePopulation Of(Population population) =>
        StoredArrays.Decode(
            population.Lines ?? throw new InvalidDataException("the saved population has no lines"),
            reader => new LinePopulation(
                reader.ReadAll(() => LineEntry.Read(reader)),
                reader.ReadAll(() => Contender.Read(reader, population.Members))
            )
            {
                FirstReturn = reader.ReadDouble(),
                StepsCompared = reader.ReadInt64(),
                StepsByFamily = reader.ReadArray<long>(),
            }
        );

    /// <summary>With the steps of further trainings counted.</summary>
    public LinePopulation Having(IEnumerable<(int Family, long Steps)> trainings)
    {
        long[] steps = [.. StepsByFamily];
        foreach ((int family, long taken) in trainings)
            steps[family] += taken;
        return this with { StepsByFamily = steps };
    }

    /// <summary>Once some lines, or children in their places, have learned on.</summary>
    /// <param name="chosen">Those that got steps.</param>
    /// <param name="trained">What has become of each.</param>
    /// <param name="keepsParents">Whether a line stays beside its first child, so that it can have a second.</param>
    public LinePopulation After(LineEntry[] chosen, LineEntry[] trained, bool keepsParents)
    {
        List<LineEntry> lines = [.. trained, .. Lines.Except(chosen)];
        foreach ((LineEntry before, LineEntry after) in chosen.Zip(trained))
        {
            bool startsAfresh = after.Line.Steps < before.Line.Steps;
            if (before.IsCheckpoint)
                lines.Add(before with { Line = before.Line with { Genes = after.Line.Genes }, Uses = before.Uses + 1 });
            else if (startsAfresh)
                lines.Add(before);
            else if (keepsParents && before.Uses == 0 && after.Species != before.Species)
                lines.Add(before with { Uses = 1 });
        }

        foreach (LineEntry entry in trained.Where(entry => entry.IsWorthGoingBackTo))
        {
            bool IsOfItsFamily(LineEntry other) => other.IsCheckpoint && other.Family == entry.Family;
            if (lines.Exists(other => IsOfItsFamily(other) && other.Level >= entry.Level))
                continue;

            lines.RemoveAll(IsOfItsFamily);
            lines.Add(entry with { IsCheckpoint = true, Trial = 0 });
        }

        return this with
        {
            Lines = [.. lines],
        };
    }

    public byte[] Encode() =>
        StoredArrays.Encode(writer =>
        {
            writer.WriteAll(Lines, line => line.Write(writer));
            writer.WriteAll(Elites, elite => elite.Write(writer));
            writer.Write(FirstReturn);
            writer.Write(StepsCompared);
            writer.WriteArray(StepsByFamily);
        });
}
