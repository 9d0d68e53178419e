using System.Text;

namespace EvoExperts;

/// <summary>File access whose failures are clear messages, and whose writes are all or nothing.</summary>
internal static class Files
{
    private const int BufferBytes = 1 << 16;
    private const int BytesInMegabyte = 1 << 20;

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

    /// <summary>A pipe can be read only once, so it is held in memory.</summary>
    public static Stream OpenSeekable(string path)
    {
        FileStream file = OpenRead(path);
        if (file.CanSeek)
            return file;

        using (file)
        {
            var copy = new MemoryStream();
            file.CopyTo(copy);
            copy.Position = 0;
            return copy;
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

            File.Move(draft, path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            if (File.Exists(draft))
                File.Delete(draft);

            throw CannotWrite(path, error);
        }
    }

    public static InputException CannotWrite(string path, Exception cause)
    {
        const string Remedy = "Free some space or use a writable folder; what was stored before is unchanged.";
        string reason = cause.Message.TrimEnd('.');
        return new InputException($"{path}: cannot be written ({reason}). {Remedy}", cause);
    }
}
