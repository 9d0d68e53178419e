using Microsoft.Data.Sqlite;

namespace EvoExperts.Runs;

/// <summary>A SQLite connection whose failures are clear messages. Values always travel as parameters.</summary>
internal sealed class Database : IDisposable
{
    private const int Version = 1;
    private const int ApplicationId = 0x45764578;
    private readonly SqliteConnection connection;
    private readonly Dictionary<string, SqliteCommand> commands = [];
    private readonly string path;
    private bool isLogging;

    private Database(string path, SqliteOpenMode mode)
    {
        this.path = path;
        connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(path), Mode = mode, Pooling = false }.ToString());
        Guard(connection.Open);
    }

    public static Database Create(string path)
    {
        var database = new Database(path, SqliteOpenMode.ReadWriteCreate);
        database.Execute($"PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {Version}");
        return database;
    }

    public static Database Open(string path, bool forWriting)
    {
        // A kill while the log is started or folded leaves a journal that only a writing connection can roll back.
        var database = new Database(path, forWriting || File.Exists(path + "-journal") ? SqliteOpenMode.ReadWrite : SqliteOpenMode.ReadOnly);
        try
        {
            if (database.Number("PRAGMA application_id") != ApplicationId)
                throw database.Damaged("it is not the store of a run");
            if (database.Number("PRAGMA user_version") is > Version and long version)
                throw new InputException($"{path}: evoexperts.run version {version} is newer than this release reads (up to {Version}). Update EvoExperts.");
            return database;
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    /// <summary>A write-ahead log lets readers in, and survives a kill without a disk flush for every generation.</summary>
    public void StartLogging()
    {
        Execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = 4000");
        isLogging = true;
    }

    public void CheckIntegrity()
    {
        if (Query("PRAGMA quick_check(1)", row => row.GetString(0)) is not ["ok"])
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

    /// <summary>A failure leaves the transaction open, and closing the connection then rolls it back.</summary>
    public void InTransaction(Action work)
    {
        Execute("BEGIN");
        work();
        Execute("COMMIT");
    }

    public InputException Damaged(string cause, Exception? error = null) =>
        new($"{path}: the run is damaged ({cause.TrimEnd('.')}), and has been left as it is. Restore it from a copy; model.json and champion.json work without it.", error);

    public void Dispose()
    {
        foreach (SqliteCommand command in commands.Values)
            command.Dispose();
        commands.Clear();
        if (isLogging)
            TryFoldLog();
        connection.Dispose();
    }

    // A finished run is then one file, which also opens in a read-only folder.
    private void TryFoldLog()
    {
        isLogging = false;
        SQLitePCL.raw.sqlite3_exec(connection.Handle, "PRAGMA journal_mode = DELETE");
    }

    private long Number(string sql) => Query(sql, row => row.GetInt64(0))[0];

    private SqliteCommand Command(string sql, object[] values)
    {
        if (!commands.TryGetValue(sql, out SqliteCommand? command))
        {
            commands[sql] = command = new SqliteCommand(sql, connection);
            command.Parameters.AddRange(values.Select((value, at) => new SqliteParameter($"${at}", value)));
        }

        for (int at = 0; at < values.Length; at++)
            command.Parameters[at].Value = values[at];
        return command;
    }

    private void Guard(Action work)
    {
        const int Permission = 3, Busy = 5, ReadOnly = 8, InputOutput = 10, Full = 13, CannotOpen = 14;
        try
        {
            work();
        }
        catch (SqliteException error) when (error.SqliteErrorCode is Permission or Busy or ReadOnly or InputOutput or Full or CannotOpen)
        {
            throw Files.CannotWrite(path, error);
        }
        catch (Exception error) when (error is SqliteException or InvalidDataException or InvalidOperationException or InvalidCastException or OverflowException)
        {
            throw Damaged(error.Message, error);
        }
    }
}
