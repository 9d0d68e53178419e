using System.Globalization;
using EvoExperts.Data;
using EvoExperts.Genomes;
using EvoExperts.Tasks;
using EvoExperts.Training;
using Newtonsoft.Json;

namespace EvoExperts.Runs;

/// <summary>Checks everything a search needs, and only then makes its folder.</summary>
internal static class RunCreation
{
    private static readonly TimeSpan UsualTime = TimeSpan.FromSeconds(60);
    private static readonly string[] OwnFiles = [RunLock.FileName, RunStore.FileName, Run.DataFile, Run.TestFile];

    public static Run Create(SearchOptions options, Action<string> notify)
    {
        Check(options);
        string folder = options.Out ?? NewFolderName(options);
        RefuseUsed(folder);
        using Stream? data = options.Data is null ? null : Files.OpenSeekable(options.Data), test = options.Test is null ? null : Files.OpenSeekable(options.Test);
        (Problem problem, RowEncoder encoder) = data is null ? WithEncoder(Generated(options)) : ReadData(options, data, notify);
        if (options.Loss is not null && problem.Loss.Kind != LossKind.SquaredError)
            throw new InputException("a loss of your own takes the place of squared error, so it needs numeric targets.");
        if (test is not null)
            RawTable.Read(encoder.Schema, TableReader.Read(test, options.Test!, encoder.Schema.Reading(options.Reading)), withTargets: true);
        Genome? from = options.From is null ? null : StartingGenome(options, problem);
        options = WithDefaults(options, problem, from);
        var origin = new RunFacts(RunFacts.ThisVersion, LaneNetwork.Arithmetic, data is null ? null : RunFacts.HashOf(data), options.Loss is null ? problem.ErrorMeaning : "your own loss", RunFacts.CodeOf(options));
        Dictionary<string, string> facts = new()
        {
            ["settings"] = ConfigJson.Write(options).ToString(Formatting.None),
            ["origin"] = origin.Write().ToString(Formatting.None),
            ["encoding"] = EncoderJson.Write(encoder).ToString(Formatting.None),
        };
        if (from is not null)
            facts["from"] = from.ToJson();

        FileStream writeLock = RunLock.Take(folder);
        try
        {
            RefuseUsed(folder);
            Copy(data, Path.Combine(folder, Run.DataFile));
            Copy(test, Path.Combine(folder, Run.TestFile));
            RunStore.Create(folder, facts);
        }
        catch
        {
            writeLock.Dispose();
            throw;
        }

        Run run = Run.Open(folder, options, writeLock);
        run.Problem = problem;
        DataProblems.FreeLeftovers(problem is GeneratedProblem ? 0 : problem.Scored.Rows[^1]);
        return run;
    }

    public static GeneratedProblem Generated(SearchOptions options) =>
        new(options.CustomTask is { } own ? GeneratedTask.Of(own, own.GetType().Name) : BuiltInTasks.Find(options.Task ?? ""), options.Loss);

    public static void CheckRanges(SearchOptions options)
    {
        foreach (Setting setting in Setting.All)
            InputException.At(setting.Flag, () => setting.Check(options));
    }

    public static void Check(SearchOptions options)
    {
        CheckRanges(options);
        if (new object?[] { options.Task, options.Data, options.CustomTask }.Count(source => source is not null) != 1)
            throw new InputException("name one thing to learn: either --task NAME or --data FILE.");
        (string Flag, bool Given)[] forData = [("--target", options.Target is not null), ("--kind", options.Kind is not null), ("--test", options.Test is not null), ("--stream", options.Stream), ("--lags", options.Lags > 0)];
        if (options.Data is null && forData.FirstOrDefault(option => option.Given).Flag is { } flag)
            throw new InputException($"{flag} goes with --data, not with a task.");
        if (options.Lags > 0 && !options.Stream)
            throw new InputException("--lags needs --stream, since earlier rows mean something only when rows keep their order.");
        if (options.Stream && options.Weights == Evolution.WeightSource.Inherited)
            throw new InputException("--weights inherited cannot go with --stream: a child would already know the rows it is scored on.");
    }

    public static (Problem Problem, RowEncoder Encoder) ReadData(SearchOptions options, Stream data, Action<string> notify)
    {
        List<string> notices = [];
        (RowEncoder, RawTable) Prepare()
        {
            try
            {
                return DataProblems.Prepare(TableReader.Read(data, options.Data!, options.Reading), options.Columns, options.Stream, options.Lags, notices);
            }
            finally
            {
                notices.ForEach(notify);
            }
        }

        (RowEncoder encoder, RawTable rows) = Prepare();
        DataProblems.FreeLeftovers(rows.Rows);
        return (DataProblems.Create(encoder, rows, options.Loss), encoder);
    }

