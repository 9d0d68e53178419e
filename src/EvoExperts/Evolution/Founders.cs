using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>Whole networks drawn at random: a table's first generation, and fresh material when a search stagnates.</summary>
internal static class Founders
{
    private static readonly Family[][] Encodings =
    [
        [Family.Plain], [Family.Plain], [Family.Plain], [Family.Rank], [Family.Plain, Family.Rank], [Family.Plain, Family.Coarse], [Family.Plain, Family.Fine], [Family.Fine],
    ];

    /// <summary>Biases and as many direct links as the size limit allows.</summary>
    public static Genome Smallest(Workshop workshop)
    {
        Genome linear = workshop.Problem.Linear(LearningMutations.RandomGenes(workshop));
        return new Genome(linear.Neurons, workshop.Random.Sample(linear.Links, workshop.Settings.MaxParameters - workshop.Problem.OutputCount), linear.Learning);
    }

    public static Genome? RandomDesign(Workshop workshop)
    {
        SeededRandom random = workshop.Random;
        var draft = new Draft(workshop, new Genome(workshop.Problem.Terminals(), [], LearningMutations.RandomGenes(workshop)));
        if (workshop.Settings.AllowsGates && workshop.Problem is GeneratedProblem && random.Chance(0.4))
        {
            LayerMutations.AddSwitchedBranch(draft);
            return draft.Build();
        }

        Family[] encoding = random.Pick(Encodings);
        if (workshop.Problem.Encoder.Lags > 0 && random.Chance(0.5))
            encoding = [.. encoding.Append(Family.Plain).Append(Family.Trend)];
        long[][] columns = [.. workshop.Problem.InputSets.GroupBy(set => set.Column).Select(sets => Encode(sets, encoding))];
        long[] inputs = [.. columns.SelectMany(column => column)];
        long[] layer = inputs.Length > 3 * columns.Length && random.Chance(0.5) ? Embed(draft, columns) : inputs;
        if (random.Chance(0.4))
            draft.Connect(inputs, draft.Outputs);
        int depth = random.Pick([1, 1, 2, 2, 2, 3]);
        double links = Math.Min(workshop.Settings.MaxParameters * 0.7, random.LogUniform(300, 5000));
        for (int left = depth; left > 0; left--)
        {
            int width = (int)Math.Clamp(links / depth / (layer.Length + (left == 1 ? draft.Outputs.Length : 8)), 3, 96);
            layer = Blocks.Any(draft, layer, width);
        }

        draft.Connect(layer, draft.Outputs);
        return draft.Build();
    }

    private static long[] Encode(IEnumerable<InputSet> sets, Family[] encoding) =>
        [.. (sets.Any(set => encoding.Contains(set.Family)) ? sets.Where(set => encoding.Contains(set.Family)) : sets.Where(set => set.Family == Family.Plain)).SelectMany(set => set.Ids)];

    /// <summary>A few neurons for each column sum up its many inputs, which is far cheaper than a full first layer.</summary>
    private static long[] Embed(Draft draft, long[][] columns)
    {
        int width = draft.Random.Between(1, 3);
        return [.. columns.SelectMany(column => column.Length <= width ? column : Blocks.Plain(draft, column, width, Activation.Linear))];
    }
}
