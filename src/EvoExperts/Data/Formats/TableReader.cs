using System.Text;
using System.Text.RegularExpressions;

namespace EvoExperts.Data;

/// <summary>Reads a table in any supported format, which it tells from the content and not from the name.</summary>
internal static partial class TableReader
{
    // The head tells the format and the encoding; the start of a text tells how its cells are separated.
    private const int HeadBytes = 4096;
    private const int StartLetters = 1 << 17;

    // Very long lines get so much room to show that they are alike.
    private const int LettersOfLongLines = 1 << 22;
    private const int FewLines = 3;

    private const int ReadBytes = 1 << 16;
    private const int WesternCodePage = 1252;
    private const char ReplacementLetter = '\uFFFD';
    private const int EnoughInvalidLetters = 1000;

    // The share of a head's bytes that must be zero halves of letters to show UTF-16.
    private const double Utf16ZeroShare = 0.25;

    // With more control characters than this, a NUL is no stray one in a text.
    private const double MostControlShare = 0.01;

    static TableReader() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    private static ReadOnlySpan<byte> XlsSignature => [0xD0, 0xCF, 0x11, 0xE0];

    public static Table Read(string path, ReadOptions options)
    {
        using Stream file = Files.OpenSeekable(path);
        return Read(file, Files.Shown(path), options);
    }

    public static Table Read(Stream file, string source, ReadOptions options) =>
        InputException.At(source, () => ReadAnyFormat(file, source, options));

    private static Table ReadAnyFormat(Stream file, string source, ReadOptions options)
    {
        if (Archives.Unpack(file, PeekHead(file), options) is not { } unpacked)
            return ReadUnpacked(file, source, options);

        using Stream content = unpacked.Content;
        Table table = ReadUnpacked(content, source, options with { Sheet = unpacked.Sheet });
        return table with { Form = $"{unpacked.Form}, {table.Form}" };
    }

    private static Table ReadUnpacked(Stream file, string source, ReadOptions options)
    {
        byte[] head = PeekHead(file);
        if (head.StartsWith(Archives.ZipSignature) || head.StartsWith(XlsSignature))
            return WorkbookReader.Read(file, source, options, isZip: !head.StartsWith(XlsSignature));
        if (ParquetTable.Recognises(head))
            return new ParquetTable(source, options).Read(file);

        Encoding encoding = options.Encoding is { } name ? Named(name) : Guess(head);
        try
        {
            return ReadText(file, encoding, source, options);
        }
        catch (DecoderFallbackException)
        {
            Table table = ReadText(file, CodePage(file), source, options);
            return table with { Notices = [.. table.Notices, .. ForeignTextNotices(table)] };
        }
    }

    // Western words have an accent here and there, where other scripts have nothing else.
    private static IEnumerable<string> ForeignTextNotices(Table table)
    {
        IEnumerable<string> texts = table.Columns.SelectMany(column => column.Texts.Prepend(column.Name));
        if (texts.FirstOrDefault(text => RunBeyondAscii().IsMatch(text)) is not { } garbled)
            yield break;

        yield return $"The file is not UTF-8, and was read as windows-1252, which gives {Words.Quote(garbled)}. "
            + "If that is garbled, name its encoding, as in --encoding gbk or --encoding windows-1251.";
    }

    private static byte[] PeekHead(Stream file)
    {
        byte[] buffer = new byte[HeadBytes];
        file.Position = 0;
        int length = file.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        file.Position = 0;
        return buffer[..length];
    }

    // In a code page, accents almost never happen to form valid UTF-8. So a file where most do is UTF-8, and damaged.
    private static Encoding CodePage(Stream file)
    {
        file.Position = 0;
        using var reader = new StreamReader(file, Encoding.UTF8, leaveOpen: true);

        long valid = 0;
        long invalid = 0;
        int firstInvalidLine = 0;
        for (int number = 1; reader.ReadLine() is { } line && invalid < EnoughInvalidLetters; number++)
        {
            if (invalid == 0)
                firstInvalidLine = number;

            int beyondAscii = line.Count(letter => !char.IsAscii(letter));
            int broken = line.AsSpan().Count(ReplacementLetter);
            valid += beyondAscii - broken;
            invalid += broken;
        }

        if (valid <= invalid)
            return Encoding.GetEncoding(WesternCodePage);

        string cause = $"line {firstInvalidLine} has a byte that is not UTF-8, though most of the file is.";
        throw new InputException($"{cause} Mend it, or read on with --encoding utf-8 or another encoding.");
    }

