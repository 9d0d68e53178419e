using System.Text;

namespace EvoExperts.Tasks;

/// <summary>Reads lines of UTF-8, and never holds more than so many bytes of one.</summary>
internal sealed class BoundedLines(Stream stream, int mostBytes)
{
    private const int FirstBytes = 4096;

    private byte[] buffer = new byte[Math.Min(FirstBytes, mostBytes)];
    private int start;
    private int end;

    /// <summary>Whether the last line was only the first part of a longer one. The rest then follows as a line.</summary>
    public bool WasCut { get; private set; }

    /// <summary>Null at the end of the stream.</summary>
    public string? Next()
    {
        for (int searched = 0; ; )
        {
            int found = buffer.AsSpan(start + searched, end - start - searched).IndexOf((byte)'\n');
            WasCut = found < 0 && end - start == mostBytes;
            if (found >= 0)
                return Take(searched + found, skipped: 1);

            searched = end - start;
            if (WasCut || !TryReadMore())
                return searched > 0 ? Take(searched, skipped: 0) : null;
        }
    }

    private string Take(int length, int skipped)
    {
        string line = Encoding.UTF8.GetString(buffer.AsSpan(start, length).TrimEnd((byte)'\r'));
        start += length + skipped;
        return line;
    }

    private bool TryReadMore()
    {
        buffer.AsSpan(start, end - start).CopyTo(buffer);
        (start, end) = (0, end - start);
        if (end == buffer.Length)
            Array.Resize(ref buffer, Math.Min(2 * buffer.Length, mostBytes));

        int read = stream.Read(buffer, end, buffer.Length - end);
        end += read;
        return read > 0;
    }
}
