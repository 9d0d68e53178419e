namespace EvoExperts.Training;

/// <summary>
/// A <see cref="LaneProgram"/> arranged for bundles. Tiles that read the same sources become a dense layer, which is cut anew into
/// panels that fill the registers. Every sum keeps the order of its terms, and so its bits.
/// </summary>
internal sealed class BundleProgram
{
    // Their sums for four rows, their weights and a source then fill sixteen registers.
    private const int MostVectors = 3;

    private const int BytesOfAnInput = BundleInputs.Rows * sizeof(float);

    private readonly LaneProgram program;
    private readonly int rowBytes;
    private readonly int parts;

    /// <param name="program">Of a genome that is bundled.</param>
    /// <param name="rowBytes">Of one value in all trials.</param>
    /// <param name="parts">How many of those a wide vector holds.</param>
    public BundleProgram(LaneProgram program, int rowBytes, int parts)
    {
        this.program = program;
        this.rowBytes = rowBytes;
        this.parts = parts;
        PlaceOfWeight = new int[program.WeightOf.Length];

        List<Operation> operations = program.Operations;
        int next = 0;
        while (next < operations.Count)
        {
            if (!operations[next].IsTile)
            {
                AddNeurons(next);
                next++;
                continue;
            }

            Operation[] tiles = [.. operations.Skip(next).TakeWhile(operation => operation.IsTile)];
            AddLinks(tiles);
            next += tiles.Length;
        }
    }

    public List<BundleStep> Forward { get; } = [];

    /// <summary>It updates each level's weights as soon as they have passed the error signal on, while they are in the cache.</summary>
    public List<BundleStep> Backward { get; } = [];

    /// <summary>Offsets in bytes: among the bundle's inputs for the fixed sources of links, and otherwise among its slots.</summary>
    public List<nint> Sources { get; } = [];

    public List<Reader> Readers { get; } = [];

    /// <summary>For each weight of the <see cref="LaneProgram"/>, its place here.</summary>
    public int[] PlaceOfWeight { get; }

    /// <summary>With the gaps in panels.</summary>
    public int WeightCount { get; private set; }

    /// <summary>One beyond the others, which takes the idle part of a wide vector.</summary>
    public int SpareSlot => program.SlotCount;

    private int SlotBytes => BundleInputs.Rows * rowBytes;

    /// <summary>Cuts so many neurons or sources into as few and as even pieces as fit the registers.</summary>
    private IEnumerable<(int First, int Count, int Vectors)> Pieces(int count)
    {
        int vectors = (count + parts - 1) / parts;
        int first = 0;
        for (int pieces = (vectors + MostVectors - 1) / MostVectors; pieces > 0; pieces--)
        {
            int own = (vectors + pieces - 1) / pieces;
            yield return (first, Math.Min(own * parts, count - first), own);
            first += own * parts;
            vectors -= own;
        }
    }

    private List<int> SourcesOf(Operation operation) =>
        program.Sources.GetRange(operation.FirstSource, operation.SourceCount);

    private int AddSources(IEnumerable<int> slots, int inputs = 0)
    {
        int first = Sources.Count;
        Sources.AddRange(slots.Select((slot, at) => (nint)slot * (at < inputs ? BytesOfAnInput : SlotBytes)));
        return first;
    }

    private void AddNeurons(int place)
    {
        Operation operation = program.Operations[place];
        if (operation is { Kind: OperationKind.Linear, Slope: 1, SourceCount: 0 })
            return;

        bool competes = operation.Kind == OperationKind.Compete;
        var step = new BundleStep
        {
            Operation = operation with { FirstSource = AddSources(SourcesOf(operation)) },
            Group = place,
        };
        Forward.Add(step with { Kind = competes ? BundleStepKind.Compete : BundleStepKind.Activate });
        Backward.Insert(0, step with { Kind = competes ? BundleStepKind.TeachGroup : BundleStepKind.Differentiate });
    }

