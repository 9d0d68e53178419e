using EvoExperts.Data;
using EvoExperts.Evolution;
using EvoExperts.Genomes;
using EvoExperts.Runs;
using EvoExperts.Tasks;
using EvoExperts.Training;

namespace EvoExperts;

/// <summary>
/// An experiment. Each property up to <see cref="Out"/> is also a flag of <c>evolve</c> and a key of its config file.
/// </summary>
public sealed record SearchOptions
{
    private const int DefaultPopulation = 32;

    // Wide enough for any fitness, and still refuses an infinite one.
    private const double FitnessLimit = 1e300;

    /// <summary>The name of a built-in task.</summary>
    [Setting("A built-in task; the tasks command lists them.")]
    public string? Task { get; init; }

    /// <summary>The path of a table to learn, or "-" for standard input.</summary>
    [Setting(
        "A table to learn: delimited text, ARFF, Excel or Parquet, also in gzip or zip; - for stdin.",
        IsPath = true
    )]
    public string? Data { get; init; }

    /// <summary>The columns to predict, by name or number from 1, comma-separated. The default is the last.</summary>
    [Setting("Columns to predict, by name or number from 1, comma-separated. Default: the last.")]
    public string? Target { get; init; }

    /// <summary>Whether the target is a number or a class. The default is a guess.</summary>
    [Setting("Whether the target is a number or a class. Default: a guess.")]
    public TargetKind? Kind { get; init; }

    /// <summary>The path of a table on which the finished model is scored.</summary>
    [Setting("A table on which the finished model is scored. It affects no choice.", IsPath = true)]
    public string? Test { get; init; }

    /// <summary>Keeps the rows in order, and predicts each before learning it.</summary>
    [Setting("Keep the rows in order, and predict each before learning it.")]
    public bool Stream { get; init; }

    /// <summary>For a stream, how many earlier rows and targets are inputs too.</summary>
    [Setting("With stream: how many earlier rows and targets are inputs too.", Most = Limits.Lags)]
    public int Lags { get; init; }

    /// <summary>For a stream, how many rows ahead it is forecast, without their targets.</summary>
    [Setting("With stream: forecast this many rows ahead, without their targets.", Least = 1, Most = Limits.Horizon)]
    public int? Horizon { get; init; }

    /// <summary>For a stream, the column that tells its sequences apart. Each has its own memory, lags and scale.</summary>
    [Setting("With stream: the column, such as a shop, that tells sequences apart. Each has its own memory and lags.")]
    public string? Sequence { get; init; }

    /// <summary>Columns to leave out, listed as in <see cref="Target"/>.</summary>
    [Setting("Columns to leave out.")]
    public string? Ignore { get; init; }

    /// <summary>Columns to take as they are: with their ids, spellings or wild targets.</summary>
    [Setting("Columns to take as they are, although they look like ids, free text, constants or slips.")]
    public string? Use { get; init; }

    /// <summary>Columns to read as categories.</summary>
    [Setting("Columns to read as categories.")]
    public string? Categorical { get; init; }

    /// <summary>Columns to read as numbers.</summary>
    [Setting("Columns to read as numbers.")]
    public string? Numeric { get; init; }

    /// <summary>The column that says whose row it is, such as a patient. All rows of one are held out together.</summary>
    [Setting("The column that says whose row it is, such as a patient. All rows of one are held out together.")]
    public string? Group { get; init; }

    /// <summary>One character, "tab" or "space".</summary>
    [Setting("The separator: one character, tab or space.")]
    public string? Separator { get; init; }

    /// <summary>"point" or "comma".</summary>
    [Setting("The decimal mark: point or comma.", Name = "decimal")]
    public string? DecimalMark { get; init; }

    /// <summary>Whether the first row names the columns.</summary>
    [Setting("Whether the first row names the columns: true or false.")]
    public bool? Header { get; init; }

    /// <summary>A workbook's sheet, by name or number from 1, or the name of a file in a zip.</summary>
    [Setting("A workbook's sheet, by name or number from 1, or the name of a file in a zip.")]
    public string? Sheet { get; init; }

