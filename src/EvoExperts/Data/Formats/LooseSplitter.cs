using System.Text;

namespace EvoExperts.Data;

/// <summary>
/// Splits lines where a quote counts only at the start of a cell. A blank as separator stands for any run of blanks.
/// </summary>
internal sealed class LooseSplitter(char separator, string quotes)
{
    private const int LongestCell = 1 << 20;

    /// <summary>Ends quietly at an open quote, as a file's first part may.</summary>
    public bool Forgiving { get; init; }

    public bool BackslashEscapes { get; init; }

    private bool SplitsAtBlanks => separator == ' ';

    public IEnumerable<(string[] Cells, int Line)> Split(TextReader text)
    {
        int number = 0;

        string? NextLine()
        {
            number++;
            return text.ReadLine();
        }

        while (NextLine() is { } line)
        {
            int firstLine = number;
            string[] cells = SplitRow(line, firstLine, NextLine);
            yield return (cells, firstLine);
        }
    }

    public string[] SplitRow(string line, int number, Func<string?> nextLine)
    {
        List<string> cells = [];
        var cell = new StringBuilder();
        for (int at = 0; at <= line.Length && cells.Count <= Limits.Columns; at++)
        {
            at = SkipPadding(line, at);
            if (at == line.Length && SplitsAtBlanks)
                break;

            bool isQuoted = at < line.Length && quotes.Contains(line[at]);
            if (isQuoted && !ReadQuoted(ref line, ref at, cell, nextLine))
            {
                if (Forgiving)
                    return [];

                throw new InputException(
                    $"line {number}: a quote opens a cell and is never closed. Close or remove it."
                );
            }

            int end = EndOfCell(line, at);
            cell.Append(line, at, end - at);
            cells.Add(cell.ToString().Trim());
            cell.Clear();
            at = end;
        }

        return [.. cells];
    }

    private int SkipPadding(string line, int at)
    {
        while (at < line.Length && IsPadding(line[at]))
            at++;

        return at;
    }

    private int EndOfCell(string line, int at)
    {
        while (at < line.Length && !EndsCell(line[at]))
            at++;

        return at;
    }

    private bool IsPadding(char letter)
    {
        bool isBlank = letter is ' ' or '\t';
        return isBlank && (SplitsAtBlanks || letter != separator);
    }

    private bool EndsCell(char letter) => letter == separator || (SplitsAtBlanks && letter == '\t');

    /// <summary>Reads past the closing quote, which may be on a later line. False if there is none.</summary>
    private bool ReadQuoted(ref string line, ref int at, StringBuilder cell, Func<string?> nextLine)
    {
        char quote = line[at];
        at++;

        while (cell.Length < LongestCell)
        {
            if (at == line.Length)
            {
                if (nextLine() is not { } next)
                    return false;

                line = next;
                at = 0;
                cell.Append('\n');
            }
            else if (StartsEscape(line, at, quote))
            {
                cell.Append(line[at + 1]);
                at += 2;
            }
            else if (line[at] == quote)
            {
                at++;
                return true;
            }
            else
            {
                cell.Append(line[at]);
                at++;
            }
        }

        return false;
    }

    private bool StartsEscape(string line, int at, char quote)
    {
        if (at + 1 == line.Length)
            return false;

        bool isDoubledQuote = line[at] == quote && line[at + 1] == quote;
        return isDoubledQuote || (BackslashEscapes && line[at] == '\\');
    }
}
