using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Models;
using EvoExperts.Policies;
using EvoExperts.Readable;
using EvoExperts.Tasks;

namespace EvoExperts.Runs;

/// <summary>An open run folder: its settings, its store and the problem it learns.</summary>
internal sealed class Run : IDisposable
{
    public const string ChampionFile = "champion.json";
    public const string DataFile = "training.data";
    public const string TestFile = "test.data";
    public const string ReadableEncodingFact = "readableEncoding";
    public const string MostStepsFact = "mostSteps";
    public const string LinesFact = "lines";
    private readonly FileStream? writeLock;
    private readonly SearchOptions code;
    private readonly Lazy<ReadableProblem> readable;
    private Baselines? baselines;
    private RowEncoder? rulesEncoder;

    private Run(string folder, RunStore store, SearchOptions code, FileStream? writeLock)
    {
        Folder = folder;
        Store = store;
        this.code = code;
        this.writeLock = writeLock;
        readable = new(() =>
            Problems.Readable(Source, Store.Format, Json(ReadableEncodingFact, EncoderJson.Read, ifAbsent: null))
        );
        Options = Json("settings", ConfigJson.Read) with
        {
            CustomTask = code.CustomTask,
            CustomEnvironment = code.CustomEnvironment,
            CustomFitness = code.CustomFitness,
            Crossover = code.Crossover,
            SearchesAtRandom = code.SearchesAtRandom,
            Env = code.Env,
            GrowsLines = store.Fact(LinesFact) is not null,
            Loss = code.Loss,
            Mutations = code.Mutations,
            Selection = code.Selection,
        };
        Facts = Json("origin", RunFacts.Read);
        if (code.Env is { } environment)
            InputException.At(folder, () => RequireSame(environment.Launch));

        Encoder = Json(Options.BreedsOnlyRules ? ReadableEncodingFact : "encoding", EncoderJson.Read);
        if (store.Format.HasSchedule && Options.Weights == WeightSource.Inherited)
            store.Inheritance = new InheritanceStore(store.Database);
    }

    public string Folder { get; }

    public RunStore Store { get; }

    /// <summary>As the search began, with every default filled in.</summary>
    public SearchOptions Options { get; }

    public RunFacts Facts { get; }

    /// <summary>Of the genomes in its history. For a stream, as it stands before the first row.</summary>
    public RowEncoder Encoder { get; }

    public string Subject =>
        Options.Task
        ?? Path.GetFileName(Options.DataShown)
        ?? Facts.Code.GetValueOrDefault(RunFacts.CustomTask)
        ?? (
            Facts.Code.GetValueOrDefault(RunFacts.CustomEnvironment) is { } name and not ShellLaunch.AnyCommand
                ? name
                : CommandEnvironment.Name
        );

    /// <summary>False if the task or loss is code that was not handed in again.</summary>
    public bool CanTrain => MissingCode(RunFacts.CustomTask, RunFacts.CustomLoss, RunFacts.CustomEnvironment) is null;

    /// <summary>The task or data, as a search for accuracy sees it.</summary>
    public Problem Source
    {
        get => field ??= LoadProblem();
        set;
    }

    public ReadableProblem Readable => readable.Value;

    /// <summary>Null unless its search grows lines.</summary>
    public LineProblem? Lines => Options.GrowsLines ? (LineProblem)Source : null;

    public bool IsControl => Encoder.Schema.IsPolicy;

    /// <summary>False for a fitness function, which has neither rows nor episodes to find rules in.</summary>
    public bool HasRules => !Facts.Code.ContainsKey(RunFacts.CustomFitness);

    /// <summary>As <see cref="Problem.HasRows"/>, but known without the user's code.</summary>
    public bool HasRows => HasRules && !IsControl;

    public bool HasModel => File.Exists(Path.Combine(Folder, Model.FileName));

    /// <summary>Whether its model is the one that explain prints.</summary>
    public bool ServesRules => Options.Readable || Rules?.AreServedIn(Folder) == true;

    /// <summary>What the genomes in its history learn.</summary>
    public Problem Problem => Options.BreedsOnlyRules ? Readable : Source;

    /// <summary>The length of the founders' trainings.</summary>
    public long Steps => Options.Steps ?? throw Store.Database.Damaged("its settings lack the steps");

    /// <summary>The length to which trainings may grow.</summary>
    public long MostSteps => Json(MostStepsFact, json => json["steps"].Whole(1, Limits.Steps), ifAbsent: Steps);

    /// <summary>What one gets without a search; null without rows. It takes a few short trainings to know.</summary>
    public Baselines? Baselines(int threads) =>
        HasRows ? baselines ??= new Baselines(Source, Options.Seed, threads) : null;