    /// <summary>The text encoding, such as "windows-1250".</summary>
    [Setting("The text encoding, such as windows-1250. Default: Unicode, or else windows-1252.")]
    public string? Encoding { get; init; }

    /// <summary>"dmy" or "mdy".</summary>
    [Setting("The order in dates like 3/4/2025: dmy or mdy.")]
    public string? Dates { get; init; }

    /// <summary>More marks for missing values, comma-separated.</summary>
    [Setting("More marks for missing values, comma-separated, such as -999. not:NA makes NA an ordinary word.")]
    public string? Missing { get; init; }

    /// <summary>Leaves out the rows that do not fit the table, with a notice, where they would be an error.</summary>
    [Setting("Leave out the rows that do not fit the table, and say which.")]
    public bool SkipBadRows { get; init; }

    /// <summary>Bounds the search and the final training together. A minute if no stopping rule is given.</summary>
    [Setting("Time for the search and the final training together, such as 90s or 8h. 60s if nothing else stops it.")]
    public TimeSpan? Time { get; init; }

    /// <summary>The generation to stop after.</summary>
    [Setting("The generation to stop after; the founders are generation 0.")]
    public int? Generations { get; init; }

    /// <summary>Stops once the champion's fitness is this low.</summary>
    [Setting("Stop once the champion's fitness is this low.", Least = -FitnessLimit, Most = FitnessLimit)]
    public double? TargetFitness { get; init; }

    /// <summary>Stops after this many generations without a gain of 0.2%.</summary>
    [Setting("Stop after this many generations without a gain of 0.2%.", Least = 1)]
    public int? Patience { get; init; }

    /// <summary>In a control task, the most steps of the environment that the whole search takes.</summary>
    [Setting(
        "In a control task: take at most this many steps of the environment in all.",
        Least = Limits.FewestEnvironmentSteps,
        Most = Limits.EnvironmentSteps
    )]
    public long? MaxEnvironmentSteps { get; init; }

    /// <summary>
    /// The learning rule of competitive groups. The default is the gradient rule, or that of <see cref="From"/>.
    /// </summary>
    [Setting(
        "The learning rule of competitive groups. evolve is short for evolveRules, and es and td for controlRule. "
            + "Default: gradient."
    )]
    public LearningRule? Rule { get; init; }

    /// <summary>How a policy learns in a control task. The default is the evolution strategy, and where steps are dear both rules.</summary>
    [Setting("How a policy learns in a control task. Default: es; with --gym, --env or a limit of steps, both.")]
    public ControlRule? ControlRule { get; init; }

    /// <summary>Makes each group's rule and selection genes; in a control task, <see cref="ControlRule"/>.</summary>
    [Setting("Make each group's rule and selection genes; in a control task, the control rule.")]
    public bool EvolveRules { get; init; }

    /// <summary>Where each candidate's weights come from.</summary>
    [Setting("Where each candidate's weights come from.")]
    public WeightSource Weights { get; init; }

    /// <summary>Searches with ordinary links only.</summary>
    [Setting("Search with ordinary links only.")]
    public bool NoGates { get; init; }

    /// <summary>Every candidate keeps a competitive group of at least so many live experts, and rules as many experts.</summary>
    [Setting(
        "Every candidate keeps a competitive group of at least this many live experts.",
        Least = 2,
        Most = Limits.RequiredExperts
    )]
    public int? MinExperts { get; init; }

    /// <summary>Searches without delayed links, which a stream or a task of sequences otherwise gets.</summary>
    [Setting("Search a stream or a task of sequences without delayed links.")]
    public bool NoMemory { get; init; }

    /// <summary>Spends the whole search on readable models: a few sparse linear experts under gates.</summary>
    [Setting("Spend the whole search on readable models, which explain prints.")]
    public bool Readable { get; init; }

    /// <summary>The path of a run, model or genome to start from.</summary>
    [Setting("An earlier run, model or genome to start from.", IsPath = true)]
    public string? From { get; init; }

