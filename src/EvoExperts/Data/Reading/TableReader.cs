using System.Text;

namespace EvoExperts.Data;

/// <summary>Reads a table in any supported format, which it tells from the content and not from the name.</summary>
internal static class TableReader
{
    static TableReader() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Table Read(string path, ReadOptions options)
    {
        using Stream file = Files.OpenSeekable(path);
        return Read(file, path, options);
    }

    public static Table Read(Stream file, string source, ReadOptions options) => InputException.At(source, () =>
    {
        byte[] head = new byte[4096];
        head = head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        file.Position = 0;
        if (head is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
            return WorkbookReader.Read(file, source, options);
        Encoding encoding = options.Encoding is { } name ? Named(name) : Guess(head);
        try
        {
            return ReadText(file, encoding, source, options);
        }
        catch (DecoderFallbackException)
        {
            return ReadText(file, CodePage(file), source, options);
        }
    });

    // In a code page, accents almost never happen to form valid UTF-8. So a file where most do is UTF-8, and damaged.
    private static Encoding CodePage(Stream file)
    {
        file.Position = 0;
        using var reader = new StreamReader(file, Encoding.UTF8, leaveOpen: true);
        (long valid, long invalid, int firstInvalid) = (0, 0, 0);
        for (int number = 1; reader.ReadLine() is { } line && invalid < 1000; number++)
        {
            int broken = line.AsSpan().Count('\uFFFD');
            firstInvalid = invalid == 0 ? number : firstInvalid;
            (valid, invalid) = (valid + line.Count(letter => !char.IsAscii(letter)) - broken, invalid + broken);
        }

        return valid <= invalid ? Encoding.GetEncoding(1252)
            : throw new InputException($"line {firstInvalid} has a byte that is not UTF-8, though most of the file is. Mend it, or read on with --encoding utf-8 or another encoding.");
    }

    private static Table ReadText(Stream file, Encoding encoding, string source, ReadOptions options)
    {
        StreamReader Open()
        {
            file.Position = 0;
            return new StreamReader(file, encoding, detectEncodingFromByteOrderMarks: true, 1 << 16, leaveOpen: true);
        }

        char[] buffer = new char[1 << 17];
        using StreamReader reader = Open();
        string start = new(buffer, 0, reader.ReadBlock(buffer));
        if (start.Contains('\0'))
            throw new InputException("this is not a text table or a workbook. Save it as CSV or xlsx; if it is text, name its encoding with --encoding.");
        if (start.Length == buffer.Length && start.AsSpan().LastIndexOfAny('\n', '\r') is > 0 and int lastLine)
            start = start[..lastLine];
        return ArffReader.Recognises(start) ? ArffReader.Read(Open(), source, options) : DelimitedReader.Read(Open, start, source, reader.CurrentEncoding.WebName, options);
    }

    // UTF-16 without a byte order mark shows in the zero half of each Latin letter.
    private static Encoding Guess(byte[] head)
    {
        int ZerosAt(int parity) => head.Where((value, at) => value == 0 && at % 2 == parity).Count();
        return ZerosAt(1) * 4 > head.Length ? Encoding.Unicode
            : ZerosAt(0) * 4 > head.Length ? Encoding.BigEndianUnicode
            : new UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);
    }

    private static Encoding Named(string name)
    {
        try
        {
            return int.TryParse(name, out int codePage) ? Encoding.GetEncoding(codePage) : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InputException($"--encoding: {Words.Quote(name)} is unknown. Use a name such as utf-8, utf-16 or windows-1250.", error);
        }
    }
}
