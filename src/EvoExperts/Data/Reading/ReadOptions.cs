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
    public char? Separator { get; init; }

    public DecimalMark? Decimal { get; init; }

    /// <summary>For a file that shows no mark of its own.</summary>
    public DecimalMark? UsualDecimal { get; init; }

    public bool? Header { get; init; }

    public string? Sheet { get; init; }

    public string? Encoding { get; init; }

    public DateOrder? Dates { get; init; }

    public string[] Missing { get; init; } = [];

    /// <summary>Names that mark a row as the header.</summary>
    public string[] ExpectedNames { get; init; } = [];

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
