using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>Delayed links: one delay at a time, and whole pieces of memory.</summary>
internal static class MemoryMutations
{
    private const double SingleLinkChance = 0.3;
    private const double GatingChance = 0.25;
    private const double HiddenSourceChance = 0.3;
    private const double WholeLineChance = 0.5;
    private const double AllInputsChance = 0.3;
    private const int LongestNewLine = 40;

    // A line over several inputs is cut to this many links.
    private const int MostLinksOfALine = 1500;

    private const int MostCells = 12;
    private const double LinearCellsChance = 0.5;
    private const double CellsReadLayerChance = 0.4;
    private const double CellsReadEachOtherChance = 0.25;

    // A cell's gate starts nearly open, so that the cell starts by remembering.
    private const double OpenGateBias = 2;

    private const int MostLatchStates = 4;
    private const double LinearExpertsChance = 0.6;
    private const int WidestExpert = 6;

    /// <summary>Those who read a neuron also get an earlier state of it; or any one neuron gets that of any other.</summary>
    public static void AddDelay(Draft draft)
    {
        SeededRandom random = draft.Random;
        int delay = (int)random.LogUniform(1, Limits.Delay + 1);
        if (!random.Chance(SingleLinkChance))
        {
            foreach (long source in AnySources(draft))
                draft.Connect([source], ReadersOf(draft, source), delay: delay);
            return;
        }

        bool gates = draft.Settings.AllowsGates && random.Chance(GatingChance);
        long from = random.Pick([.. draft.InputsInUse(), .. draft.Ids(draft.Topology.Order)]);
        long to = draft.Id(random.Pick(draft.Topology.Order));
        draft.Connect([from], [to], gates ? LinkLabel.Gating : LinkLabel.Ordinary, delay);
    }

    /// <summary>One delay grows or shrinks by a step, or a line goes on beyond its end.</summary>
    public static void LengthenDelay(Draft draft)
    {
        Tap tap = draft.Random.Pick(draft.Topology.Taps);
        long source = draft.Id(tap.Neuron);
        if (draft.Random.Chance(WholeLineChance))
        {
            int end = draft.Topology.Taps.Where(other => other.Neuron == tap.Neuron).Max(other => other.Delay);
            int further = Math.Min(Limits.Delay - end, (int)draft.Random.LogUniform(1, end + 1));
            Link[] last = [.. draft.Links.Where(link => link.From == source && link.Delay == end)];
            foreach (int delay in Enumerable.Range(end + 1, further))
                draft.Links.AddRange(last.Select(link => link.Key with { Delay = delay }));
            return;
        }

        int changed = Math.Clamp(tap.Delay + draft.Random.Pick([-1, 1]), 1, Limits.Delay);
        Link[] moved = Take(draft, link => link.From == source && link.Delay == tap.Delay);
        draft.Links.AddRange(moved.Select(link => link with { Delay = changed }));
    }

    /// <summary>One delay of a neuron goes, or that one and all longer ones.</summary>
    public static void RemoveDelay(Draft draft)
    {
        Tap tap = draft.Random.Pick(draft.Topology.Taps);
        int longest = draft.Random.Chance(WholeLineChance) ? Limits.Delay : tap.Delay;
        Take(draft, link => link.From == draft.Id(tap.Neuron) && link.Delay >= tap.Delay && link.Delay <= longest);
    }

    /// <summary>Those who read a neuron also get all its last few states.</summary>
    public static void AddDelayLine(Draft draft)
    {
        long[] sources = AnySources(draft);
        int linksPerDelay = sources.Sum(source => ReadersOf(draft, source).Length);
        int longest = Math.Clamp(MostLinksOfALine / linksPerDelay, 1, LongestNewLine);
        int length = draft.Random.Between(1, longest);
        foreach (long source in sources)
        {
            long[] readers = ReadersOf(draft, source);
            foreach (int delay in Enumerable.Range(1, length))
                draft.Connect([source], readers, delay: delay);
        }
    }

    /// <summary>Neurons that keep most of their own last state: moving averages, whose span is learned.</summary>
    public static void AddIntegrators(Draft draft) => AddCells(draft);

    /// <summary>Integrators with a gate each, which can clear them.</summary>
    public static void AddGatedCells(Draft draft)
    {
        (long[] cells, long[] sources) = AddCells(draft);
        long[] gates = Blocks.Plain(draft, sources, cells.Length, Activation.Sigmoid);
        draft.Change(gates, gate => gate with { Bias = OpenGateBias });
        foreach ((long gate, long cell) in gates.Zip(cells))
            draft.Connect([gate], [cell], LinkLabel.Gating);
    }

    /// <summary>A group whose winner helps itself to win again, until an input overrules it. Each member gates an expert.</summary>
    public static void AddLatch(Draft draft)
    {
        SeededRandom random = draft.Random;
        long[] inputs = draft.InputsInUse();
        long[] members = Blocks.Group(draft, inputs, (int)random.LogUniform(2, MostLatchStates + 1));
        bool isLinear = random.Chance(LinearExpertsChance);
        Activation activation = isLinear ? Activation.Linear : Blocks.AnyActivation(random);
        int width = (int)random.LogUniform(1, WidestExpert + 1);
        foreach (long member in members)
        {
            draft.Connect([member], [member], delay: 1);
            draft.Connect(Blocks.Expert(draft, member, inputs, width, activation), draft.Outputs);
        }
    }

    private static (long[] Cells, long[] Sources) AddCells(Draft draft)
    {
        SeededRandom random = draft.Random;
        bool readsLayer = draft.UngroupedHidden.Length > 0 && random.Chance(CellsReadLayerChance);
        long[] sources = readsLayer ? draft.Ids(Layers.Any(draft)) : draft.InputsInUse();
        Activation activation = random.Chance(LinearCellsChance) ? Activation.Linear : Activation.Tanh;
        long[] cells = Blocks.Plain(draft, sources, (int)random.LogUniform(1, MostCells + 1), activation);

        bool readEachOther = random.Chance(CellsReadEachOtherChance);
        foreach (long cell in cells)
            draft.Connect(readEachOther ? cells : [cell], [cell], delay: 1);

        // A reader of the sources that is a source too would close a cycle.
        long[] readers = draft.ReadersOf(sources.Select(draft.Topology.IndexOf));
        draft.Connect(cells, readers.Except(sources).Union(draft.Outputs));
        return (cells, sources);
    }

    private static long[] AnySources(Draft draft)
    {
        if (draft.UngroupedHidden.Length > 0 && draft.Random.Chance(HiddenSourceChance))
            return [draft.Id(draft.Random.Pick(draft.UngroupedHidden))];

        long[] inputs = draft.InputsInUse();
        return draft.Random.Chance(AllInputsChance) ? inputs : [draft.Random.Pick(inputs)];
    }

    private static long[] ReadersOf(Draft draft, long source) =>
        draft.ReadersOf([draft.Topology.IndexOf(source)]) is [_, ..] readers ? readers : draft.Outputs;

    private static Link[] Take(Draft draft, Predicate<Link> test)
    {
        Link[] taken = [.. draft.Links.FindAll(test)];
        draft.Links.RemoveAll(test);
        return taken;
    }
}
