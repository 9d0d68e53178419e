using System.Runtime.CompilerServices;
using EvoExperts.Genomes;

namespace EvoExperts.Training;

// Competition: from the members' excitations to their shares and states.
internal sealed unsafe partial class LaneKernel<T>
{
    // Positions are whole numbers, so the square of their distance is either 0 or at least 1.
    private const float SamePositionBound = 0.25f;

    // Wider than the usual cut-off, since shares are ratios of sigmoids that may all be tiny.
    private const float ShareSaturation = 80;

    [MethodImpl(Jit.Inline)]
    private static T IsAt(T position, T winner)
    {
        T distance = position - winner;
        return T.IfGreater(T.All(SamePositionBound), distance * distance, T.All(1), default);
    }

    [MethodImpl(Jit.Hot)]
    private void Compete<TLearns>(Operation* group)
        where TLearns : struct, IConstant
    {
        if (group == markov)
        {
            Switch();
            return;
        }

        bool learns = TLearns.Value == 1;
        T* members = state + group->Slot;
        T* shares = inner + group->Slot;
        int count = group->Count;

        T largest = members[0];
        T winner = default;
        T position = default;
        for (int member = 1; member < count; member++)
        {
            position += T.All(1);
            winner = T.IfGreater(members[member], largest, position, winner);
            largest = T.Max(members[member], largest);
        }

        // A prediction draws nothing: every hard selection takes the maximum.
        WinnerSelection selection = group->Selection;
        if (!learns && selection != WinnerSelection.Soft)
            selection = WinnerSelection.Max;

        bool selectsByShare = selection is WinnerSelection.Soft or WinnerSelection.Proportional;
        if (learns && group->Rule is LearningRule.Em or LearningRule.EmCritic)
        {
            ShareBySigmoid(group);
        }
        else if (selectsByShare || (learns && group->Rule == LearningRule.Gradient))
        {
            T sharpness = T.All(group->Slope);
            T total = default;
            for (int member = 0; member < count; member++)
            {
                T psi = LaneMath<T>.Exp((members[member] - largest) * sharpness);
                shares[member] = psi;
                total += psi;
            }

            T scale = T.All(1) / total;
            if (selection == WinnerSelection.Soft)
            {
                for (int member = 0; member < count; member++)
                {
                    T share = shares[member] * scale;
                    shares[member] = share;
                    members[member] = share;
                }

                return;
            }

            for (int member = 0; member < count; member++)
                shares[member] *= scale;
        }

        // The Q rule needs the excitations, which the states are about to replace.
        if (learns && group->Rule == LearningRule.Q)
            new Span<T>(members, count).CopyTo(new Span<T>(delta + group->Slot, count));

        if (selection != WinnerSelection.Max)
            winner = DrawWinner(group, winner);
        position = default;
        for (int member = 0; member < count; member++, position += T.All(1))
            members[member] = IsAt(position, winner);
    }

    /// <summary>Also leaves psi'(x) / sum(psi) in each member's delta.</summary>
    [MethodImpl(Jit.Hot)]
    private void ShareBySigmoid(Operation* group)
    {
        T* members = state + group->Slot;
        T* shares = inner + group->Slot;
        T* derivatives = delta + group->Slot;
        T slope = T.All(group->Slope);

        T total = default;
        for (int member = 0; member < group->Count; member++)
        {
            T psi = LaneMath<T>.Sigmoid(members[member], slope, ShareSaturation);
            shares[member] = psi;
            total += psi;
        }

        T scale = T.All(1) / total;
        for (int member = 0; member < group->Count; member++)
        {
            T psi = shares[member];
            shares[member] = psi * scale;
            derivatives[member] = slope * (T.All(1) - psi) * shares[member];
        }
    }

    // The winner is the number of thresholds that one uniform draw reaches.
    [MethodImpl(Jit.Inline)]
    private T DrawWinner(Operation* group, T greedy)
    {
        T draw = LaneMath<T>.NextUniform(ref *generator);
        T drawn = default;
        T threshold = default;
        bool proportional = group->Selection == WinnerSelection.Proportional;
        T* shares = inner + group->Slot;
        for (int member = 0; member < group->Count - 1; member++)
        {
            threshold += proportional ? shares[member] : T.All((float)genes.Epsilon / group->Count);
            drawn += T.IfGreater(threshold, draw, default, T.All(1));
        }

        return proportional ? drawn : T.IfGreater(T.All((float)genes.Epsilon), draw, drawn, greedy);
    }
}
