using System.Text;

namespace EvoExperts.Data;

/// <summary>Splits lines where a quote counts only at the start of a cell. A blank as separator stands for any run of blanks.</summary>
internal sealed class LooseSplitter(char separator, string quotes)
{
    private const int LongestCell = 1 << 20;

    /// <summary>Ends quietly at an open quote, as a file's first part may.</summary>
    public bool Forgiving { get; init; }

    public bool BackslashEscapes { get; init; }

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
            int first = number;
            yield return (SplitRow(line, first, NextLine), first);
        }
    }

    public string[] SplitRow(string line, int number, Func<string?> nextLine)
    {
        List<string> cells = [];
        var cell = new StringBuilder();
        for (int at = 0; at <= line.Length && cells.Count <= Limits.Columns; at++)
        {
            while (at < line.Length && line[at] is ' ' or '\t' && (separator == ' ' || line[at] != separator))
                at++;
            if (at == line.Length && separator == ' ')
                break;
            if (at < line.Length && quotes.Contains(line[at]) && !ReadQuoted(ref line, ref at, cell, nextLine))
                return Forgiving ? [] : throw new InputException($"line {number}: a quote opens a cell and is never closed.");
            int start = at;
            while (at < line.Length && line[at] != separator && !(separator == ' ' && line[at] == '\t'))
                at++;
            cells.Add(cell.Append(line, start, at - start).ToString().Trim());
            cell.Clear();
        }

        return [.. cells];
    }

    private bool ReadQuoted(ref string line, ref int at, StringBuilder cell, Func<string?> nextLine)
    {
        char quote = line[at++];
        while (cell.Length < LongestCell)
        {
            if (at == line.Length)
            {
                if (nextLine() is not { } next)
                    return false;
                (line, at) = (next, 0);
                cell.Append('\n');
                continue;
            }

            char letter = line[at++];
            if (at < line.Length && ((letter == quote && line[at] == quote) || (letter == '\\' && BackslashEscapes)))
                letter = line[at++];
            else if (letter == quote)
                return true;
            cell.Append(letter);
        }

        return false;
    }
}