    /// <summary>The number of survivors, and of children, in each generation.</summary>
    [Setting("The number of survivors, and of children, in each generation.", Least = 2, Most = Limits.Population)]
    public int Population { get; init; } = DefaultPopulation;

    /// <summary>
    /// A fixed length for each candidate's training. By default trainings start short, and grow with the search.
    /// </summary>
    [Setting(
        "Samples in each candidate's training. Default: few at first, and more as the search goes on.",
        Least = 1,
        Most = Limits.Steps
    )]
    public int? Steps { get; init; }

    /// <summary>The most weights and biases in one network.</summary>
    [Setting(
        "The most weights and biases in one network. Default: 10,000, or more for many inputs or rows.",
        Least = 1,
        Most = Limits.Links
    )]
    public int? MaxParameters { get; init; }

    /// <summary>The share of its error that each link and neuron adds to a genome's fitness.</summary>
    [Setting(
        "The share of its error that each link and neuron adds to a genome's fitness. "
            + "Default: 0.00002 or less for data, 0.0002 for tasks.",
        Most = 1
    )]
    public double? SizePrice { get; init; }

    /// <summary>Repeats the final training of a timed search: the counts that it gave as <c>finalRounds</c>.</summary>
    [Setting("Repeat the final training of a timed search, by the counts that it printed.")]
    public string? FinalRounds { get; init; }

    /// <summary>Decides every random choice.</summary>
    [Setting("Decides every random choice.", Least = long.MinValue, Most = long.MaxValue)]
    public long Seed { get; init; } = 1;

    /// <summary>The number of threads. It affects only the speed.</summary>
    [Setting("Default: all cores. It affects only the speed.", Least = 1, Most = Limits.Threads)]
    public int? Threads { get; init; }

    /// <summary>128, 256 or 512. It affects only the speed.</summary>
    [Setting("128, 256 or 512. Default: the widest there is. It affects only the speed.", Least = 128, Most = 512)]
    public int? VectorBits { get; init; }

    /// <summary>The run folder to create. The default is a new one under "runs".</summary>
    [Setting("The run folder to create. Default: a new one under runs.")]
    public string? Out { get; init; }

    /// <summary>Rows to learn, in place of <see cref="Data"/>. The run keeps a copy.</summary>
    public Dataset? Rows { get; init; }

    /// <summary>Rows to score the finished model on, in place of <see cref="Test"/>.</summary>
    public Dataset? TestRows { get; init; }

    /// <summary>A task of your own, in place of <see cref="Task"/> or <see cref="Data"/>.</summary>
    public ITask? CustomTask { get; init; }

    /// <summary>Makes one instance of a control task of your own. It is called for each lane of each thread.</summary>
    public Func<IEnvironment>? CustomEnvironment { get; init; }

    /// <summary>A fitness function of your own, in place of a task or data.</summary>
    public IFitness? CustomFitness { get; init; }

    /// <summary>An assembly with your own task, environment or fitness. <see cref="Task"/> picks among several.</summary>
    public string? Plugin { get; init; }

    /// <summary>A shell command that serves a control task of your own. No config file or run can hold it.</summary>
    public string? EnvironmentCommand { get; init; }

    /// <summary>The name of a Gymnasium environment. No config file can hold it, and no run starts it by itself.</summary>
    public string? Gym { get; init; }

    /// <summary>For <see cref="Gym"/>, each KEY=VALUE. A value is read as Python or JSON would read it, or else as text.</summary>
    public IReadOnlyList<string> GymArguments { get; init; } = [];

    /// <summary>The Python that has Gymnasium. The default is the one on the path.</summary>
    public string? Python { get; init; }

    /// <summary>A loss of your own, in place of squared error.</summary>
    public ILoss? Loss { get; init; }

    /// <summary>Mutations of your own, beside the built-in ones.</summary>
    public IReadOnlyList<IMutation> Mutations { get; init; } = [];

    /// <summary>Your own way to cross parents.</summary>
    public ICrossover? Crossover { get; init; }

