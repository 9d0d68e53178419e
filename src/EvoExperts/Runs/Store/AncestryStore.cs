using EvoExperts.Evolution;
using EvoExperts.Genomes;
using Microsoft.Data.Sqlite;

namespace EvoExperts.Runs;

/// <summary>
/// The family trees of a run's champions and members. A run of an earlier release has only the table ancestors, and gets
/// the others when it goes on.
/// </summary>
internal sealed class AncestryStore(Database database)
{
    public const string Table =
        "CREATE TABLE ancestors (id INTEGER PRIMARY KEY, parent INTEGER NOT NULL, born INTEGER NOT NULL,"
        + " origin TEXT NOT NULL, fitness REAL NOT NULL, parameters INTEGER NOT NULL);\n";

    public const string LaterTables = """
        CREATE TABLE IF NOT EXISTS pedigrees (id INTEGER PRIMARY KEY, hash TEXT NOT NULL, parents TEXT NOT NULL,
            parentsFitness REAL, experts INTEGER NOT NULL);
        CREATE TABLE IF NOT EXISTS ancestorGenomes (id INTEGER PRIMARY KEY, bytes BLOB NOT NULL);
        CREATE TABLE IF NOT EXISTS operators (name TEXT NOT NULL, ofRules INTEGER NOT NULL, children INTEGER NOT NULL,
            better INTEGER NOT NULL, survivors INTEGER NOT NULL, PRIMARY KEY (name, ofRules));
        """;

    private const string BetweenOperators = ", ";
    private const int PedigreeColumn = 6;

    private const int GenerationsBetweenPrunings = 8;

    // The genomes of those who were never champion may take half the champions' room, and this much more.
    private const int BytesOfGenomesInAnyRun = 256 << 10;
    private const int BytesOfGenomesAGeneration = 32;
    private const int GenerationsBetweenThinnings = 64;

    private bool HasPedigrees => database.HasTable("pedigrees");

    public static string[] OperatorsIn(string origin) => [.. origin.Split(BetweenOperators).Distinct()];

    /// <param name="population">With its births.</param>
    /// <param name="stored">Gives an individual's genome as the run keeps it.</param>
    public void Append(Population population, Func<Individual, Genome> stored)
    {
        foreach (Birth birth in population.Births.Where(birth => birth.HasSurvived))
            Add(birth, stored);
        CountOperators(population.Births);

        // A champion's genome is stored with the history.
        database.Execute("DELETE FROM ancestorGenomes WHERE id = $0", population.Best.Id);
    }

    /// <summary>
    /// Most survivors leave no descendant, and most such branches end soon. So each pruning looks back over twice the
    /// largest power of two that divides its generation, which costs little and lets no dead wood pile up.
    /// </summary>
    /// <returns>The ids of those who are forgotten.</returns>
    public List<long> Prune(Population population)
    {
        const string Sql = """
            WITH RECURSIVE kept (id) AS (
                SELECT individual FROM generations WHERE number >= $1
                UNION SELECT value FROM json_each($0)
                UNION SELECT parent FROM ancestors JOIN kept USING (id) WHERE born >= $1
            )
            DELETE FROM ancestors WHERE born >= $1 AND id NOT IN kept RETURNING id
            """;
        int generation = population.Generation;
        if (generation % GenerationsBetweenPrunings != 0)
            return [];

        long since = generation - (2L << int.TrailingZeroCount(generation));
        string living = LivingIn(population);
        List<long> forgotten = database.Query(Sql, row => row.GetInt64(0), living, since);
        database.Delete("pedigrees", forgotten);
        database.Delete("ancestorGenomes", forgotten);
        if (generation % GenerationsBetweenThinnings == 0)
            ThinGenomes(living, generation);
        return forgotten;
    }

    /// <summary>From the founder down to <paramref name="individual"/>.</summary>
    public List<Ancestor> Lineage(long individual) =>
        database.LineOfDescent("ancestors", individual, Read, joined: HasPedigrees ? "pedigrees" : null);

    /// <summary>An individual, and before it its first parent if it has one.</summary>
    public List<Ancestor> WithItsParent(long individual)
    {
        string rows = HasPedigrees ? "ancestors LEFT JOIN pedigrees USING (id)" : "ancestors";
        string sql = $"SELECT * FROM {rows} WHERE id IN ($0, (SELECT parent FROM ancestors WHERE id = $0)) ORDER BY id";
        return database.Query(sql, Read, individual);
    }

    /// <summary>The latest with that hash.</summary>
    public Ancestor? Find(string hash)
    {
        const string Sql = "SELECT * FROM ancestors JOIN pedigrees USING (id) WHERE hash = $0 ORDER BY id DESC LIMIT 1";
        return HasPedigrees ? database.Query(Sql, Read, hash).FirstOrDefault() : null;
    }

