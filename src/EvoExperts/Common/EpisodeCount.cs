namespace EvoExperts;

/// <summary>How much has been played, over all lanes. A lane whose episode has ended takes no more steps.</summary>
internal readonly record struct EpisodeCount(long Episodes, long Steps)
{
    public static EpisodeCount operator +(EpisodeCount left, EpisodeCount right) =>
        new(left.Episodes + right.Episodes, left.Steps + right.Steps);
}