    /// <summary>For benchmarks: every child is a random design. No run stores it.</summary>
    internal bool SearchesAtRandom { get; init; }

    /// <summary>Your own way to choose parents.</summary>
    public ISelection? Selection { get; init; }

    /// <summary>A stopping rule of your own.</summary>
    public ITermination? Termination { get; init; }

    /// <summary>Takes each line that the tool would print on stderr, but for its progress. Any thread may call it.</summary>
    public Action<string>? Log { get; init; }

    /// <summary><see cref="EnvironmentCommand"/> or <see cref="Gym"/>, once it is ready to be started.</summary>
    internal CommandEnvironment? Env { get; init; }

    /// <summary>Whether the search grows lines, as it does where the environment's steps are dear. A run decides it once.</summary>
    internal bool GrowsLines { get; init; }

    /// <summary>Lets other machines join.</summary>
    internal Func<IWorkforce>? OpenWorkforce { get; init; }

    /// <summary>The run whose options these are, if they came from one.</summary>
    internal EarlierRun Earlier { get; init; }

    /// <summary>What <see cref="From"/> named, where only that run still has it.</summary>
    internal Genome? StoredFrom { get; init; }

    internal int ThreadCount => Threads ?? Environment.ProcessorCount;

    internal bool HasStoppingRule =>
        Time is not null
        || Generations is not null
        || TargetFitness is not null
        || Patience is not null
        || MaxEnvironmentSteps is not null
        || Termination is not null;

    internal bool HasDearSteps => Env is not null || MaxEnvironmentSteps is not null;

    /// <summary>A search of lines serves rules anyway, so there <see cref="Readable"/> only keeps them few and straight.</summary>
    internal bool BreedsOnlyRules => Readable && !GrowsLines;

    internal ColumnChoices Columns =>
        new(Target, Kind, Ignore, Use, Categorical, Numeric, Group, Sequence)
        {
            IsStream = Stream,
            Lags = Lags,
            Horizon = Horizon ?? 0,
        };

    internal string? DataShown => Data is null ? null : Files.Shown(Data);

    internal ReadOptions Reading =>
        new()
        {
            Separator = Separator is null ? null : ReadOptions.ParseSeparator(Separator),
            Decimal = DecimalMark is null ? null : ParseDecimalMark(DecimalMark),
            Header = Header,
            Sheet = Sheet,
            Encoding = Encoding,
            Dates = Dates is null ? null : ParseDateOrder(Dates),
            Missing = Missing?.Split(',', StringSplitOptions.TrimEntries) ?? [],
            SkipsBadRows = SkipBadRows,
            Verbatim = Group,
            Sequence = Sequence,
            ExpectedNames = Target?.Split(',') ?? [],
        };

    /// <summary>Reads a config file.</summary>
    /// <exception cref="InputException">The file is missing or not a valid config.</exception>
    public static SearchOptions Load(string path) => ConfigJson.Load(path);

    /// <summary>The text of a config file with these settings, each explained.</summary>
    public string ToJson() => ConfigJson.Write(this, documented: true).ToString();

    internal void Say(string line) => Log?.Invoke(Words.Printable(line));

    /// <summary>For what may make a result wrong, which must stand out from the progress around it.</summary>
    internal void Warn(string? notice)
    {
        if (notice is not null)
            Say($"notice: {notice}");
    }

    internal Stream? OpenData() => Rows?.Open() ?? (Data is null ? null : Files.OpenSeekable(Data));

    internal Stream? OpenTest() => TestRows?.Open() ?? (Test is null ? null : Files.OpenSeekable(Test));

    private static DecimalMark ParseDecimalMark(string text)
    {
        string word = text switch
        {
            "." => "point",
            "," => "comma",
            _ => text,
        };
        return InputException.At("--decimal", () => Words.Parse<DecimalMark>(word));
    }

    private static DateOrder ParseDateOrder(string text) =>
        InputException.At("--dates", () => Words.Parse<DateOrder>(text));
}
