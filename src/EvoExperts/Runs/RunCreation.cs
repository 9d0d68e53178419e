using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>Checks everything a search needs, and only then makes its folder.</summary>
internal static class RunCreation
{
    private const int UsualMaxParameters = 10_000;

    // A long table supports larger networks, up to what still trains in good time.
    private const long ParametersPerRow = 2;
    private const long MostParametersForRows = 100_000;

    private static readonly TimeSpan UsualTime = TimeSpan.FromSeconds(60);

    public static Run Create(SearchOptions options)
    {
        OptionChecks.Check(options);
        string folder = options.Out ?? RunFolder.NewName(options);
        RunFolder.RefuseUsed(folder);

        using Stream? data = options.OpenData();
        using Stream? test = options.OpenTest();
        var said = new RunNotices();
        string[] ofData = data is null ? [.. GivenOptions.OfAFile, .. GivenOptions.OfInputs] : [];
        string[] unused = options.WarnOfUnused("A search without --data", options.Given().Intersect(ofData));
        options = options with { GrowsLines = said.Telling(options, () => Problems.GrowsLines(options, said)) };
        said.Notices.AddRange(data is null ? [] : StartingGenome.ForgottenFlags(options));
        (Problem problem, RowEncoder encoder) = said.Telling(options, () => ReadFiles(options, data, test, said));
        if (options.Loss is not null && problem.Loss.Kind != LossKind.SquaredError)
            throw new InputException(
                "a loss of your own takes the place of squared error, so it needs numeric targets."
            );

        said.Notices.AddRange(unused);
        Genome? from = StartingGenome.Of(options, problem);
        Heritage? heritage = Heritage.Of(from, options, problem);
        Predecessor? predecessor = Predecessor.Of(options, problem, data, test, said.Notices);
        Problem searched = options.BreedsOnlyRules
            ? Problems.Readable(problem, RunFormat.Current, stored: null)
            : problem;
        options = WithDefaults(options, searched, from, heritage ?? Heritage.None);
        Dictionary<string, JToken> facts = new()
        {
            ["settings"] = ConfigJson.Write(options),
            ["origin"] = Origin(options, searched, data).Write(),
            ["encoding"] = EncoderJson.Write(encoder),
            [RunNotices.Fact] = said.ToJson(),
        };
        if (Lengthens(options, searched))
            facts[Run.MostStepsFact] = new JObject { ["steps"] = searched.MostSteps };
        if (from is not null)
            facts["from"] = GenomeJson.Write(from);
        if (heritage is not null)
            facts[Heritage.Fact] = heritage.ToJson();
        if (predecessor is not null)
            facts[Predecessor.Fact] = predecessor.ToJson();
        if (options.GrowsLines)
            facts[Run.LinesFact] = true;
        if (options.BreedsOnlyRules)
            facts[Run.ReadableEncodingFact] = EncoderJson.Write(searched.Encoder);

        FileStream writeLock = RunFolder.Make(folder, data, test, facts);
        Run run = Run.Open(folder, options, writeLock);
        run.Source = problem;
        DataProblems.FreeLeftovers(problem.RowCount);
        return run;
    }

    private static (Problem, RowEncoder) ReadFiles(SearchOptions options, Stream? data, Stream? test, RunNotices said)
    {
        (Problem problem, RowEncoder encoder) = Problems.Create(options, data, said);
        if (test is null)
            return (problem, encoder);

        // A test file that cannot be read should be refused in the evening, not in the morning.
        Schema schema = encoder.FileSchema;
        Table table = TableReader.Read(test, Files.Shown(options.Test!), schema.Reading(options.Reading));
        RawTable rows = RawTable.Read(schema, table, withTargets: true);
        var surprises = new Surprises(problem.Encoder, table, rows);
        var lastTimes = problem.SequenceEnds.ToDictionary(end => end.Name, end => end.State.LastTime);
        double? LastTimeOf(string? sequence) =>
            sequence is null ? problem.Encoder.LastTime : lastTimes.GetValueOrDefault(sequence);
        string[] notices =
        [
            .. surprises.OfRowsToScore(),
            .. surprises.NewSequences(),
            .. TimeOrder.Of(schema, rows) is { } order
                ? new TimeNotices(schema, table, rows, order) { Horizon = options.Horizon ?? 0 }.OfNewRows(
                    LastTimeOf,
                    readsEarlierRows: true,
                    learns: true
                )
                : [],
        ];
        said.Notices.AddRange(notices.Select(notice => $"In the test rows: {notice}"));
        return (problem, encoder);
    }

