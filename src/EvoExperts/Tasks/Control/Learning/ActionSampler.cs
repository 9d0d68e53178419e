using System.Runtime.CompilerServices;
using EvoExperts.Training;

namespace EvoExperts.Tasks;

/// <summary>
/// Draws the actions of a policy that explores. Choices compete, and the winner is drawn by its share. Numbers get
/// normal noise.
/// </summary>
internal sealed class ActionSampler(ControlTask task, SpaceMapping mapping, SeededRandom random)
{
    // The bounds of an action lie 2 apart.
    private const float Noise = 0.5f;

    public LaneVector[] Action { get; } = new LaneVector[task.ActionWidth];

    /// <summary>The derivative of the action's log probability by each output.</summary>
    public LaneVector[] Credit { get; } = new LaneVector[task.Outputs];

    [MethodImpl(Jit.Hot)]
    public void Draw(LaneVector[] outputs)
    {
        if (task.Choices > 0)
        {
            DrawChoice(outputs);
            return;
        }

        for (int at = 0; at < outputs.Length; at++)
        {
            LaneVector normal = Draws(areNormal: true);
            Action[at] = mapping.WithinBounds(at, outputs[at] + (Noise * normal));
            Credit[at] = normal / Noise;
        }
    }

    // The winner is the number of thresholds that one uniform draw reaches. Two choices have only the second's share.
    [MethodImpl(Jit.Inline)]
    private void DrawChoice(LaneVector[] shares)
    {
        LaneVector draw = Draws(areNormal: false);
        if (task.Choices == 2)
        {
            Action[0] = LaneVector.IfGreater(shares[0], draw, 1, 0);
            Credit[0] = Action[0] - shares[0];
            return;
        }

        LaneVector winner = 0;
        LaneVector threshold = 0;
        for (int choice = 0; choice < shares.Length - 1; choice++)
        {
            threshold += shares[choice];
            winner += LaneVector.IfGreater(threshold, draw, 0, 1);
        }

        Action[0] = winner;
        for (int choice = 0; choice < shares.Length; choice++)
            Credit[choice] = 1 - (winner - choice).Exceeds(0) - shares[choice];
    }

    [MethodImpl(Jit.Hot)]
    private LaneVector Draws(bool areNormal)
    {
        Span<LaneVector> draws = [0];
        foreach (ref float draw in LaneVector.Floats(draws))
            draw = (float)(areNormal ? random.NextNormal() : random.NextDouble());
        return draws[0];
    }
}
