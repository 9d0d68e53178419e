using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Evolution;

/// <summary>Whole networks drawn at random: founders, and fresh material when a search stagnates.</summary>
internal static class Founders
{
    private const double TrendChance = 0.5;
    private const double WavesChance = 0.5;
    private const double ShortcutChance = 0.4;

    // Where there may be memory, some designs get a piece of it. Some of those have nothing else but direct links.
    private const double MemoryChance = 0.5;
    private const double MemoryAloneChance = 0.3;

    // Where they may, some designs are nothing but experts that take turns.
    private const double SwitchingChance = 0.125;

    // Screening misses what only many columns show together, so some designs still read all.
    private const double ScreenedColumnsChance = 0.6;

    // Embedding pays only where columns have many inputs each.
    private const int InputsWorthEmbedding = 3;
    private const double EmbeddingChance = 0.5;
    private const int WidestEmbedding = 3;

    // A design stays below the size limit, so that it has room to grow.
    private const double ShareOfSizeLimit = 0.7;
    private const double FewestLinks = 300;
    private const double MostLinks = 5000;
    private const int NarrowestLayer = 3;
    private const int WidestLayer = 96;
    private const int WidestExpert = 24;
    private const int MostSpareExperts = 2;

    // Stands in for the width of the next layer, which is not yet known.
    private const int GuessedReaders = 8;

    // An entry that is repeated is drawn more often.
    private static readonly int[] Depths = [1, 1, 2, 2, 2, 3];
    private static readonly Family[][] Encodings =
    [
        [Family.Plain],
        [Family.Plain],
        [Family.Log],
        [Family.Range],
        [Family.Rank],
        [Family.Plain, Family.Rank],
        [Family.Plain, Family.Coarse],
        [Family.Plain, Family.Fine],
        [Family.Fine],
    ];

    /// <summary>Biases and as many direct links as the size limit allows.</summary>
    public static Genome Smallest(BreedingContext breeding)
    {
        Genome linear = breeding.Problem.Linear(LearningMutations.RandomGenes(breeding));
        if (breeding.Settings.LeastExperts > 0)
            return SmallestMixture(breeding, linear);

        int room = breeding.Settings.MaxParameters - breeding.Problem.OutputCount;
        return new Genome(linear.Neurons, breeding.Random.Sample(linear.Links, room), linear.Learning);
    }

    public static Genome? RandomDesign(BreedingContext breeding)
    {
        var empty = new Genome(breeding.Problem.Terminals(), [], LearningMutations.RandomGenes(breeding));
        var draft = new Draft(breeding, empty);

        InputSet[] sets = SetsToRead(breeding);
        if (SwitchingMutations.CanCreate(draft) && breeding.Random.Chance(SwitchingChance))
        {
            SwitchingMutations.Create(
                draft,
                [.. ChooseInputs(breeding.Problem, sets, breeding.Random).SelectMany(ids => ids)]
            );
            return draft.Build();
        }

        FounderSettings settings = breeding.Problem.Strategy.Founders;
        double switchedShare = breeding.Settings.AllowsGates ? settings.SwitchedShare : 0;
        bool remembers = breeding.Settings.AllowsMemory && breeding.Random.Chance(MemoryChance);
        if (breeding.Settings.LeastExperts > 0)
            AddMixture(draft, sets);
        else if (remembers && breeding.Random.Chance(MemoryAloneChance))
            draft.Connect(ChooseInputs(breeding.Problem, sets, breeding.Random).SelectMany(ids => ids), draft.Outputs);
        else if (switchedShare > 0 && breeding.Random.Chance(switchedShare))
            LayerMutations.AddSwitchedBranch(draft);
        else if (settings.ProvenShare > 0 && breeding.Random.Chance(settings.ProvenShare))
            ProvenDesigns.Add(draft, sets);
        else
            AddLayers(draft, sets);

        Genome? design = draft.Build();
        return remembers && design is { IsSwitching: false }
            ? NetworkMutations.Memories.Mutate(new Draft(breeding, design), breeding.Random).Child
            : design;
    }

