using System.Runtime.CompilerServices;
using EvoExperts.Genomes;

namespace EvoExperts.Training;

// Competition: from the members' excitations to their shares and states.
internal sealed unsafe partial class LaneKernel<T>
{
    [MethodImpl(Jit.Inline)]
    private static T IsAt(T position, T winner) => T.IfGreater(T.All(0.25f), (position - winner) * (position - winner), T.All(1), default);

    [MethodImpl(Jit.Hot)]
    private void Compete<TLearns>(Operation* group)
        where TLearns : struct, IConstant
    {
        T* members = state + group->Slot, shares = inner + group->Slot;
        int count = group->Count;
        T largest = members[0], winner = default, position = default;
        for (int member = 1; member < count; member++)
        {
            position += T.All(1);
            winner = T.IfGreater(members[member], largest, position, winner);
            largest = T.Max(members[member], largest);
        }

        // A prediction never gambles: every hard selection takes the maximum.
        WinnerSelection selection = TLearns.Value == 1 || group->Selection == WinnerSelection.Soft ? group->Selection : WinnerSelection.Max;
        if (TLearns.Value == 1 && group->Rule is LearningRule.Em or LearningRule.EmCritic)
        {
            ShareBySigmoid(group);
        }
        else if (selection is WinnerSelection.Soft or WinnerSelection.Proportional || (TLearns.Value == 1 && group->Rule == LearningRule.Gradient))
        {
            T sharpness = T.All(group->Slope), total = default;
            for (int member = 0; member < count; member++)
                total += shares[member] = LaneMath<T>.Exp((members[member] - largest) * sharpness);
            T scale = T.All(1) / total;
            if (selection == WinnerSelection.Soft)
            {
                for (int member = 0; member < count; member++)
                    members[member] = shares[member] *= scale;
                return;
            }

            for (int member = 0; member < count; member++)
                shares[member] *= scale;
        }

        if (TLearns.Value == 1 && group->Rule == LearningRule.Q)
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
        T* members = state + group->Slot, shares = inner + group->Slot, derivatives = delta + group->Slot;
        T slope = T.All(group->Slope), total = default;
        for (int member = 0; member < group->Count; member++)
            total += shares[member] = LaneMath<T>.Sigmoid(members[member], slope, saturation: 80);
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
        T draw = LaneMath<T>.NextUniform(ref *generator), drawn = default, threshold = default;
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
