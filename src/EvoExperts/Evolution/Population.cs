using EvoExperts.Genomes;

namespace EvoExperts.Evolution;

/// <summary>A scored genome. Its id is the number of evaluations before its first.</summary>
internal sealed record Individual(long Id, Genome Genome, double Error, double Fitness)
{
    public const long NoParent = -1;

    /// <summary>In a search that has both, the ids of rules begin here, far beyond those of networks.</summary>
    public const long FirstIdOfRules = 1L << 48;

    public long Parent { get; init; } = NoParent;

    public int Born { get; init; }

    /// <summary>The operators that made it.</summary>
    public string Origin { get; init; } = "";

    public double EarlyError { get; init; }

    /// <summary>The id of its species' first member, and when that was born.</summary>
    public (long Id, int Born) Species { get; init; }

    /// <summary>The trained weights that its children inherit, if they do.</summary>
    public float[]? TrainedWeights { get; init; }

    /// <summary>On how many evaluation setups in a row it has beaten the champion since its birth.</summary>
    public int Wins { get; init; }

    /// <summary>Whether it is one of the rules that compete in a search of networks.</summary>
    public bool IsRules => Id >= FirstIdOfRules;

    /// <summary>One, and each competitive group makes several of one.</summary>
    public int Experts => 1 + Genome.Topology.Groups.Sum(group => group.Members.Length - 1);

    /// <summary>False if it failed or was dropped early.</summary>
    public bool HasScore => double.IsFinite(Error);

    /// <summary>Whether its genome holds weights that its parent had learned.</summary>
    public bool Inherits => Parent != NoParent && Genome.TrialWeights is not null;
}

/// <summary>The whole state of a search between two generations. The next one is a pure function of it.</summary>
internal sealed record Population
{
    // A search has stalled when its last so many generations, and the last third of all, brought no gain.
    private const int LeastStall = 16;
    private const int StallShare = 3;

    public int Generation { get; init; } = -1;

    /// <summary>True until the founders are scored.</summary>
    public bool IsEmpty => Generation < 0;

    /// <summary>Best first.</summary>
    public IReadOnlyList<Individual> Members { get; init; } = [];

    /// <summary>What the members were scored on; null stands for the search's first evaluation setup.</summary>
    public EvaluationSetup? Setup { get; init; }

    /// <summary>The members that an <see cref="EnsembleArchive"/> picked, in that order.</summary>
    public IReadOnlyList<long> EnsembleIds { get; init; } = [];

    /// <summary>The champion, where that is not simply the best member.</summary>
    public Individual? ConfirmedChampion { get; init; }

    /// <summary>The champion's fitness, averaged over the last evaluation setups where each is another.</summary>
    public double SmoothedFitness { get; init; }

    /// <summary>The genomes that no smaller one beats, smallest first.</summary>
    public IReadOnlyList<Individual> Front { get; init; } = [];

    /// <summary>The readable models that are bred beside these, if any are.</summary>
    public Population? Readable { get; init; }

    /// <summary>Those of them that compete with the networks, scored as these are. Their champion comes first.</summary>
    public IReadOnlyList<Individual> Rivals { get; init; } = [];

    /// <summary>Of this generation's children, also among the rules. Only the history keeps these.</summary>
    public IReadOnlyList<Birth> Births { get; init; } = [];

    /// <summary>In a search of lines, all that those have learned, as that search stores it.</summary>
    public byte[]? Lines { get; init; }

    /// <summary>With the work on readable models.</summary>
    public long AllWork => Work + (Readable?.Work ?? 0);

    public long NextNeuronId { get; init; }

    public long Evaluations { get; init; }

    public long Failures { get; init; }

    public string LastFailure { get; init; } = "";

    public long Work { get; init; }

    /// <summary>By all the candidates of a control task so far.</summary>
    public EpisodeCount Played { get; init; }

    /// <summary>The last generation that was clearly better than the one marked before it, and its fitness.</summary>
    public (int Generation, double Fitness) LastImprovement { get; init; } = (0, double.MaxValue);

    public Individual Champion => ConfirmedChampion ?? Members[0];

    public IEnumerable<Individual> Ensemble =>
        EnsembleIds.Join(Members, id => id, member => member.Id, (_, member) => member);

    /// <summary>Whether the champion's experts take turns.</summary>
    public bool IsSwitching => !IsEmpty && Champion.Genome.IsSwitching;

    /// <summary>The best of networks and rules. The networks count by their smoothed fitness, so that luck does not swap the two.</summary>
    public Individual Best => Rivals is [var rules, ..] && rules.Fitness < SmoothedFitness ? rules : Champion;

    /// <summary>The networks and rules whose error nothing beats that is no larger and has no more experts.</summary>
    public IReadOnlyList<Individual> Archive =>
        ParetoFront.ByExperts([.. Compared.UnionBy(Front, member => member.Id), .. Rivals], member => member.Error);

    /// <summary>As <see cref="Front"/>, with the rules.</summary>
    public IReadOnlyList<Individual> FrontOfAll => ParetoFront.Of([.. Front, .. Rivals]);

    /// <summary>One for each number of experts, the best first.</summary>
    public Individual[] FittestByExperts => [.. Scored.DistinctBy(member => member.Experts)];

    public IEnumerable<Individual> Scored => Members.Where(member => member.HasScore);

    /// <summary>The best of each species.</summary>
    public IEnumerable<Individual> SpeciesChampions => Scored.DistinctBy(member => member.Species);

    /// <summary>Of the members that did not fail.</summary>
    public double MedianFitness => Members[Scored.Count() / 2].Fitness;

    public int SpeciesCount => Members.DistinctBy(member => member.Species).Count();

    // The latest policy of a line may have played a single episode.
    private IEnumerable<Individual> Compared => Lines is null ? Members : [Champion];

    public bool HasStalled => StagnantFor >= Math.Max(LeastStall, Generation / StallShare);

    public int StagnantFor => Generation - LastImprovement.Generation;
}
