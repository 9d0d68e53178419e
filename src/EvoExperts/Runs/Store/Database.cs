using System.Data;
using EvoExperts.Genomes;
using EvoExperts.Legacy;
using Microsoft.Data.Sqlite;

namespace EvoExperts.Runs;

/// <summary>A SQLite connection whose failures are clear messages. Values always travel as parameters.</summary>
internal sealed class Database : IDisposable
{
    // "EvEx" in ASCII. It tells the store of a run from any other SQLite file.
    // SQLITE_NOMEM.
    private const int OutOfMemory = 7;

    private const int ApplicationId = 0x45764578;

    // The length of the write-ahead log, in pages, at which it is copied into the main file.
    private const int CheckpointPages = 4000;

    // Readers such as watch hold the store only for a moment at a time.
    private const int AttemptsToFold = 20;
    private static readonly TimeSpan PauseBetweenAttempts = TimeSpan.FromMilliseconds(100);

    private readonly SqliteConnection connection;
    private readonly Dictionary<string, SqliteCommand> commands = [];
    private readonly string path;
    private bool isLogging;

    private Database(string path, SqliteOpenMode mode)
    {
        this.path = path;

        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = Path.GetFullPath(path),
            Mode = mode,
            Pooling = false,
        };
        connection = new SqliteConnection(settings.ToString());
        Guard(Connect);
    }

    /// <summary>SQLite's result codes for trouble with the file's surroundings, not with its contents.</summary>
    private enum AccessError
    {
        Permission = 3,
        Busy = 5,
        ReadOnly = 8,
        InputOutput = 10,
        Full = 13,
        CannotOpen = 14,
    }

    /// <summary>That of the version with which the run began.</summary>
    public RunFormat Format { get; private set; } = RunFormat.Current;

    public static Database Create(string path)
    {
        var database = new Database(path, SqliteOpenMode.ReadWriteCreate);
        database.Execute($"PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {database.Format.Version}");
        return database;
    }

    public static Database Open(string path, bool forWriting)
    {
        // A kill while the log is started or folded leaves a journal that only a writing connection can roll back.
        bool needsWriting = forWriting || File.Exists(path + "-journal");
        var database = new Database(path, needsWriting ? SqliteOpenMode.ReadWrite : SqliteOpenMode.ReadOnly);
        try
        {
            database.CheckFormat();
            return database;
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    /// <summary>
    /// A write-ahead log lets readers in, and survives a kill without a disk flush for every generation.
    /// </summary>
    public void StartLogging()
    {
        Execute("PRAGMA journal_mode = WAL");
        Execute("PRAGMA synchronous = NORMAL");
        Execute($"PRAGMA wal_autocheckpoint = {CheckpointPages}");
        isLogging = true;
    }

    public void CheckIntegrity()
    {
        List<string> findings = Query("PRAGMA quick_check(1)", row => row.GetString(0));
        if (findings is not ["ok"])
            throw Damaged("its integrity check fails");
    }

    public void Execute(string sql, params object[] values) => Guard(() => Command(sql, values).ExecuteNonQuery());

    public List<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params object[] values)
    {
        List<T> rows = [];
        Guard(() =>
        {
            using SqliteDataReader reader = Command(sql, values).ExecuteReader();
            while (reader.Read())
                rows.Add(read(reader));
        });
        return rows;
    }

    public bool HasTable(string name) =>
        Query("SELECT 1 FROM sqlite_master WHERE name = $0", _ => true, name).Count > 0;

    /// <summary>The rows with these values in the column id.</summary>
    public void Delete(string table, IEnumerable<long> ids) =>
        Execute($"DELETE FROM {table} WHERE id IN (SELECT value FROM json_each($0))", $"[{string.Join(',', ids)}]");

    /// <summary>From bytes that were read under a hash, if any were.</summary>
    public Genome CheckedGenome(byte[]? bytes, string hash) =>
        bytes is not null && Genome.HashOf(bytes) == hash
            ? GenomeCodec.Decode(bytes)
            : throw Damaged($"the genome {hash} is missing or altered");

    /// <summary>
    /// The rows of a table with the columns id and parent, from a founder down to an individual. The columns of a
    /// <paramref name="joined"/> table follow.
    /// </summary>
    public List<T> LineOfDescent<T>(
        string table,
        long individual,
        Func<SqliteDataReader, T> read,
        string? joined = null
    )
    {
        string join = joined is null ? "" : $"LEFT JOIN {joined} USING (id)";

        // Ids must fall along the line, so that it ends even in a damaged store.
        string sql = $"""
            WITH RECURSIVE line AS (
                SELECT * FROM {table} WHERE id = $0
                UNION ALL
                SELECT a.* FROM {table} a JOIN line ON a.id = line.parent AND a.id < line.id
            )
            SELECT * FROM line {join} ORDER BY id
            """;
        return Query(sql, read, individual);
    }

    public void InTransaction(Action work)
    {
        Execute("BEGIN");
        try
        {
            work();
            Execute("COMMIT");
        }
        catch
        {
            // SQLite has rolled back by itself after some failures, so this may fail too.
            TryExecute("ROLLBACK");
            throw;
        }
    }

    /// <summary>
    /// Makes the run one file, which also opens in a read-only folder. SQLite cannot while another connection is open;
    /// the main file then still gets all that no reader is holding back.
    /// </summary>
    public bool TryCheckpoint()
    {
        if (!isLogging)
            return true;

        isLogging = false;
        for (int attempt = 0; attempt < AttemptsToFold; attempt++)
        {
            if (TryExecute("PRAGMA journal_mode = DELETE"))
                return true;

            TryExecute("PRAGMA wal_checkpoint(TRUNCATE)");
            Thread.Sleep(PauseBetweenAttempts);
        }

        return false;
    }

    /// <summary>Lets go of the file until it is next asked something.</summary>
    public void Rest()
    {
        foreach (SqliteCommand command in commands.Values)
            command.Dispose();

        commands.Clear();
        connection.Close();
    }

    public InputException Damaged(string cause, Exception? error = null)
    {
        string reason = cause.TrimEnd('.');
        string message =
            $"{path}: the run is damaged ({reason}), and has been left as it is. "
            + "Restore it from a copy; model.json and champion.json work without it.";
        return new InputException(message, error);
    }

    public void Dispose()
    {
        TryCheckpoint();
        Rest();
        connection.Dispose();
    }

    private static bool MeansDamage(Exception error) =>
        error
            is SqliteException
                or InvalidDataException
                or InvalidOperationException
                or InvalidCastException
                or OverflowException;

    private void CheckFormat()
    {
        if (Number("PRAGMA application_id") != ApplicationId)
            throw Damaged("it is not the store of a run");

        int version = (int)Number("PRAGMA user_version");
        Format = InputException.At(path, () => RunVersions.Describe(version));
    }

    // On macOS a plain sync stops at the drive's cache. Elsewhere this setting does nothing.
    private void Connect()
    {
        connection.Open();
        TryExecute("PRAGMA fullfsync = ON");
    }

    private bool TryExecute(string sql) =>
        SQLitePCL.raw.sqlite3_exec(connection.Handle, sql) == SQLitePCL.raw.SQLITE_OK;

    private long Number(string sql) => Query(sql, row => row.GetInt64(0))[0];

    private SqliteCommand Command(string sql, object[] values)
    {
        if (connection.State == ConnectionState.Closed)
            Connect();

        if (!commands.TryGetValue(sql, out SqliteCommand? command))
        {
            command = new SqliteCommand(sql, connection);
            commands[sql] = command;
            command.Parameters.AddRange(values.Select((value, at) => new SqliteParameter($"${at}", value)));
        }

        for (int at = 0; at < values.Length; at++)
            command.Parameters[at].Value = values[at];
        return command;
    }

    private void Guard(Action work)
    {
        try
        {
            work();
        }
        catch (SqliteException error) when (Enum.IsDefined((AccessError)error.SqliteErrorCode))
        {
            throw Files.CannotWrite(path, error);
        }
        catch (SqliteException error) when (error.SqliteErrorCode == OutOfMemory)
        {
            throw new InsufficientMemoryException(error.Message, error);
        }
        catch (Exception error) when (MeansDamage(error))
        {
            throw Damaged(error.Message, error);
        }
    }
}
