using EvoExperts.Evolution;
using EvoExperts.Genomes;
using Microsoft.Data.Sqlite;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace EvoExperts.Runs;

/// <summary>One line of a run's history. All but <see cref="Seconds"/> repeats exactly.</summary>
internal sealed record GenerationRecord(
    int Number,
    string Hash,
    long Individual,
    double Fitness,
    double Error,
    double Median,
    int Parameters,
    double MeanParameters,
    int Species,
    long Evaluations,
    long Failures,
    double Seconds
)
{
    /// <summary>Null in a run whose generations all had the first setup.</summary>
    public EvaluationSetup? Setup { get; init; }

    /// <summary>Whether its best is rules, in a search that breeds networks too.</summary>
    public bool IsRules => Individual >= Evolution.Individual.FirstIdOfRules;

    /// <summary>The generations in which another individual became the best, or became it again.</summary>
    public static GenerationRecord[] Advances(List<GenerationRecord> history) =>
        [.. history.Where((record, at) => at == 0 || record.Individual != history[at - 1].Individual)];
}

/// <summary>The tables of run.db. A generation is one transaction.</summary>
internal sealed class RunStore(Database database) : IDisposable
{
    public const string FileName = "run.db";

    private const string Tables =
        "CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL);\n"
        + "CREATE TABLE genomes (hash TEXT PRIMARY KEY, bytes BLOB NOT NULL);\n"
        + "CREATE TABLE generations (number INTEGER PRIMARY KEY, hash TEXT NOT NULL,"
        + " individual INTEGER NOT NULL, fitness REAL NOT NULL,\n"
        + "    error REAL NOT NULL, median REAL NOT NULL, parameters INTEGER NOT NULL,"
        + " meanParameters REAL NOT NULL, species INTEGER NOT NULL,\n"
        + "    evaluations INTEGER NOT NULL, failures INTEGER NOT NULL, seconds REAL NOT NULL,\n"
        + "    exam INTEGER NOT NULL, steps INTEGER NOT NULL);\n"
        + AncestryStore.Table
        + "CREATE TABLE state (id INTEGER PRIMARY KEY CHECK (id = 1), bytes BLOB NOT NULL);\n"
        + "CREATE TABLE workers (name TEXT PRIMARY KEY, evaluations INTEGER NOT NULL);\n"
        + InheritanceStore.Table;

    // A run of an earlier release gets these when it goes on.
    private const string LaterTables =
        "CREATE TABLE IF NOT EXISTS played (generation INTEGER PRIMARY KEY, steps INTEGER NOT NULL);\n"
        + AncestryStore.LaterTables;

    private const int SetupColumn = 12;

    private bool hasLaterTables;

    public Database Database => database;

    public RunFormat Format => database.Format;

    public AncestryStore Ancestry { get; } = new(database);

    /// <summary>Null unless weights are inherited, and in a run of a version that stores them whole.</summary>
    public InheritanceStore? Inheritance { get; set; }

    /// <summary>The file appears whole or not at all.</summary>
    public static void Create(string folder, Dictionary<string, JToken> facts)
    {
        string path = Path.Combine(folder, FileName);
        string draft = path + ".partial";
        File.Delete(draft);
        File.Delete(draft + "-journal");

        using (var store = new RunStore(Database.Create(draft)))
        {
            store.Database.InTransaction(() =>
            {
                store.Database.Execute(Tables);
                foreach ((string name, JToken value) in facts)
                    store.SetFact(name, value);
            });
        }

        File.Move(draft, path);
    }

    public string? Fact(string name) =>
        database.Query("SELECT value FROM facts WHERE name = $0", row => row.GetString(0), name).FirstOrDefault();

    public void SetFact(string name, JToken value) => SetFact(name, value.ToString(Formatting.None));

    public void SetFact(string name, string value) =>
        database.Execute("INSERT OR REPLACE INTO facts VALUES ($0, $1)", name, value);

    public void DropFact(string name) => database.Execute("DELETE FROM facts WHERE name = $0", name);

    public void Append(Population population, double seconds, IEnumerable<KeyValuePair<string, int>> remoteEvaluations)
    {
        if (!hasLaterTables)
            database.InTransaction(() => database.Execute(LaterTables));
        hasLaterTables = true;

        database.InTransaction(() =>
        {
            Genome champion = AsStored(population.Best);
            database.Execute("INSERT OR IGNORE INTO genomes VALUES ($0, $1)", champion.Hash, champion.Bytes);
            AddGeneration(population, champion.Hash, seconds);
            Inheritance?.Append(population);
            Ancestry.Append(population, AsStored);
            if (Format.HasSchedule && Ancestry.Prune(population) is [_, ..] forgotten)
                Inheritance?.Forget(forgotten);
            CreditWorkers(remoteEvaluations);
            database.Execute("INSERT OR REPLACE INTO state VALUES (1, $0)", PopulationCodec.Encode(population));
        });
    }

