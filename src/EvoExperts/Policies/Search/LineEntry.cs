namespace EvoExperts.Policies;

/// <summary>A line as its search knows it.</summary>
/// <param name="Line">What it has learned.</param>
/// <param name="Latest">The id of its policy after its last training, or of its parent's before its first.</param>
internal sealed record LineEntry(Line Line, long Latest)
{
    /// <summary>The place among the founders of the one that it comes from, or whose descendant it replaces.</summary>
    public int Family { get; init; }

    /// <summary>The id of its first policy, and the generation of that; none before its first training.</summary>
    public (long Id, int Born)? Species { get; init; }

    /// <summary>The mutation that made it, until its first training.</summary>
    public string Origin { get; init; } = "";

    /// <summary>The steps that its ancestors had learned from when it was made.</summary>
    public long StepsAtBirth { get; init; }

    /// <summary>The steps that it is still sure of, however it does.</summary>
    public long Trial { get; init; }

    /// <summary>Whether it is only its family at its best, to be gone back to if a line loses what it had learned.</summary>
    public bool IsCheckpoint { get; init; }

    /// <summary>How many children it has had and stayed beside.</summary>
    public int Uses { get; init; }

    /// <summary>Of its policy after each training, as that was first compared.</summary>
    public LearningCurve Scores { get; init; } = LearningCurve.Empty;

    /// <summary>Of the episodes in the last of those comparisons.</summary>
    public (int Count, double Length) Episodes { get; init; } = (1, 1);

    /// <summary>The return that its policy is taken to have.</summary>
    public double Level => Scores.Trend.Level;

    /// <summary>While its episodes are cut short, a line's scores swing widely although it learns.</summary>
    public bool IsWorthGoingBackTo => !Line.IsCutShort && Scores.HasTrend && Scores.Points[^1].Return >= Level;

    /// <summary>The curve that best tells whether it gains.</summary>
    public LearningCurve Progress => Line.Explored.HasTrend ? Line.Explored : Scores;

    /// <summary>See <see cref="Contender.Usual"/>.</summary>
    public (double Return, double Variance) Usual => (Scores.Trend.Level, Scores.Trend.Variance * Episodes.Count);

    public static LineEntry Read(BinaryReader reader) =>
        new(Line.Read(reader), reader.ReadInt64())
        {
            Family = reader.ReadInt32(),
            Species = reader.ReadBoolean() ? (reader.ReadInt64(), reader.ReadInt32()) : null,
            Origin = reader.ReadString(),
            StepsAtBirth = reader.ReadInt64(),
            Trial = reader.ReadInt64(),
            IsCheckpoint = reader.ReadBoolean(),
            Uses = reader.ReadInt32(),
            Scores = LearningCurve.Read(reader),
            Episodes = (reader.ReadInt32(), reader.ReadDouble()),
        };

    public void Write(BinaryWriter writer)
    {
        Line.Write(writer);
        writer.Write(Latest);
        writer.Write(Family);
        writer.Write(Species is not null);
        if (Species is (long id, int born))
        {
            writer.Write(id);
            writer.Write(born);
        }

        writer.Write(Origin);
        writer.Write(StepsAtBirth);
        writer.Write(Trial);
        writer.Write(IsCheckpoint);
        writer.Write(Uses);
        Scores.Write(writer);
        writer.Write(Episodes.Count);
        writer.Write(Episodes.Length);
    }

    /// <summary>Once its latest policy has played its first episodes.</summary>
    public LineEntry Knowing(Contender latest) =>
        latest.Episodes == 0
            ? this
            : this with
            {
                Scores = Scores.With(Line.Steps, latest.Returns.Mean),
                Episodes = (latest.Episodes, latest.EpisodeLength),
            };
}