    private static Genome SmallestMixture(BreedingContext breeding, Genome linear)
    {
        var draft = new Draft(breeding, new Genome(linear.Neurons, [], linear.Learning));
        long[] input = breeding.Problem.PlainInputs[..1];
        foreach (long member in Blocks.Group(draft, input, breeding.Settings.LeastExperts))
            draft.Connect(Blocks.Expert(draft, member, [], width: 1, Activation.Linear), draft.Outputs);

        return draft.Build()!;
    }

    /// <summary>All its outputs come from the experts, so that those have to do the work.</summary>
    private static void AddMixture(Draft draft, InputSet[] sets)
    {
        SeededRandom random = draft.Random;
        long[] inputs = [.. ChooseInputs(draft.Problem, sets, random).SelectMany(column => column)];
        int experts = draft.Settings.LeastExperts + random.Next(MostSpareExperts + 1);
        int width = (int)random.LogUniform(1, WidestExpert + 1);
        Activation activation = width <= draft.Outputs.Length ? Activation.Linear : Blocks.AnyActivation(random);
        foreach (long member in Blocks.Group(draft, draft.Problem.PlainInputs, experts))
            draft.Connect(Blocks.Expert(draft, member, inputs, width, activation), draft.Outputs);
    }

    private static InputSet[] SetsToRead(BreedingContext breeding)
    {
        Problem problem = breeding.Problem;
        if (problem.ScreenedColumns.Length == 0 || !breeding.Random.Chance(ScreenedColumnsChance))
            return problem.InputSets;

        return [.. problem.InputSets.Where(set => problem.ScreenedColumns.Contains(set.Column))];
    }

    private static void AddLayers(Draft draft, InputSet[] sets)
    {
        SeededRandom random = draft.Random;
        long[][] columns = ChooseInputs(draft.Problem, sets, random);
        long[] inputs = [.. columns.SelectMany(column => column)];
        bool embeds = inputs.Length > InputsWorthEmbedding * columns.Length && random.Chance(EmbeddingChance);
        long[] layer = embeds ? Embed(draft, columns) : inputs;
        if (random.Chance(ShortcutChance))
            draft.Connect(inputs, draft.Outputs);

        int depth = random.Pick(Depths);
        double room = draft.Settings.MaxParameters * ShareOfSizeLimit;
        double linksPerLayer = Math.Min(room, random.LogUniform(FewestLinks, MostLinks)) / depth;
        for (int left = depth; left > 0; left--)
        {
            int readers = left == 1 ? draft.Outputs.Length : GuessedReaders;
            int width = (int)Math.Clamp(linksPerLayer / (layer.Length + readers), NarrowestLayer, WidestLayer);
            layer = Blocks.Any(draft, layer, width);
        }

        draft.Connect(layer, draft.Outputs);
    }

    /// <summary>For each column, its inputs in one encoding drawn for all.</summary>
    private static long[][] ChooseInputs(Problem problem, InputSet[] sets, SeededRandom random)
    {
        Family[] encoding = random.Pick(Encodings);
        if (problem.Encoder.Lags > 0 && random.Chance(TrendChance))
            encoding = [.. encoding, Family.Plain, Family.Trend];

        bool readsWaves = sets.Any(set => set.Family == Family.Waves) && random.Chance(WavesChance);
        long[] InputsOf(IEnumerable<InputSet> column) =>
            [.. Encode(column, encoding), .. readsWaves ? InputSet.IdsOf(column, Family.Waves) : []];
        return [.. sets.GroupBy(set => set.Column).Select(InputsOf)];
    }

    private static long[] Encode(IEnumerable<InputSet> column, Family[] encoding)
    {
        if (encoding is [var only] && InputSet.Scales.Contains(only))
            return InputSet.OnScale(column, only);

        InputSet[] sets = [.. column.Where(set => encoding.Contains(set.Family))];
        if (sets.Length == 0)
            sets = [.. column.Where(set => set.Family == Family.Plain)];
        return [.. sets.SelectMany(set => set.Ids)];
    }

    /// <summary>A few neurons for each column sum up its many inputs, far more cheaply than a full layer.</summary>
    private static long[] Embed(Draft draft, long[][] columns)
    {
        int width = draft.Random.Between(1, WidestEmbedding);
        List<long> layer = [];
        foreach (long[] column in columns)
            layer.AddRange(column.Length <= width ? column : Blocks.Plain(draft, column, width, Activation.Linear));
        return [.. layer];
    }
}