    private static (Problem, RowEncoder) WithEncoder(Problem problem) => (problem, problem.Encoder);

    private static SearchOptions WithDefaults(SearchOptions options, Problem problem, Genome? from)
    {
        int least = from?.ParameterCount ?? problem.OutputCount;
        if (options.MaxParameters < least)
            throw new InputException($"--max-parameters: {options.MaxParameters} is too few, since {(from is null ? "the outputs' biases alone are" : "the starting genome has")} {least}.");
        long roomy = Math.Max(2L * least, 16L * (problem.PlainInputs.Length + problem.OutputCount));
        int most = options.MaxParameters ?? (int)Math.Clamp(roomy, 10_000, Limits.Links);
        if (options.Weights == Evolution.WeightSource.Inherited && (long)most * options.Population > Limits.InheritedParameters)
            throw new InputException($"--weights inherited stores every member's weights, so --population times --max-parameters ({Words.Number(most)}) may be {Words.Number(Limits.InheritedParameters)} at most.");
        return options with
        {
            Time = options.HasStoppingRule ? options.Time : UsualTime,
            Steps = options.Steps ?? (int)problem.DefaultSteps(options.Time ?? UsualTime),
            MaxParameters = most,
            Rule = options.Rule ?? from?.Learning.Rule ?? LearningRule.Gradient,
            SizePrice = options.SizePrice ?? problem.UsualSizePrice,
            Out = null,
        };
    }

    /// <summary>Trained weights would have seen the rows that the search holds out, so they stay only where weights are meant to carry over.</summary>
    private static Genome StartingGenome(SearchOptions options, Problem problem)
    {
        Genome given = Directory.Exists(options.From) ? ChampionOf(options.From) : Genome.Load(options.From!);
        Genome genome = InputException.At(options.From!, () => problem.Adopt(given));
        if (options.Weights == Evolution.WeightSource.Fresh || problem is not GeneratedProblem)
            genome = genome.WithoutWeights();
        if (options.Rule is { } rule && rule != genome.Learning.Rule)
            genome = genome.WithRule(rule, rule == LearningRule.Gradient ? WinnerSelection.Soft : null);
        return !options.NoGates ? genome : new Genome(
            genome.Neurons.Select(neuron => neuron with { Rule = null, Selection = null }),
            genome.Links.Where(link => link.Label != LinkLabel.Competitive).Select(link => link with { Label = LinkLabel.Ordinary }).DistinctBy(link => link.Key),
            genome.Learning);
    }

    private static Genome ChampionOf(string folder)
    {
        if (File.Exists(Path.Combine(folder, Run.ChampionFile)))
            return Genome.Load(Path.Combine(folder, Run.ChampionFile));
        using Run run = Run.Open(folder);
        return run.NamedGenome(run.Generation(null).Hash);
    }

    private static string NewFolderName(SearchOptions options)
    {
        string subject = options.Task ?? options.CustomTask?.GetType().Name ?? Path.GetFileName(options.Data!).Split('.')[0];
        string stem = Path.Combine("runs", $"{string.Concat(subject.Select(letter => char.IsLetterOrDigit(letter) ? letter : '-'))}-{DateTime.Now.ToString("yyyyMMdd-HHmmss", CultureInfo.InvariantCulture)}");
        return Enumerable.Range(1, int.MaxValue).Select(copy => copy == 1 ? stem : $"{stem}-{copy}").First(name => !Path.Exists(name));
    }

    // What a search that was killed before its store existed left behind may be used again.
    private static void RefuseUsed(string folder)
    {
        if (File.Exists(Path.Combine(folder, RunStore.FileName)))
            throw new InputException($"{folder}: a run is already there, and is never overwritten. Continue it with resume, or name another folder with --out.");
        string[] found = Directory.Exists(folder) ? [.. Directory.EnumerateFileSystemEntries(folder).Select(entry => Path.GetFileName(entry))] : [];
        if (File.Exists(folder) || (found.Length > 0 && !(found.Contains(RunLock.FileName) && found.All(name => OwnFiles.Any(own => name.StartsWith(own, StringComparison.Ordinal))))))
            throw new InputException($"{folder}: this is not an empty folder. Name a new one with --out.");
    }

    private static void Copy(Stream? original, string path)
    {
        if (original is null)
            return;
        original.Position = 0;
        Files.Replace(path, original.CopyTo);
    }
}
