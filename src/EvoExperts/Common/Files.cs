using System.Text;

namespace EvoExperts;

/// <summary>File access whose failures are clear messages, and whose writes are all or nothing.</summary>
internal static class Files
{
    /// <summary>Stands for standard input where a table is named.</summary>
    public const string StandardInput = "-";

    public const int BytesInMegabyte = 1 << 20;

    private const int BufferBytes = 1 << 16;

    // Windows replaces no file that another program has open, and a virus scanner opens every new one.
    private const int AttemptsOnWindows = 50;
    private static readonly TimeSpan PauseBetweenAttempts = TimeSpan.FromMilliseconds(100);

    /// <summary>A table's path as messages name it.</summary>
    public static string Shown(string path) => path == StandardInput ? "stdin" : path;

    public static FileStream OpenRead(string path)
    {
        if (Directory.Exists(path))
            throw new InputException($"{path}: this is a folder, and a file is needed.");

        try
        {
            const FileShare Sharing = FileShare.ReadWrite | FileShare.Delete;
            return new FileStream(path, FileMode.Open, FileAccess.Read, Sharing, BufferBytes);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException($"{path}: no such file.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: cannot be read. {error.Message}", error);
        }
    }

    /// <summary>A pipe can be read only once, so it is copied.</summary>
    public static Stream OpenSeekable(string path)
    {
        Stream file = path == StandardInput ? Console.OpenStandardInput() : OpenRead(path);
        if (file.CanSeek)
            return file;

        using (file)
            return Temporary(file.CopyTo);
    }

    /// <summary>A file without a name, so that nothing is left of it however the process ends.</summary>
    public static FileStream Temporary()
    {
        string path = Path.GetTempFileName();
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, BufferBytes);
        File.Delete(path);
        return file;
    }

    /// <summary>The same with its content, to be read from the start.</summary>
    public static FileStream Temporary(Action<FileStream> fill)
    {
        FileStream file = Temporary();
        try
        {
            fill(file);
            file.Position = 0;
            return file;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public static string ReadText(string path)
    {
        using FileStream file = OpenRead(path);
        if (file.CanSeek && file.Length > Limits.JsonBytes)
        {
            const long Megabytes = Limits.JsonBytes / BytesInMegabyte;
            throw new InputException($"{path}: larger than the limit of {Megabytes} MB.");
        }

        using var reader = new StreamReader(file, Encoding.UTF8, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd();
    }

    public static void Replace(string path, string text) =>
        Replace(path, file => file.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Readers see the old file or the new one, never a part, even after a crash.</summary>
    public static void Replace(string path, Action<Stream> write)
    {
        string draft = path + ".partial";
        try
        {
            string? folder = Path.GetDirectoryName(Path.GetFullPath(path));

            // A device such as /dev/stdout is written to, never replaced.
            if (folder is "/dev" or "/dev/fd")
            {
                using FileStream device = File.OpenWrite(path);
                write(device);
                return;
            }

            Directory.CreateDirectory(folder ?? path);
            using (var file = new FileStream(draft, FileMode.Create, FileAccess.Write))
            {
                write(file);
                file.Flush(flushToDisk: true);
            }

            int attempts = OperatingSystem.IsWindows() ? AttemptsOnWindows : 1;
            Retry(() => File.Move(draft, path, overwrite: true), attempts);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            if (File.Exists(draft))
                File.Delete(draft);

            throw CannotWrite(path, error);
        }
    }

    /// <summary>Tries again after a pause while a file is in use. The last attempt's failure is thrown.</summary>
    public static void Retry(Action work, int attempts)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                work();
                return;
            }
            catch (Exception error) when (attempt < attempts && error is IOException or UnauthorizedAccessException)
            {
                Thread.Sleep(PauseBetweenAttempts);
            }
        }
    }

    public static InputException CannotWrite(string path, Exception cause)
    {
        const string Remedy = "Free some space or use a writable folder; what was stored before is unchanged.";
        string reason = cause.Message.TrimEnd('.');
        return new InputException($"{path}: cannot be written ({reason}). {Remedy}", cause);
    }
}