    private void AddLinks(Operation[] tiles)
    {
        List<BundleStep> sums = [];
        List<BundleStep> signals = [];
        int next = 0;
        while (next < tiles.Length)
        {
            Operation[] layer = LayerAt(tiles, next);
            (BundleStep[] forward, BundleStep[] backward) = layer[0].Count == 1 ? Lone(layer[0]) : Dense(layer);
            sums.AddRange(forward);
            signals.InsertRange(0, backward);
            next += layer.Length;
        }

        static BundleStep UpdateOf(BundleStep sum) =>
            sum with
            {
                Kind = sum.Kind == BundleStepKind.Sum ? BundleStepKind.Update : BundleStepKind.UpdateLone,
            };
        var neurons = new Operation
        {
            Slot = tiles[0].Slot,
            Count = tiles.Where(tile => tile.Opens).Sum(tile => tile.Count),
        };
        var shape = new BundleStep { Kind = BundleStepKind.Shape, Operation = neurons };

        // From the last, so that the weights which the next bundle reads first are still in the cache.
        Forward.AddRange(sums);
        Backward.InsertRange(0, [.. signals, shape, .. Enumerable.Reverse(sums).Select(UpdateOf)]);
    }

    private Operation[] LayerAt(Operation[] tiles, int first)
    {
        List<int> sources = SourcesOf(tiles[first]);
        bool Continues(Operation tile) => tile.Count > 1 && SourcesOf(tile).SequenceEqual(sources);
        return tiles[first].Count == 1 ? [tiles[first]] : [.. tiles.Skip(first).TakeWhile(Continues)];
    }

    private (BundleStep[] Forward, BundleStep[] Backward) Lone(Operation tile)
    {
        int firstWeight = WeightCount;
        for (int source = 0; source < tile.SourceCount; source++)
            PlaceOfWeight[tile.FirstWeight + source] = firstWeight + source;

        // The panels that follow must start on a wide vector.
        WeightCount += (tile.SourceCount + parts - 1) / parts * parts;

        var sum = new BundleStep
        {
            Kind = BundleStepKind.SumLone,
            Operation = tile with
            {
                FirstWeight = firstWeight,
                FirstSource = AddSources(SourcesOf(tile), tile.FixedSources),
            },
            Stride = 1,
        };
        bool passesOn = tile.FixedSources < tile.SourceCount;
        return ([sum], passesOn ? [sum with { Kind = BundleStepKind.BackpropagateLone }] : []);
    }

    private (BundleStep[] Forward, BundleStep[] Backward) Dense(Operation[] tiles)
    {
        Operation layer = tiles[0] with
        {
            Count = tiles.Sum(tile => tile.Count),
            FirstSource = AddSources(SourcesOf(tiles[0]), tiles[0].FixedSources),
        };
        int stride = Pieces(layer.Count).First().Vectors * parts;

        List<BundleStep> panels = [];
        List<int> firstWeights = [];
        foreach ((int first, int count, int vectors) in Pieces(layer.Count))
        {
            Operation panel = layer with { Slot = layer.Slot + first, Count = count, FirstWeight = WeightCount };
            panels.Add(
                new BundleStep
                {
                    Kind = BundleStepKind.Sum,
                    Operation = panel,
                    Vectors = vectors,
                    Stride = stride,
                }
            );
            firstWeights.AddRange(Enumerable.Range(WeightCount, count));
            WeightCount += layer.SourceCount * stride;
        }

        // The idle part of a backward step reads the weights of one more source.
        WeightCount += stride;

        int firstReader = Readers.Count;
        foreach (Operation tile in Enumerable.Reverse(tiles))
        {
            for (int neuron = 0; neuron < tile.Count; neuron++)
            {
                int firstWeight = firstWeights[tile.Slot + neuron - layer.Slot];
                Readers.Add(new Reader((nint)(tile.Slot + neuron) * SlotBytes, (nint)firstWeight * rowBytes));
                for (int source = 0; source < tile.SourceCount; source++)
                    PlaceOfWeight[tile.FirstWeight + (source * tile.Count) + neuron] = firstWeight + (source * stride);
            }
        }

        return ([.. panels], [.. Backpropagations(tiles[0] with { Count = layer.Count }, stride, firstReader)]);
    }

    /// <summary>A few sources at a time collect their error signal from all neurons of the layer.</summary>
    private IEnumerable<BundleStep> Backpropagations(Operation layer, int stride, int firstReader)
    {
        List<int> signalled = SourcesOf(layer)[layer.FixedSources..];
        foreach ((int first, int count, int vectors) in Pieces(signalled.Count))
        {
            yield return new BundleStep
            {
                Kind = BundleStepKind.Backpropagate,
                Operation = layer with
                {
                    FirstSource = AddSources([.. signalled.GetRange(first, count), SpareSlot]),
                    FirstWeight = (layer.FixedSources + first) * stride,
                },
                Vectors = vectors,
                Stride = stride,
                FirstReader = firstReader,
            };
        }
    }
}
