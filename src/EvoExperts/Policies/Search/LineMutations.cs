using EvoExperts.Evolution;
using EvoExperts.Genomes;

namespace EvoExperts.Policies;

/// <summary>The children of a line that has stopped gaining. All but a new founder keep what it has learned.</summary>
internal sealed class LineMutations(LineProblem problem, LineSettings settings, SeededRandom random)
{
    private const string AddNeurons = "add neurons";
    private const string SplitExpert = "split expert";

    // A line's first neurons leave some of the room for what it turns out to need.
    private const long StepsBeforeFirstGrowth = 10_000;
    private const int MostFirstNeurons = 12;
    private const double FirstShareOfRoom = 0.75;

    private const int FirstExperts = 3;

    private const int NewNeurons = 4;
    private const int MostNewChanges = 6;

    // The steps that a discount looks ahead change by this factor, within these bounds.
    private const double ChangeOfHorizon = 3;
    private const double ShortestHorizon = 10;
    private const double LongestHorizon = 3000;

    // A line that stalls after so many steps may be caught in a habit that no growth undoes.
    private const long StepsBeforeAFreshStart = 500_000;

    private readonly PolicyGenome genomes = new(problem.Encoder);

    /// <summary>One for each rule, with as many experts as are asked for.</summary>
    public Line[] Founders() => Array.ConvertAll(settings.Rules, Founder);

    /// <summary>
    /// A gradient costs no more steps for more weights, and a line that has settled no longer explores. So a young line of td
    /// grows without having stalled: by neurons, or where it may have none, by experts.
    /// </summary>
    public (string Name, Line Child)? FirstGrowth(Line parent)
    {
        PolicyShape shape = parent.Policy.Shape;
        if (parent.Rule != ControlRule.Td || shape.Neurons > 0 || parent.Steps < StepsBeforeFirstGrowth)
            return null;

        var growth = new Growth(parent, random);
        int neurons = Math.Min(MostFirstNeurons, (int)Math.Ceiling(FirstShareOfRoom * RoomForNeurons(shape)));
        if (neurons > 0)
            return (AddNeurons, growth.AddNeurons(neurons));
        return shape.Experts < FirstExperts && MaySplit(shape) ? (SplitExpert, growth.Split()) : null;
    }

    public (string Name, Line Child) Mutate(Line parent, bool mayStartAfresh)
    {
        PolicyShape shape = parent.Policy.Shape;
        var growth = new Growth(parent, random);
        int neurons = Math.Min(NewNeurons, RoomForNeurons(shape));
        int mostChanges = settings.AllowsMemory
            ? Math.Min(MostNewChanges, shape.Observations - shape.Changes.Length)
            : 0;
        int changes = Room(mostChanges, count => shape with { Changes = new int[shape.Changes.Length + count] });

        bool isTd = parent.Rule == ControlRule.Td;
        var table = new MutationTable<Line, Line>(
            new(SplitExpert, _ => growth.Split(), MaySplit(shape) ? 3 : 0),
            new(AddNeurons, _ => growth.AddNeurons(neurons), neurons > 0 ? 3 : 0),
            new("add memory", _ => growth.AddMemory(changes), changes > 0 ? 1 : 0),
            new("swap rule", LearningByTd, !isTd && settings.Rules.Contains(ControlRule.Td) ? 0.5 : 0),
            new("change discount", WithOtherDiscount, isTd ? 1 : 0),
            new("shorten steps", line => line.Calmer(), isTd ? 2 : 0),
            new("train on", line => line, 0.5),
            new("founder", line => Founder(line.Rule), mayStartAfresh && parent.Steps >= StepsBeforeAFreshStart ? 4 : 0)
        );
        (string name, Line? child) = table.Mutate(parent, random);
        return (name, child!);
    }

    // Never the other way: es undoes what td has learned in a policy of hundreds of weights.
    private static Line LearningByTd(Line parent) => parent with { Rule = ControlRule.Td, Sampling = null };

    private Line Founder(ControlRule rule)
    {
        Line line = problem.Founder(rule);
        while (line.Policy.Shape.Experts < settings.LeastExperts)
            line = new Growth(line, random).Split();
        return line;
    }

    private Line WithOtherDiscount(Line parent)
    {
        double horizon =
            1 / (1.0 - parent.Genes.Discount) * (random.Chance(0.5) ? ChangeOfHorizon : 1 / ChangeOfHorizon);
        float discount = (float)(1 - (1 / Math.Clamp(horizon, ShortestHorizon, LongestHorizon)));
        return parent with { Genes = parent.Genes with { Discount = discount } };
    }

    private bool MaySplit(PolicyShape shape) =>
        shape.Experts < settings.MostExperts && Fits(shape with { Splits = [.. shape.Splits, 0] });

    private int RoomForNeurons(PolicyShape shape) =>
        Room(settings.AllowsNeurons ? 2 * MostFirstNeurons : 0, count =>
            shape with
            {
                Neurons = shape.Neurons + count,
            }
        );

    /// <summary>How many of some part fit, up to so many.</summary>
    private int Room(int most, Func<int, PolicyShape> shapeWith) =>
        Enumerable.Range(1, most).Count(count => Fits(shapeWith(count)));

    private bool Fits(PolicyShape shape)
    {
        if (settings.MaxParameters is { } limit)
            return genomes.MostParameters(shape) <= limit;

        int ofALinearOne = new PolicyShape(shape.Observations, shape.Outputs).Numbers;
        return shape.Numbers <= Math.Max(LineSettings.UsualMostNumbers, 2 * ofALinearOne);
    }
}
