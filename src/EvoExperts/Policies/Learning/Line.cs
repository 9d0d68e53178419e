using EvoExperts.Genomes;
using EvoExperts.Tasks;

namespace EvoExperts.Policies;

/// <summary>
/// A policy with all that it needs to learn on. A training and a mutation change its parts in place, so each works on a
/// <see cref="Copy"/>.
/// </summary>
/// <param name="Policy">Its weights and input scales.</param>
/// <param name="Rule">By which it learns next.</param>
internal sealed record Line(Policy Policy, ControlRule Rule)
{
    public const int StatesKept = 128;

    /// <summary>What the rule td has learned, while that is its rule.</summary>
    public ActorCritic? Gradient { get; init; }

    /// <summary>The same for the rule es.</summary>
    public StrategyState? Sampling { get; init; }

    public GradientGenes Genes { get; init; } = new();

    /// <summary>That it and its ancestors have learned from.</summary>
    public long Steps { get; init; }

    /// <summary>The mean of its last training's episodes.</summary>
    public double EpisodeLength { get; init; } = 1;

    /// <summary>Whether td still met its <see cref="Horizon"/> in its last training, so that its returns are not yet the task's.</summary>
    public bool IsCutShort { get; init; }

    /// <summary>The mean return of each training under the rule td. It costs no step, and is far less noisy than a comparison.</summary>
    public LearningCurve Explored { get; init; } = LearningCurve.Empty;

    /// <summary>The raw inputs of some states of its last training, among which new gates and neurons are placed.</summary>
    public float[][] Visited { get; init; } = [];

    /// <summary>With shorter steps of the rule td.</summary>
    public Line Calmer() => this with { Genes = Genes.Calmer() };

    public static Line Decode(byte[] bytes) => StoredArrays.Decode(bytes, Read);

    public static Line Read(BinaryReader reader) =>
        new(Policy.Read(reader), (ControlRule)reader.ReadByte())
        {
            Gradient = reader.ReadBoolean() ? ActorCritic.Read(reader) : null,
            Sampling = reader.ReadBoolean() ? ReadSampling(reader) : null,
            Genes = GradientGenes.Read(reader),
            Steps = reader.ReadInt64(),
            EpisodeLength = reader.ReadDouble(),
            IsCutShort = reader.ReadBoolean(),
            Explored = LearningCurve.Read(reader),
            Visited = reader.ReadAll(reader.ReadArray<float>),
        };

    public byte[] Encode() => StoredArrays.Encode(Write);

    public Line Copy() => Decode(Encode());

    public void Write(BinaryWriter writer)
    {
        Policy.Write(writer);
        writer.Write((byte)Rule);
        writer.Write(Gradient is not null);
        Gradient?.Write(writer);
        writer.Write(Sampling is not null);
        if (Sampling is not null)
            WriteSampling(writer, Sampling);

        Genes.Write(writer);
        writer.Write(Steps);
        writer.Write(EpisodeLength);
        writer.Write(IsCutShort);
        Explored.Write(writer);
        writer.WriteAll(Visited, writer.WriteArray);
    }

    /// <summary>A child of a larger shape that acts alike, with the state of both rules for all the weights that it has in common.</summary>
    public Line Grown(PolicyShape larger)
    {
        PolicyShape own = Policy.Shape;
        int[] places = own.Free;
        int[] sources = larger.SourcesIn(own);
        int[] amongFree = [.. larger.Free.Select(place => Array.BinarySearch(places, sources[place]))];
        Line copy = Copy();
        return copy with
        {
            Policy = Policy.Grown(larger),
            Gradient = copy.Gradient?.Grown(own, larger),
            Sampling = copy.Sampling?.Grown(amongFree),
            Visited = [.. Visited.Select(raw => (float[])[.. raw, .. new float[larger.Inputs - raw.Length]])],
        };
    }

    private static StrategyState ReadSampling(BinaryReader reader) =>
        new(reader.ReadAll(reader.ReadArray<double>), reader.ReadArray<double>(), reader.ReadDouble());

    private static void WriteSampling(BinaryWriter writer, StrategyState state)
    {
        writer.WriteAll(state.Columns, writer.WriteArray);
        writer.WriteArray(state.Path);
        writer.Write(state.Stride);
    }
}
