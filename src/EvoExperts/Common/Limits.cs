namespace EvoExperts;

/// <summary>Stated in docs/formats.md. They turn runaway input into a quick refusal.</summary>
internal static class Limits
{
    public const int Neurons = 100_000;
    public const int Links = 1_000_000;
    public const int JsonDepth = 32;
    public const long JsonBytes = 256L << 20;

    /// <summary>What a model keeps of its sequences' last rows, and of its networks' memories of them. Its file holds both.</summary>
    public const long SequenceBytes = 96L << 20;
    public const long MemoryBytes = 48L << 20;
    public const int Population = 10_000;
    public const int InheritedParameters = 4_000_000;
    public const int Threads = 1_024;
    public const int Trials = 65_536;
    public const int Steps = 1_000_000_000;
    public const long FewestEnvironmentSteps = 1000;
    public const long EnvironmentSteps = 1_000_000_000_000;
    public const int Rows = 10_000_000;
    public const int Columns = 20_000;
    public const long Cells = 200_000_000;

    /// <summary>The most that --min-experts may ask for.</summary>
    public const int RequiredExperts = 16;

    public const int Classes = 256;
    public const int Lags = 200;
    public const int Horizon = 10_000;
    public const int Delay = 64;

    /// <summary>Of a group whose experts take turns. Each costs a pass through the whole network.</summary>
    public const int MarkovMembers = 16;
    public const int NetworkInputs = 50_000;

    // A compressed file may unpack to so many times its size, within these bounds.
    public const long Expansion = 300;
    public const long UnpackedBytesOfAnyFile = 64L << 20;
    public const long UnpackedBytes = 2048L << 20;

    /// <summary>A value that was not given passes.</summary>
    public static void Require(string name, double? value, double least, double most) =>
        InputException.At(name, () => Require(value, least, most));

    public static void Require(double? value, double least, double most)
    {
        if (value is { } number && !(number >= least && number <= most))
            throw new InputException(
                $"{Words.Number(number)} is not between {Words.Number(least)} and {Words.Number(most)}."
            );
    }
}