    public EvolutionSettings Settings =>
        Scoring with
        {
            Steps = Steps,
            MostSteps = MostSteps,
            Population = Options.Population * (Options.BreedsOnlyRules ? Readable.ChildrenPerMember : 1),
            Rule = Options.Rule ?? LearningRule.Gradient,
            EvolvesRules = Options.EvolveRules && !IsControl,
            ControlRule = Options.ControlRule ?? ControlRule.Es,
            EvolvesControlRule = Options.EvolveRules && IsControl,
            AllowsGates = !Options.NoGates,
            LeastExperts = Options.MinExperts ?? 0,
            AllowsMemory = Problem.Strategy.HasMemory && !Options.NoMemory,
            Weights = Options.Weights,
            MaxParameters = Options.MaxParameters ?? Limits.Links,
            SizePrice = Options.SizePrice ?? 0,
            From = From,
            Parts = Heritage.Parts,
            Mutations = Options.Mutations,
            Selection = Options.Selection,
            Crossover = Options.Crossover,
            Breeding = Options.SearchesAtRandom ? Problem.Strategy.Breeding.AtRandom() : Problem.Strategy.Breeding,
        };

    public LineSettings LineSettings => LineSearch.SettingsOf(Options, Steps, MostSteps);

    /// <summary>What the last finished model scored, if there is one.</summary>
    public RunOutcome? Outcome => Json(RunOutcome.Fact, RunOutcome.Read, ifAbsent: null);

    /// <summary>The readable models that were made along with the model; null where the run stores none.</summary>
    public StoredRules? Rules => Json(StoredRules.Fact, StoredRules.Read, ifAbsent: null);

    /// <summary>The starting genome, on the terminals of the problem.</summary>
    public Genome? From => Json("from", GenomeJson.Read, ifAbsent: null);

    /// <summary>The work of training the parts of the model that it started from once.</summary>
    public long WorkOfHeritage => Retraining.WorkOf(Problem, Heritage.Parts);

    /// <summary>In a control task: by the search, and by the final training of the present policy.</summary>
    public EpisodeCount Played => (Store.LoadPopulation()?.Played ?? default) + (Outcome?.Played ?? default);

    private Heritage Heritage => field ??= Json(Heritage.Fact, Heritage.Read, ifAbsent: Heritage.None);

    // A run goes on being scored as it began. Inherited weights have seen all but their own folds, so those stay.
    private EvolutionSettings Scoring
    {
        get
        {
            if (!Store.Format.HasSchedule)
                return new EvolutionSettings(Options.Seed, Steps, Problem.Strategy.Breeding);

            EvolutionSettings usual = EvolutionSettings.Usual(Problem, Options.Seed);
            return usual with
            {
                Resamples = usual.Resamples && Options.Weights != WeightSource.Inherited,
                EncodingPenalty = Options.SizePrice == 0 ? 0 : usual.EncodingPenalty,
            };
        }
    }

    /// <param name="folder">The run folder.</param>
    /// <param name="code">The user's own task and operators, which a run names but cannot store.</param>
    /// <param name="writeLock">Makes this the run's one writer.</param>
    public static Run Open(string folder, SearchOptions? code = null, FileStream? writeLock = null)
    {
        RunStore? store = null;
        try
        {
            store = new RunStore(Database.Open(StorePath(folder), forWriting: writeLock is not null));
            return new Run(folder, store, code ?? new SearchOptions(), writeLock);
        }
        catch
        {
            store?.Dispose();
            writeLock?.Dispose();
            throw;
        }
    }

    public static string StorePath(string folder)
    {
        string path = Path.Combine(folder, RunStore.FileName);
        if (File.Exists(path))
            return path;

        string cause = Directory.Exists(folder)
            ? $"not a run, since it has no {RunStore.FileName}"
            : "no such run folder";
        throw new InputException($"{folder}: {cause}.");
    }

    /// <summary>The generation with that number, or the last.</summary>
    public GenerationRecord Generation(int? number)
    {
        if (Store.Last() is not { } last)
            throw new InputException(
                $"{Folder}: no generation has finished yet. If the search has stopped, resume it."
            );
        if (number is null)
            return last;

        return Store.Generation(number.Value)
            ?? throw new InputException($"{Folder}: there is no generation {number}; it has 0 to {last.Number}.");
    }

    /// <param name="hardware">What it runs on.</param>
    /// <param name="mostSteps">Of the environment, in the whole of a search that grows lines.</param>
    public ISearch SearchOn(Hardware hardware, long? mostSteps = null) =>
        Lines is { } lines ? new LineSearch(lines, LineSettings, hardware, mostSteps) : EvolutionOn(hardware);

    /// <summary>For a run that grows no lines.</summary>
    public IEvolution EvolutionOn(Hardware hardware) =>
        Options.Readable
            ? new ReadableSearch(Readable, Settings, hardware)
            : new NetworkSearch(Source, Settings, hardware, readable, Heritage.Rules);

    /// <summary>Stores the inputs of readable models, before the first genome that names them by number.</summary>
    public void KeepReadableEncoding() => Store.SetFact(ReadableEncodingFact, EncoderJson.Write(Readable.Encoder));

