using System.Runtime.CompilerServices;

namespace EvoExperts.Training;

// Delayed links. To a step, a tap is one more input. The error signal that reaches it is owed to an earlier step, and now and
// then truncated backpropagation through time (BPTT) runs the latest steps again, backwards in time, to learn from what they are owed.
internal sealed unsafe partial class LaneKernel<T>
{
    private readonly History? history;

    // In every lane, so that one trial's share of the history is complete.
    private readonly T* nextFrame;

    private int NextFrame => (int)*(float*)nextFrame;

    /// <summary>The lane's next step is the first of a sequence.</summary>
    public void Forget(int lane)
    {
        if (history is not null)
            ((float*)Frame(NextFrame, stepsAgo: 0))[lane] = 0;
    }

    [MethodImpl(Jit.Inline)]
    private T* Frame(int frame, int stepsAgo)
    {
        int earlier = frame - stepsAgo;
        if (earlier < 0)
            earlier += history!.Frames;
        return nextFrame + 1 + ((long)earlier * history!.FrameLength);
    }

    [MethodImpl(Jit.Hot)]
    private void Recall(int frame)
    {
        T age = *Frame(frame, stepsAgo: 0);
        T most = T.All(History.Bound);
        T least = T.All(-History.Bound);
        T* tap = state + memory.Program.FirstTap;
        foreach (TapRead read in history!.Reads)
        {
            T earlier = LaneMath<T>.Clamp(Frame(frame, read.Delay)[read.Place], least, most);
            *tap = T.IfGreater(T.All(read.Delay), age, default, earlier);
            tap++;
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Remember()
    {
        int frame = NextFrame;
        T* cell = Frame(frame, stepsAgo: 0);
        T age = *cell;
        foreach (int slot in history!.KeptSlots)
        {
            cell++;
            *cell = state[slot];
        }

        for (int owed = 1; owed <= history.OwedCount; owed++)
            cell[owed] = default;

        int next = frame + 1 == history.Frames ? 0 : frame + 1;
        *Frame(next, stepsAgo: 0) = T.Min(age + T.All(1), T.All(Limits.Delay));
        *nextFrame = T.All(next);
    }

    [MethodImpl(Jit.Hot)]
    private void RememberAndUnroll(float rate)
    {
        int frame = NextFrame;
        Remember();
        if (history!.BpttDepth == 0)
            return;

        BackpropagateToThePast(frame);
        if ((frame + 1) % History.BpttInterval == 0)
            BackpropagateThroughTime(frame, rate);
    }

    // The error signal is 0 between steps, and a tap has no other use for its delta.
    [MethodImpl(Jit.Inline)]
    private void SetTapSignalsAside()
    {
        for (int tap = memory.Program.FirstSignalled; tap < memory.Program.FirstLearner; tap++)
        {
            delta[tap] = errorSignal[tap];
            errorSignal[tap] = default;
        }
    }

    [MethodImpl(Jit.Hot)]
    private void BackpropagateToThePast(int frame)
    {
        LaneProgram program = memory.Program;
        T age = *Frame(frame, stepsAgo: 0);
        T squaredBound = T.All(History.Bound * History.Bound);
        for (int tap = program.FirstSignalled; tap < program.FirstLearner; tap++)
        {
            // None passes the bound, or the start of the sequence.
            TapRead read = history!.Reads[tap - program.FirstTap];
            T passed = T.IfGreater(squaredBound, state[tap] * state[tap], delta[tap], default);
            passed = T.IfGreater(T.All(read.Delay), age, default, passed);
            Frame(frame, read.Delay)[read.Place + history.OwedCount] += passed;
        }
    }

    [MethodImpl(Jit.Hot)]
    private void BackpropagateThroughTime(int latest, float rate)
    {
        // The rules that go by a step's quality have learned from it already.
        T counted = *mask;
        *mask = default;
        *signal = default;
        *quality = default;

        for (int stepsAgo = 0; stepsAgo < history!.BpttDepth; stepsAgo++)
        {
            int frame = (latest - stepsAgo + history.Frames) % history.Frames;
            T* kept = Frame(frame, stepsAgo: 0);
            SwapStates();
            for (int input = 1; input < memory.Program.FirstTap; input++)
                state[input] = kept[input];

            Recall(frame);
            Forward<One>();
            TakeOwedSignals(kept, rate);
            Backward();
            SetTapSignalsAside();
            BackpropagateToThePast(frame);
            ShapeSteps(rate);
        }

        *mask = counted;
    }

    [MethodImpl(Jit.Inline)]
    private void TakeOwedSignals(T* frame, float rate)
    {
        T most = T.All(rate * History.MostErrorSignal);
        T least = T.All(-rate * History.MostErrorSignal);
        T* owed = frame + 1 + history!.KeptSlots.Length;
        foreach (int slot in history.KeptSlots.AsSpan(^history.OwedCount))
        {
            errorSignal[slot] = LaneMath<T>.Clamp(*owed, least, most);
            *owed = default;
            owed++;
        }
    }
}
