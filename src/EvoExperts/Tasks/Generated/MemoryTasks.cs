namespace EvoExperts.Tasks;

/// <summary>The tenth-order system of Atiya and Parlos (2000). A row holds u[t] alone, and its target is y[t+1].</summary>
internal sealed class Narma : ISequenceTask
{
    private const int Order = 10;
    private const double LargestInput = 0.5;

    public int InputCount => 1;

    public int OutputCount => 1;

    public ISequence Start(SeededRandom random) => new Sequence(random);

    private sealed class Sequence(SeededRandom random) : ISequence
    {
        // Rings of the latest values.
        private readonly double[] u = new double[Order];
        private readonly double[] y = new double[Order];
        private int now;

        public bool Fill(Span<float> inputs, Span<float> targets)
        {
            int oldest = (now + 1) % Order;
            u[now] = LargestInput * random.NextDouble();
            double next = (0.3 * y[now]) + (0.05 * y[now] * y.Sum()) + (1.5 * u[oldest] * u[now]) + 0.1;
            y[oldest] = Math.Min(1, next);

            inputs[0] = (float)u[now];
            targets[0] = (float)y[oldest];
            now = oldest;
            return true;
        }
    }
}

/// <summary>A rare cue says which of two lines holds from its own row on, until the next cue.</summary>
internal sealed class Latch : ISequenceTask
{
    private const double CueChance = 0.01;
    private const double Noise = 0.02;

    public int InputCount => 2;

    public int OutputCount => 1;

    public ISequence Start(SeededRandom random) => new Sequence(random);

    private sealed class Sequence(SeededRandom random) : ISequence
    {
        private int lastCue;

        public bool Fill(Span<float> inputs, Span<float> targets)
        {
            // The first row has a cue, since nothing else could tell its line.
            int cue = lastCue == 0 || random.Chance(CueChance) ? (2 * random.Next(2)) - 1 : 0;
            if (cue != 0)
                lastCue = cue;

            double x = (2 * random.NextDouble()) - 1;
            inputs[0] = cue;
            inputs[1] = (float)x;
            targets[0] = (float)((lastCue == 1 ? 2 * x : 1 - x) + (Noise * random.NextNormal()));
            return true;
        }
    }
}
