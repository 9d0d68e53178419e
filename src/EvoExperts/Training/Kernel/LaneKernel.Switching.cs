using System.Runtime.CompilerServices;

namespace EvoExperts.Training;

// The markov rule. A sample runs through the network once for each member as the winner, and the prediction is the mean of
// those by the members' priors. The target then says who was responsible, and the sample is learned with that one as the winner.
internal sealed unsafe partial class LaneKernel<T>
{
    private readonly Operation* markov;

    // Scratch: the position of the member that wins this pass, each member's loss, the mixed predictions and the outputs' biases.
    private readonly T* chosen;

    private bool arePriorsDue;

    private enum Use
    {
        Peek,
        MoveOn,
        Learn,
    }

    private int Members => markov->Count;

    private T* Priors => inner + markov->Slot;

    private T* Beliefs => traces + markov->FirstWeight;

    private T* Variances => Beliefs + Members;

    private T* LastWinner => Variances + Members;

    private T* Counts => LastWinner + Members;

    private T* MemberLosses => chosen + 1;

    private T* Mixture => MemberLosses + Members;

    private T* OutputBiases => Mixture + memory.OutputSlots.Length;

    [MethodImpl(Jit.Hot)]
    private void RunSwitching(in Batch batch, Use use, float rate, bool scored)
    {
        int outputs = memory.OutputSlots.Length;
        *mask = T.All(1);
        fixed (float* values = batch.Values)
        {
            for (int step = 0; step < batch.Count; step++)
            {
                Load(values, batch, step);
                PredictWithEachExpert();
                if (use == Use.Learn)
                    TeachResponsibleExpert(rate, clock: memory.StepsLearned + step + 1);
                else
                    GoByThePriors(movesOn: use == Use.MoveOn);

                Copy(Mixture, predictions, outputs);
                if (scored)
                    ApplyLoss(teaches: false, scored: true, squashes: false);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Copy(T* from, T* to, int count) => new Span<T>(from, count).CopyTo(new Span<T>(to, count));

    [MethodImpl(Jit.Hot)]
    private void PredictWithEachExpert()
    {
        int outputs = memory.OutputSlots.Length;
        T lossSoFar = *lossSum;
        new Span<T>(Mixture, outputs).Clear();
        arePriorsDue = true;
        for (int member = 0; member < Members; member++)
        {
            *chosen = T.All(member);
            *lossSum = default;
            Forward<Zero>();
            Score(learns: false, scored: true);
            MemberLosses[member] = *lossSum;
            for (int output = 0; output < outputs; output++)
                Mixture[output] = T.MultiplyAdd(Priors[member], predictions[output], Mixture[output]);
        }

        *lossSum = lossSoFar;
    }

    /// <summary>The group's own part of a pass.</summary>
    [MethodImpl(Jit.Hot)]
    private void Switch()
    {
        T* members = state + markov->Slot;
        if (arePriorsDue)
            FindPriors(members);
        arePriorsDue = false;

        for (int member = 0; member < Members; member++)
            members[member] = IsAt(T.All(member), *chosen);
    }

    /// <summary>Where the chain leads from the beliefs, times the exponential of each member's excitation.</summary>
    [MethodImpl(Jit.Hot)]
    private void FindPriors(T* excitations)
    {
        int count = Members;
        T* priors = Priors;
        new Span<T>(priors, count).Clear();
        T largest = excitations[0];
        for (int from = 0; from < count; from++)
        {
            largest = T.Max(excitations[from], largest);
            T* row = Counts + (from * count);
            T perCount = Beliefs[from] / Total(row, count);
            for (int to = 0; to < count; to++)
                priors[to] = T.MultiplyAdd(perCount, row[to], priors[to]);
        }

        for (int member = 0; member < count; member++)
            priors[member] *= LaneMath<T>.Exp(excitations[member] - largest);
        Normalise(priors, count);
    }

    [MethodImpl(Jit.Inline)]
    private static T Total(T* values, int count)
    {
        T total = default;
        for (int at = 0; at < count; at++)
            total += values[at];
        return total;
    }

    [MethodImpl(Jit.Inline)]
    private static void Normalise(T* shares, int count)
    {
        T scale = T.All(1) / Total(shares, count);
        for (int at = 0; at < count; at++)
            shares[at] *= scale;
    }

    /// <summary>Without a target, nothing says more than they do.</summary>
    private void GoByThePriors(bool movesOn)
    {
        Copy(Priors, state + markov->Slot, Members);
        if (!movesOn)
            return;

        Copy(Priors, Beliefs, Members);
        new Span<T>(LastWinner, Members).Clear();
    }

    [MethodImpl(Jit.Hot)]
    private void TeachResponsibleExpert(float rate, long clock)
    {
        *chosen = UpdateBeliefs();
        Forward<One>();
        *signal = T.All(-rate) * Pace();
        CountTurn();
        Score(learns: true, scored: false);
        Backward();

        // All experts share the outputs' biases, so a change to those would reach the idle ones.
        int[] biases = memory.OutputBiases;
        for (int output = 0; output < biases.Length; output++)
            OutputBiases[output] = weights[biases[output]];
        if (memory.NeedsUpkeep)
            FinishStep(clock, rate);
        ApplyUpdate(0, memory.Program.SlotCount);
        for (int output = 0; output < biases.Length; output++)
            weights[biases[output]] = OutputBiases[output];
    }

    /// <summary>By Bayes' rule. Returns the position of the likeliest member.</summary>
    [MethodImpl(Jit.Hot)]
    private T UpdateBeliefs()
    {
        T* beliefs = Beliefs;
        T likeliest = default;
        T largest = T.All(float.MinValue);
        for (int member = 0; member < Members; member++)
        {
            beliefs[member] = LaneMath<T>.Log(Priors[member]) - Surprise(member);
            likeliest = T.IfGreater(beliefs[member], largest, T.All(member), likeliest);
            largest = T.Max(beliefs[member], largest);
        }

        for (int member = 0; member < Members; member++)
            beliefs[member] = LaneMath<T>.Exp(beliefs[member] - largest);
        Normalise(beliefs, Members);
        return likeliest;
    }

    /// <summary>Minus the log likelihood of the target under a member's expert, but for a constant.</summary>
    [MethodImpl(Jit.Inline)]
    private T Surprise(int member)
    {
        if (loss.IsLogLoss)
            return MemberLosses[member];

        int outputs = memory.OutputSlots.Length;
        T relativeLoss = MemberLosses[member] / (T.All(MarkovChain.Freedom) * Variances[member]);
        T ofTheLoss = T.All((MarkovChain.Freedom + outputs) / 2) * LaneMath<T>.Log(T.All(1) + relativeLoss);
        return T.MultiplyAdd(T.All(outputs / 2f), LaneMath<T>.Log(Variances[member]), ofTheLoss);
    }

    /// <summary>An expert that is much younger than the others learns faster, to catch up with them.</summary>
    [MethodImpl(Jit.Inline)]
    private T Pace()
    {
        T* won = state + markov->Slot;
        T own = default;
        T ofAll = default;
        for (int member = 0; member < Members; member++)
        {
            own = T.MultiplyAdd(won[member], StaysOf(member), own);
            ofAll += StaysOf(member);
        }

        T youth = T.All(MarkovChain.StaysOfYouth);
        T shareOfOthers = (ofAll - own) / (ofAll + youth);
        return T.MultiplyAdd(T.All(MarkovChain.YouthfulPace) * shareOfOthers, youth / (youth + own), T.All(1));
    }

    [MethodImpl(Jit.Inline)]
    private T StaysOf(int member) =>
        T.Max(default, Counts[(member * Members) + member] - T.All(MarkovChain.FirstStays));

    /// <summary>Adds the winner's turn to the counts, and its loss to its variance.</summary>
    [MethodImpl(Jit.Hot)]
    private void CountTurn()
    {
        int count = Members;
        T* won = state + markov->Slot;
        for (int member = 0; member < count; member++)
        {
            UpdateVariance(member, won[member]);

            T* row = Counts + (member * count);
            T kept = T.MultiplyAdd(LastWinner[member], T.All(-MarkovChain.Fading), T.All(1));
            for (int next = 0; next < count; next++)
                row[next] = T.Max(
                    T.All(MarkovChain.LeastCount),
                    T.MultiplyAdd(LastWinner[member], won[next], row[next] * kept)
                );
        }

        Copy(won, LastWinner, count);
    }

    [MethodImpl(Jit.Inline)]
    private void UpdateVariance(int member, T won)
    {
        T variance = Variances[member];
        T perOutput = MemberLosses[member] * T.All(1f / memory.OutputSlots.Length);
        T latest = T.Min(perOutput, T.All(MarkovChain.LargestError) * variance);
        T samples = T.Min(StaysOf(member) + T.All(MarkovChain.FirstSamples), T.All(MarkovChain.RecentSamples));
        Variances[member] = T.Max(
            T.All(MarkovChain.LeastVariance),
            T.MultiplyAdd(won / samples, latest - variance, variance)
        );
    }

    /// <summary>The gradient of the responsible member's log prior, by each member's excitation.</summary>
    [MethodImpl(Jit.Inline)]
    private void TeachByMarkov(Operation* group)
    {
        T* won = state + group->Slot;
        T factor = *signal * T.All(group->CompetitionRate);
        for (int member = 0; member < group->Count; member++)
            delta[group->Slot + member] = factor * (Priors[member] - won[member]);
    }
}
