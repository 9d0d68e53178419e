namespace EvoExperts.Policies;

/// <summary>
/// What the rule td keeps for a line, and its update: proximal policy optimisation (Schulman et al. 2017), at a rate that
/// follows how far each batch has moved the policy.
/// </summary>
internal sealed class ActorCritic
{
    private const float Lambda = 0.93f;
    private const int Passes = 12;
    private const float CriticRate = 2e-3f;

    private const float FirstRate = 1e-3f;
    private const float LeastRate = 1e-6f;
    private const float MostRate = 4e-3f;
    private const double MostChangeOfRate = 1.3;

    // Noise that falls as fast as the weights learn ends the exploring before a gait is found.
    private const float ShareOfRateForNoise = 0.3f;

    // The bounds of an action lie 2 apart.
    private static readonly float LeastLogNoise = (float)PortableMath.Log(0.02);
    private static readonly float MostLogNoise = (float)PortableMath.Log(2);

    private readonly float[] logNoises;
    private readonly Adam ofNoises;
    private readonly Adam ofWeights;
    private float rate;

    private ActorCritic(Critic critic, float[] logNoises, Adam ofNoises, Adam ofWeights, float rate)
    {
        Critic = critic;
        this.logNoises = logNoises;
        this.ofNoises = ofNoises;
        this.ofWeights = ofWeights;
        this.rate = rate;
        Noises = Array.ConvertAll(logNoises, NoiseOf);
    }

    public Critic Critic { get; }

    /// <summary>For each output that is a number, the spread with which it is explored.</summary>
    public float[] Noises { get; }

    public static ActorCritic For(PolicyShape shape, float noise, SeededRandom random)
    {
        int outputs = Matrix.Padded(shape.Outputs);
        float[] logNoises = [.. Enumerable.Repeat((float)PortableMath.Log(noise), outputs)];
        Adam ofWeights = Adam.For(shape.Rows * shape.Stride);
        return new ActorCritic(Critic.Random(shape.Inputs, random), logNoises, Adam.For(outputs), ofWeights, FirstRate);
    }

    public static ActorCritic Read(BinaryReader reader) =>
        new(Critic.Read(reader), reader.ReadArray<float>(), Adam.Read(reader), Adam.Read(reader), reader.ReadSingle());

    public void Write(BinaryWriter writer)
    {
        Critic.Write(writer);
        writer.WriteArray(logNoises);
        ofNoises.Write(writer);
        ofWeights.Write(writer);
        writer.Write(rate);
    }

    /// <summary>It takes over this one's state, which is not to be used again. More weights move a policy further, so the rate starts anew.</summary>
    public ActorCritic Grown(PolicyShape parent, PolicyShape larger) =>
        new(
            Critic.Widened(larger.Inputs),
            logNoises,
            ofNoises,
            ofWeights.Grown(larger.SourcesIn(parent)),
            Math.Min(rate, FirstRate)
        );

    /// <summary>Lets the policy and the critic learn a batch that the policy has just played.</summary>
    /// <param name="policy">Its weights change.</param>
    /// <param name="actions">What its outputs mean.</param>
    /// <param name="batch">Its steps.</param>
    /// <param name="genes">Of its line.</param>
    /// <param name="seed">Decides the order of the steps.</param>
    /// <param name="threads">With two or more, both learn at once.</param>
    public void Learn(Policy policy, ActionSpace actions, Experience batch, GradientGenes genes, long seed, int threads)
    {
        Matrix states = Matrix.Zeros(batch.Rows, policy.Shape.Inputs);
        for (int row = 0; row < batch.Rows; row++)
            policy.Scales.Standardise(batch.RawOf(row), states[row]);

        float[] values = Critic.ValuesOf(states, batch.Rows);
        float[] advantages = batch.Advantages(values, genes.Discount, Lambda);
        float[] targets = [.. values.Zip(advantages, (value, advantage) => value + advantage)];
        var batches = new Minibatches(batch.RowsWithSteps, Passes, seed);
        var actor = new ActorUpdate(this, policy, actions, batch, states);
        Action[] learners =
        [
            () => Critic.Fit(states, targets, batches, CriticRate),
            () => AdaptRate(actor.Run(advantages, batches, genes.Divergence), genes.Divergence),
        ];
        Cores.Map(learners.Length, threads, at =>
        {
            learners[at]();
            return at;
        });
    }

    /// <summary>One step against the gradients of the policy's weights and of the logs of its noises.</summary>
    public void Descend(Policy policy, float[] byWeight, float[] byNoise)
    {
        ofWeights.Descend(policy.Weights.Cells, byWeight, rate);
        ofNoises.Descend(logNoises, byNoise, ShareOfRateForNoise * rate);
        for (int output = 0; output < policy.Shape.Outputs; output++)
        {
            logNoises[output] = Math.Clamp(logNoises[output], LeastLogNoise, MostLogNoise);
            Noises[output] = NoiseOf(logNoises[output]);
        }
    }

    private static float NoiseOf(float logNoise) => (float)PortableMath.Exp(logNoise);

    // The divergence goes with the square of the rate.
    private void AdaptRate(double divergence, double wanted)
    {
        double change = Math.Sqrt(wanted / (divergence + double.Epsilon));
        rate = Math.Clamp(
            (float)(rate * Math.Clamp(change, 1 / MostChangeOfRate, MostChangeOfRate)),
            LeastRate,
            MostRate
        );
    }
}