    /// <summary>The champion as one trained network, as it was last saved.</summary>
    public Genome SavedChampion() => Genome.Load(Path.Combine(Folder, ChampionFile));

    public Genome NamedGenome(GenerationRecord record) => Named(Store.Genome(record.Hash), record.IsRules);

    public Genome AncestorsGenome(string hash)
    {
        Ancestor ancestor = Store.Ancestry.Find(hash)
            ?? throw new InputException(
                $"{Folder}: no champion's lineage holds {Words.Quote(hash)}. "
                    + "inspect --lineage lists the genomes that one does; of an other parent, only the hash is kept."
            );
        Genome genome = Store.Ancestry.GenomeOf(ancestor)
            ?? throw new InputException(
                $"{Folder}: the genome {hash} is no longer stored. A long search keeps all champions, and the latest of their ancestors."
            );
        return Named(genome, ancestor.Id >= Individual.FirstIdOfRules);
    }

    /// <summary>Rules have inputs of their own.</summary>
    public Genome Named(Genome genome, bool isRules) =>
        ModelAssembly.Named(genome, isRules ? rulesEncoder ??= Json(ReadableEncodingFact, EncoderJson.Read) : Encoder);

    /// <summary>The stored model; for a run that has none yet, its champion trained briefly.</summary>
    public Model LoadModel()
    {
        if (HasModel)
            return Model.Load(Folder);

        Population? last = Store.LoadPopulation();
        if (Options.GrowsLines && last is not null)
            return ServedPolicy.Of(Encoder, last.Champion.Genome).Build();

        ISearch search = SearchOn(Hardware.AllCores);
        return search.ConcludeQuickly(last ?? search.Start()).Final.Model;
    }

    /// <summary>The work that the full model of a generation takes.</summary>
    public long FinalWork(Population population, bool isTimed = false) =>
        Options.GrowsLines
            ? LineSearch.WorkOfTheEstimate(population)
            : Math.Max(WorkOfHeritage, Finals.Budget(Problem, population, population.Setup?.Steps ?? Steps, isTimed));

    public EvaluationSetup SetupOf(GenerationRecord? record) => record?.Setup ?? new EvaluationSetup(0, Steps);

    public void RequireCode(params string[] roles)
    {
        if (MissingCode(roles) is not { } role)
            return;

        if (role == RunFacts.CustomEnvironment)
            throw new InputException($"{Folder}: {EnvironmentOptions.Missing(Facts.Code[role])}");

        string type = Words.Printable(Facts.Code[role]);
        string otherWay = role == RunFacts.CustomTask ? ", or name its assembly with --plugin" : "";
        throw new InputException(
            $"{Folder}: this search uses your own {role}, {type}. Pass it to Search.Resume or SearchRun.Open{otherWay}."
        );
    }

    public RawTable TestRows()
    {
        Schema schema = Encoder.FileSchema;
        Table table = TableReader.Read(Path.Combine(Folder, TestFile), schema.Reading(Options.Reading));
        RawTable rows = RawTable.Read(schema, table, withTargets: true);
        return TimeOrder.Of(schema, rows)?.Rows ?? rows;
    }

    public T Json<T>(string fact, Func<JsonField, T> read)
    {
        string json = Store.Fact(fact) ?? throw Store.Database.Damaged($"it has lost its {fact}");
        try
        {
            return read(JsonField.Parse(json));
        }
        catch (InputException error)
        {
            throw Store.Database.Damaged($"{fact}: {error.Message}", error);
        }
    }

    public T Json<T>(string fact, Func<JsonField, T> read, T ifAbsent) =>
        Store.Fact(fact) is null ? ifAbsent : Json(fact, read);

    public void Dispose()
    {
        Store.Dispose();
        writeLock?.Dispose();
    }

    private void RequireSame(EnvironmentLaunch given)
    {
        if (!Facts.Code.TryGetValue(RunFacts.CustomEnvironment, out string? recorded))
            throw new InputException($"{given.Flag} goes only with a run that began with it.");
        EnvironmentOptions.RequireSame(recorded, given);
    }

    private string? MissingCode(params string[] roles) =>
        roles.Where(Facts.Code.ContainsKey).Except(RunFacts.CodeOf(code).Keys).FirstOrDefault();

    private Problem LoadProblem()
    {
        RequireCode(RunFacts.CustomTask, RunFacts.CustomLoss, RunFacts.CustomEnvironment);
        RowEncoder encoder = Json("encoding", EncoderJson.Read);
        return Problems.Restore(Options with { Threads = code.Threads }, encoder, Store.Format, ReadUnchangedData);
    }

    private Table ReadUnchangedData(ReadOptions reading)
    {
        string path = Path.Combine(Folder, DataFile);
        using FileStream copy = Files.OpenRead(path);
        if (RunFacts.HashOf(copy) == Facts.DataHash)
            return TableReader.Read(copy, path, reading);

        throw new InputException(
            $"{path}: the run's copy of its data has changed. Put a copy of the original file in its place."
        );
    }
}
