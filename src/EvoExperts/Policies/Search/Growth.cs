namespace EvoExperts.Policies;

/// <summary>Children with more structure that act just as their parent does.</summary>
internal sealed class Growth(Line parent, SeededRandom random)
{
    // A new gate's sum moves by this much for one spread of its input, so that its experts explore states of their own.
    private const float Sharpness = 3f;

    private PolicyShape Shape => parent.Policy.Shape;

    /// <summary>An expert, the busier the likelier, becomes two copies. Their gate cuts its states in half along one input.</summary>
    public Line Split()
    {
        var reader = new PolicyReader(Shape);
        int[] takers = [.. parent.Visited.Select(raw => Shape.ExpertOf(reader.SumsOf(parent.Policy, raw)))];
        int expert = takers.Length > 0 ? random.Pick(takers) : random.Next(Shape.Experts);
        float[][] states = [.. parent.Visited.Where((_, at) => takers[at] == expert).Select(Standardised)];

        int[] inputs = [.. Enumerable.Range(1, Shape.Inputs - 1)];
        int[] varying = Array.FindAll(inputs, input => states.DistinctBy(state => state[input]).Count() > 1);
        int cut = random.Pick(varying.Length > 0 ? varying : inputs);

        Line child = parent.Grown(Shape with { Splits = [.. Shape.Splits, expert] });
        int column = child.Policy.Shape.GateColumn(Shape.Splits.Length);
        child.Policy.Weights[cut][column] = Sharpness;
        child.Policy.Weights[0][column] = -Sharpness * states.Select(state => state[cut]).DefaultIfEmpty().Average();
        return child;
    }

    /// <summary>Each bends along a random direction, at a state that was visited. No expert reads them yet.</summary>
    public Line AddNeurons(int count)
    {
        Line child = parent.Grown(Shape with { Neurons = Shape.Neurons + count });
        Matrix weights = child.Policy.Weights;
        for (int neuron = Shape.Neurons; neuron < Shape.Neurons + count; neuron++)
        {
            float[] bend =
                parent.Visited.Length > 0 ? Standardised(random.Pick(parent.Visited)) : new float[Shape.Inputs];
            for (int input = 1; input < Shape.Inputs; input++)
            {
                weights[input][neuron] = (float)(random.NextNormal() / Math.Sqrt(Shape.Inputs - 1));
                weights[0][neuron] -= weights[input][neuron] * bend[input];
            }
        }

        return child;
    }

    /// <summary>It also sees how so many more observations have changed since the step before.</summary>
    public Line AddMemory(int count)
    {
        List<int> added = random.Sample(Enumerable.Range(0, Shape.Observations).Except(Shape.Changes), count);
        return parent.Grown(Shape with { Changes = [.. Shape.Changes, .. added.Order()] });
    }

    private float[] Standardised(float[] raw)
    {
        float[] inputs = new float[Shape.Inputs];
        parent.Policy.Scales.Standardise(raw, inputs);
        return inputs;
    }
}