    /// <summary>Null if it is not stored, or no longer.</summary>
    public Genome? GenomeOf(Ancestor ancestor)
    {
        const string Sql =
            "SELECT bytes FROM genomes WHERE hash = $0 UNION ALL SELECT bytes FROM ancestorGenomes WHERE id = $1";
        if (ancestor.Pedigree is not { Hash: var hash })
            return null;

        List<byte[]> found = database.Query(Sql, row => row.GetFieldValue<byte[]>(0), hash, ancestor.Id);
        return found.Count == 0 ? null : database.CheckedGenome(found[0], hash);
    }

    public List<OperatorTally> Operators() =>
        HasPedigrees
            ? database.Query("SELECT * FROM operators ORDER BY name", row => new OperatorTally(
                Name: row.GetString(0),
                IsOfRules: row.GetBoolean(1),
                Children: row.GetInt64(2),
                Better: row.GetInt64(3),
                Survivors: row.GetInt64(4)
            ))
            : [];

    private static string LivingIn(Population population)
    {
        IEnumerable<long> rules = (population.Readable?.Members ?? []).Select(member =>
            Individual.FirstIdOfRules + member.Id
        );
        return $"[{string.Join(',', population.Members.Select(member => member.Id).Concat(rules))}]";
    }

    private static Ancestor Read(SqliteDataReader row) =>
        new(
            Id: row.GetInt64(0),
            Born: row.GetInt32(2),
            Origin: row.GetString(3),
            Fitness: row.GetDouble(4),
            Parameters: row.GetInt32(5)
        )
        {
            Pedigree = row.FieldCount > PedigreeColumn && !row.IsDBNull(PedigreeColumn) ? ReadPedigree(row) : null,
        };

    private static Pedigree ReadPedigree(SqliteDataReader row) =>
        new(
            Hash: row.GetString(PedigreeColumn),
            Parents: row.GetString(PedigreeColumn + 1).Split(' ', StringSplitOptions.RemoveEmptyEntries),
            ParentsFitness: row.IsDBNull(PedigreeColumn + 2) ? null : row.GetDouble(PedigreeColumn + 2),
            Experts: row.GetInt32(PedigreeColumn + 3)
        );

    private void Add(Birth birth, Func<Individual, Genome> stored)
    {
        Individual child = birth.Child;
        Genome genome = stored(child);
        IEnumerable<Individual> parents = new[] { birth.Parent, birth.Mate }.OfType<Individual>();
        database.Execute(
            "INSERT INTO ancestors VALUES ($0, $1, $2, $3, $4, $5)",
            child.Id,
            child.Parent,
            child.Born,
            child.Origin,
            child.Fitness,
            child.Genome.ParameterCount
        );
        database.Execute(
            "INSERT INTO pedigrees VALUES ($0, $1, $2, $3, $4)",
            child.Id,
            genome.Hash,
            string.Join(' ', parents.Select(parent => stored(parent).Hash)),
            birth.Parent is { HasScore: true } first ? first.Fitness : DBNull.Value,
            child.Experts
        );

        // The weights of sixteen trials would be sixty times the rest.
        if (genome.TrialWeights is null)
            database.Execute("INSERT INTO ancestorGenomes VALUES ($0, $1)", child.Id, genome.Bytes);
    }

    private void CountOperators(IEnumerable<Birth> births)
    {
        const string Sql = """
            INSERT INTO operators VALUES ($0, $1, $2, $3, $4) ON CONFLICT (name, ofRules)
            DO UPDATE SET children = children + $2, better = better + $3, survivors = survivors + $4
            """;
        var byOperator = births
            .Where(birth => birth.Parent is not null)
            .SelectMany(birth => OperatorsIn(birth.Child.Origin), (birth, name) => (Name: name, Birth: birth))
            .GroupBy(use => (use.Name, use.Birth.Child.IsRules), use => use.Birth);
        foreach (var children in byOperator)
        {
            database.Execute(
                Sql,
                children.Key.Name,
                children.Key.IsRules,
                children.Count(),
                children.Count(birth => birth.BeatsItsParent),
                children.Count(birth => birth.HasSurvived)
            );
        }
    }

    /// <summary>The living and their parents stay. Then come the champions' parents and the others, each the latest first.</summary>
    private void ThinGenomes(string living, int generation)
    {
        const string Sql = """
            WITH living (id) AS (SELECT value FROM json_each($0)),
            needed (id) AS (SELECT id FROM living UNION SELECT parent FROM ancestors WHERE id IN living),
            wanted (id) AS (SELECT parent FROM ancestors WHERE id IN (SELECT individual FROM generations)),
            running (id, total) AS (
                SELECT id, sum(length(bytes)) OVER (ORDER BY id IN wanted DESC, born DESC, id DESC)
                FROM ancestorGenomes JOIN ancestors USING (id) WHERE id NOT IN needed
            )
            DELETE FROM ancestorGenomes WHERE id IN (
                SELECT id FROM running WHERE total > $1 + (SELECT sum(length(bytes)) FROM genomes) / 2
            )
            """;
        database.Execute(Sql, living, BytesOfGenomesInAnyRun + ((long)BytesOfGenomesAGeneration * generation));
    }
}
