namespace EvoExperts;

/// <summary>Stated in docs/formats.md. They turn runaway input into a quick refusal.</summary>
internal static class Limits
{
    public const int Neurons = 100_000;
    public const int Links = 1_000_000;
    public const int JsonDepth = 32;
    public const long JsonBytes = 256L << 20;
    public const int Population = 10_000;
    public const int InheritedParameters = 4_000_000;
    public const int Threads = 1_024;
    public const int Trials = 65_536;
    public const int Steps = 1_000_000_000;
    public const int Rows = 10_000_000;
    public const int Columns = 2_000;
    public const long Cells = 200_000_000;
    public const int Classes = 256;
    public const int Lags = 200;
    public const int NetworkInputs = 20_000;
}