    private static RunFacts Origin(SearchOptions options, Problem problem, Stream? data) =>
        new(
            RunFacts.ThisVersion,
            LaneNetwork.Arithmetic,
            data is null ? null : RunFacts.HashOf(data),
            options.Loss is null ? problem.ErrorMeaning : "your own loss",
            RunFacts.CodeOf(options)
        );

    private static SearchOptions WithDefaults(
        SearchOptions options,
        Problem problem,
        Genome? from,
        Heritage heritage
    ) =>
        options with
        {
            MaxParameters = options.GrowsLines
                ? options.MaxParameters
                : SizeLimit(
                    options,
                    problem,
                    heritage.Parts.Select(part => part.Design).Prepend(from).MaxBy(genome => genome?.ParameterCount)
                ),
            Time = options.HasStoppingRule ? options.Time : UsualTime,
            Steps = options.Steps ?? UsualSteps(problem),
            Rule = options.Rule ?? from?.Learning.Rule ?? LearningRule.Gradient,
            ControlRule = problem.Episodes is null
                ? options.ControlRule
                : options.ControlRule ?? from?.Learning.ControlRule ?? ControlRule.Es,
            SizePrice = options.SizePrice ?? problem.Strategy.UsualSizePenalty,
            Out = null,
            FinalRounds = null,
        };

    // Naming the usual number changes nothing, so that the numbers which a search prints repeat it.
    // Where it would grow it is odd, so that nobody who wants a fixed length names it by chance.
    private static int UsualSteps(Problem problem) =>
        (int)(problem.MostSteps > problem.FirstSteps ? problem.FirstSteps | 1 : problem.FirstSteps);

    // Inherited weights go on learning from one generation to the next, which lengthens their training by itself.
    private static bool Lengthens(SearchOptions options, Problem problem) =>
        options.Steps == UsualSteps(problem)
        && options.Steps < problem.MostSteps
        && options.Weights != WeightSource.Inherited;

    private static int SizeLimit(SearchOptions options, Problem problem, Genome? from)
    {
        // An expert needs a member with a bias and a link, and a neuron with a bias and a link to each output.
        int ofExperts = (options.MinExperts ?? 0) * (3 + problem.OutputCount);
        int least = from?.ParameterCount ?? (problem.OutputCount + ofExperts);
        if (options.MaxParameters < least)
        {
            string smallest = ofExperts > 0 ? "the smallest experts have" : "the outputs' biases alone are";
            string cause = from is null ? smallest : "the starting genome has";
            throw new InputException($"--max-parameters: {options.MaxParameters} is too few, since {cause} {least}.");
        }

        long roomy = Math.Max(2L * least, problem.ParametersOfOneLayer);
        if (options.Weights != WeightSource.Inherited)
            roomy = Math.Max(roomy, Math.Min(MostParametersForRows, ParametersPerRow * problem.RowCount));

        long linear = (problem.InputCount + 1L) * problem.OutputCount;
        int usual = problem.Strategy.UsualMostParameters is { } small
            ? (int)Math.Clamp(2 * Math.Max(least, linear), small, Limits.Links)
            : (int)Math.Clamp(roomy, UsualMaxParameters, Limits.Links);
        int most = options.MaxParameters ?? usual;
        if (options.Weights == WeightSource.Inherited && (long)most * options.Population > Limits.InheritedParameters)
        {
            throw new InputException(
                "--weights inherited stores every member's weights, so --population times --max-parameters "
                    + $"({Words.Number(most)}) may be {Words.Number(Limits.InheritedParameters)} at most."
            );
        }

        return most;
    }
}