    /// <summary>Null until the founders are scored.</summary>
    public Population? LoadPopulation() =>
        database.Query("SELECT bytes FROM state", row => PopulationCodec.Decode(ReadBytes(row))).FirstOrDefault();

    public List<GenerationRecord> History() =>
        database.Query("SELECT * FROM generations ORDER BY number", ReadGeneration);

    public GenerationRecord? Generation(int number) =>
        FindGeneration("SELECT * FROM generations WHERE number = $0", number);

    public GenerationRecord? Last() => FindGeneration("SELECT * FROM generations ORDER BY number DESC LIMIT 1");

    /// <summary>The last generation before <paramref name="record"/> that had another best.</summary>
    public GenerationRecord? Before(GenerationRecord record)
    {
        const string Sql = "SELECT * FROM generations WHERE number < $0 AND hash != $1 ORDER BY number DESC LIMIT 1";
        return FindGeneration(Sql, record.Number, record.Hash);
    }

    public Genome Genome(string hash)
    {
        List<byte[]> found = database.Query("SELECT bytes FROM genomes WHERE hash = $0", ReadBytes, hash);
        return database.CheckedGenome(found.FirstOrDefault(), hash);
    }

    /// <summary>Of a control task: the environment's steps by the end of each generation for which those are stored.</summary>
    public Dictionary<int, long> StepsPlayed() =>
        database.HasTable("played")
            ? database.Query("SELECT * FROM played", row => (row.GetInt32(0), row.GetInt64(1))).ToDictionary()
            : [];

    public List<(string Name, long Evaluations)> Workers() =>
        database.Query("SELECT * FROM workers ORDER BY name", row => (row.GetString(0), row.GetInt64(1)));

    public void Dispose() => database.Dispose();

    private static byte[] ReadBytes(SqliteDataReader row) => row.GetFieldValue<byte[]>(0);

    private static GenerationRecord ReadGeneration(SqliteDataReader row) =>
        new(
            Number: row.GetInt32(0),
            Hash: row.GetString(1),
            Individual: row.GetInt64(2),
            Fitness: row.GetDouble(3),
            Error: row.GetDouble(4),
            Median: row.GetDouble(5),
            Parameters: row.GetInt32(6),
            MeanParameters: row.GetDouble(7),
            Species: row.GetInt32(8),
            Evaluations: row.GetInt64(9),
            Failures: row.GetInt64(10),
            Seconds: row.GetDouble(11)
        )
        {
            Setup =
                row.FieldCount > SetupColumn
                    ? new EvaluationSetup(row.GetInt32(SetupColumn), row.GetInt64(SetupColumn + 1))
                    : null,
        };

    private Genome AsStored(Individual individual) =>
        Inheritance is null ? individual.Genome : InheritanceStore.OwnPart(individual);

    private GenerationRecord? FindGeneration(string sql, params object[] values) =>
        database.Query(sql, ReadGeneration, values).FirstOrDefault();

    private void AddGeneration(Population population, string hash, double seconds)
    {
        Individual best = population.Best;
        double meanParameters = population.Members.Average(member => member.Genome.ParameterCount);
        List<object> values =
        [
            population.Generation,
            hash,
            best.Id,
            best.Fitness,
            best.Error,
            population.MedianFitness,
            best.Genome.ParameterCount,
            meanParameters,
            population.SpeciesCount,
            population.Evaluations,
            population.Failures,
            seconds,
        ];
        if (Format.HasSchedule && population.Setup is { } setup)
            values.AddRange([setup.Number, setup.Steps]);

        string places = string.Join(", ", values.Select((_, at) => $"${at}"));
        database.Execute($"INSERT INTO generations VALUES ({places})", [.. values]);
        if (population.Played.Steps > 0)
            database.Execute("INSERT INTO played VALUES ($0, $1)", population.Generation, population.Played.Steps);
    }

    private void CreditWorkers(IEnumerable<KeyValuePair<string, int>> evaluations)
    {
        const string Sql = """
            INSERT INTO workers VALUES ($0, $1)
            ON CONFLICT (name) DO UPDATE SET evaluations = evaluations + $1
            """;
        foreach ((string worker, int count) in evaluations)
            database.Execute(Sql, worker, count);
    }
}
