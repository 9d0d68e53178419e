using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts.Models;

/// <summary>
/// One architecture of a model: sixteen trained trials, or one if its weights are written in the graph.
/// </summary>
internal sealed class Member(Learner start, double weight, double rate, Loss loss)
{
    // A spare expert is wanted long before the next law comes, so it is enough to look now and then.
    private const int RowsBetweenLooks = 8;

    private LaneNetwork? network;

    public double Weight => weight;

    /// <summary>The rate at which it goes on learning.</summary>
    public double Rate { get; private set; } = rate;

    /// <summary>Its graph. The weights may be earlier ones.</summary>
    public Genome Design => start.Genome;

    /// <summary>For each trial; none unless its experts take turns.</summary>
    public MarkovChain[] Chains => Design.IsSwitching ? [.. Enumerable.Range(0, Trials).Select(Network.ChainOf)] : [];

    public LearningGenes Genes => start.Genome.Learning;

    public bool HasMemory => start.Genome.HasMemory;

    public int Trials => start.Genome.TrialWeights is null ? 1 : Genome.Trials;

    public LaneNetwork Network => network ??= start.Resume(loss, Trials);

    /// <summary>As it stands now.</summary>
    public Learner Learner
    {
        get
        {
            if (network is null || (network.StepsLearned == start.StepsLearned && !HasMemory))
                return start;

            Learner now = Learner.Of(network, start.Seed);
            if (now.StepsLearned == start.StepsLearned)
                return now with { Genome = start.Genome };
            return Trials == 1 ? now with { Genome = now.Genome.Trial(0) } : now;
        }
    }

    public static Learner OneTrial(Learner all, int trial)
    {
        Genome genome = all.Genome.Trial(trial);

        // The trials' states are interleaved.
        float[] state = [.. all.State.Where((_, at) => at % Genome.Trials == trial)];
        return all with { Genome = genome, State = state };
    }

    public Member Copy(double newWeight) => new(Learner, newWeight, Rate, loss);

    /// <summary>
    /// The trials' mean. False if one of them has diverged, and so is beyond <paramref name="bound"/> or not a number.
    /// </summary>
    public bool TryPredict(ReadOnlySpan<float> sample, Span<float> outputs, float bound, bool movesOn)
    {
        if (movesOn)
            Network.Predict(Batch.OfRow(sample));
        else
            Network.Peek(sample);

        Network.MeanPrediction(outputs);
        return Network.PredictionsAreWithin(bound);
    }

    public void MoveOn(ReadOnlySpan<float> sample)
    {
        if (HasMemory)
            Network.Predict(Batch.OfRow(sample));
    }

    /// <summary>
    /// A rate that suited the training rows can be too high for what comes later. A member that diverges
    /// goes back to how it was loaded, but with an empty memory, and learns on at half the rate.
    /// </summary>
    /// <returns>As <see cref="TryPredict"/> does, for what it predicted before it learned.</returns>
    public bool TryLearn(ReadOnlySpan<float> sample, Span<float> outputs, float bound, double shareOfRate = 1)
    {
        if (Design.IsSwitching && Network.StepsLearned % RowsBetweenLooks == 0)
            KeepASpareExpert();

        Network.Learn(Batch.OfRow(sample), Rate * shareOfRate);
        Network.MeanPrediction(outputs);
        if (Network.PredictionsAreWithin(bound))
            return true;

        Network.Dispose();
        network = null;
        Network.Forget();
        Rate /= 2;
        return false;
    }

    private void KeepASpareExpert()
    {
        MarkovChain[] chains = Chains;
        if (!SpareExpert.IsNeeded(chains))
            return;

        start = SpareExpert.Add(Learner, chains, loss);
        Network.Dispose();
        network = null;
    }
}
