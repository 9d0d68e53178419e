namespace EvoExperts.Runs;

internal static class StabilityWords
{
    private const double Firm = 0.8;
    private const double Partial = 0.6;

    public static string Of(double stability)
    {
        string meaning = stability switch
        {
            >= Firm => "these regimes recur in other samples of the rows",
            >= Partial => "other samples of the rows give only partly the same regimes",
            _ => "this is one of many cuts that are about as good, so do not read the regimes as real",
        };
        return FormattableString.Invariant($"Stability {stability:0.00} of 1: {meaning}.");
    }
}
