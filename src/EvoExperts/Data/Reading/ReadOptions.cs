namespace EvoExperts.Data;

internal enum DecimalMark
{
    Point,
    Comma,
}

internal enum DateOrder
{
    Dmy,
    Mdy,
}

/// <summary>The user's answers to what the reader would otherwise guess.</summary>
internal sealed record ReadOptions
{
    public ReadingRules Rules { get; init; } = ReadingRules.Full;

    public char? Separator { get; init; }

    public DecimalMark? Decimal { get; init; }

    /// <summary>For a file that shows no mark of its own.</summary>
    public DecimalMark? UsualDecimal { get; init; }

    public bool? Header { get; init; }

    public string? Sheet { get; init; }

    public string? Encoding { get; init; }

    public DateOrder? Dates { get; init; }

    public string[] Missing { get; init; } = [];

    public bool SkipsBadRows { get; init; }

    /// <summary>The columns, as a flag lists them, whose every cell keeps its spelling.</summary>
    public string? Verbatim { get; init; }

    /// <summary>The column that tells a stream's sequences apart, which keeps its spelling too.</summary>
    public string? Sequence { get; init; }

    /// <summary>Names that mark a row as the header.</summary>
    public string[] ExpectedNames { get; init; } = [];

    public bool IsVerbatim(string column, int? place)
    {
        string?[] listed = [Verbatim, .. Verbatim?.Split(',') ?? [], Sequence];
        return listed
            .OfType<string>()
            .Any(item => Table.SameName(item, column) || (place is not null && item.Trim() == $"{place + 1}"));
    }

    public static char ParseSeparator(string text) =>
        text switch
        {
            "tab" or "\\t" or "\t" => '\t',
            "space" or " " => ' ',
            "comma" => ',',
            "semicolon" => ';',
            [char only] when CanSeparate(only) => only,
            _ => throw new InputException($"--separator: {Words.Quote(text)} is not one character, 'tab' or 'space'."),
        };

    private static bool CanSeparate(char letter)
    {
        bool isVisibleAscii = letter is > ' ' and <= '~';
        bool opensQuoteOrComment = letter is '"' or '#';
        return isVisibleAscii && !opensQuoteOrComment;
    }
}
