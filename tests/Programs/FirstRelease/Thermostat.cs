using EvoExperts.Tasks;

namespace EvoExperts.Samples;

/// <summary>A synthetic task: the power a house draws, which heats below one temperature and cools above another.</summary>
public sealed class Thermostat : ITask
{
    /// <summary>The temperature outside and the sunshine, each from -1 to 1.</summary>
    public int InputCount => 2;

    /// <summary>The power.</summary>
    public int OutputCount => 1;

    /// <inheritdoc/>
    public void Sample(SeededRandom random, long stepNumber, Span<float> inputs, Span<float> targets)
    {
        float outside = inputs[0] = (float)((2 * random.NextDouble()) - 1);
        float sunshine = inputs[1] = (float)((2 * random.NextDouble()) - 1);
        targets[0] =
            outside < -0.2f ? 0.5f - outside - (0.3f * sunshine)
            : outside > 0.4f ? outside * (1.5f + sunshine)
            : 0;
    }
}