    private static Table ReadText(Stream file, Encoding encoding, string source, ReadOptions options)
    {
        StreamReader Open()
        {
            file.Position = 0;
            return new StreamReader(file, encoding, detectEncodingFromByteOrderMarks: true, ReadBytes, leaveOpen: true);
        }

        using StreamReader reader = Open();
        string start = ReadStart(reader, StartLetters);
        if (options.Rules.ExpectsHugeFiles && start.AsSpan().Count('\n') < FewLines)
            start = ReadStart(Open(), LettersOfLongLines);

        Table table = ArffReader.Recognises(start)
            ? new ArffReader(options.Rules).Read(Open(), source, options)
            : DelimitedReader.Read(Open, start, source, reader.CurrentEncoding.WebName, options);
        if (options.Rules.RefusesNul || start.Contains('\0'))
            RefuseNul(table);
        return table;
    }

    // It cannot be seen, and would make a level of its own.
    private static void RefuseNul(Table table)
    {
        static bool HasNul(string text) => text.Contains('\0');

        foreach (Column column in table.Columns.Where(column => HasNul(column.Name) || column.Texts.Exists(HasNul)))
        {
            string where = HasNul(column.Name) ? "the header" : $"line {table.Lines[column.RowsWhere(HasNul).First()]}";
            throw new InputException(
                $"{where}, column {Words.Quote(column.Name)} has a NUL character, which no text has. Remove it; the file may be damaged there."
            );
        }
    }

    private static bool IsBinary(string start) =>
        start.Contains('\0')
        && start.Count(letter => char.IsControl(letter) && !char.IsWhiteSpace(letter))
            > MostControlShare * start.Length + 1;

    /// <summary>The first part of a text, without a last line that is cut short.</summary>
    private static string ReadStart(StreamReader reader, int letters)
    {
        char[] buffer = new char[Math.Min(letters, reader.BaseStream.Length + 1)];
        int length = reader.ReadBlock(buffer);
        string start = new(buffer, 0, length);
        if (IsBinary(start))
        {
            const string Remedy = "Unpack it, or save it as CSV; if it is text, name its encoding with --encoding.";
            throw new InputException($"this is not a text table, a workbook, Parquet, gzip or zip. {Remedy}");
        }

        if (length < buffer.Length)
            return start;

        int lastBreak = start.AsSpan().LastIndexOfAny('\n', '\r');
        return lastBreak > 0 ? start[..lastBreak] : start;
    }

    // UTF-16 without a byte order mark shows in the zero half of each Latin letter.
    private static Encoding Guess(byte[] head)
    {
        if (HasManyZeros(head, parity: 1))
            return Encoding.Unicode;

        if (HasManyZeros(head, parity: 0))
            return Encoding.BigEndianUnicode;

        return new UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);
    }

    private static bool HasManyZeros(byte[] head, int parity)
    {
        int zeros = head.Where((value, at) => value == 0 && at % 2 == parity).Count();
        return zeros > Utf16ZeroShare * head.Length;
    }

    private static Encoding Named(string name)
    {
        try
        {
            return int.TryParse(name, out int codePage) ? Encoding.GetEncoding(codePage) : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            const string Remedy = "Use a name such as utf-8, utf-16 or windows-1250.";
            throw new InputException($"--encoding: {Words.Quote(name)} is unknown. {Remedy}", error);
        }
    }

    [GeneratedRegex(@"\P{IsBasicLatin}{3}")]
    private static partial Regex RunBeyondAscii();
}
