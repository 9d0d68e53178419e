using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace EvoExperts.Data;

/// <summary>
/// An xlsx file as ExcelDataReader may read it. In a cell with a date's format, that library takes a text for an American date,
/// and 10:30 for today's; so texts lose their formats here. It also makes every cell up to a sheet's last, however far that is.
/// </summary>
internal sealed class WorkbookCopy(ReadingRules rules)
{
    // A sheet's last row and column may span so many cells, or so many for each value that it has.
    private const double CellsOfAnySheet = 5_000_000;
    private const double MostCellsForAValue = 1000;

    private const int Letters = 26;

    private static readonly XmlReaderSettings Reading = new() { CheckCharacters = false };
    private static readonly XmlWriterSettings Writing = new()
    {
        CheckCharacters = false,
        NewLineHandling = NewLineHandling.Entitize,
    };

    private (string Cell, int Number) rightmost;
    private (string Cell, int Number) lowest;
    private long values;

    /// <returns>A temporary file.</returns>
    public FileStream Of(Stream file) =>
        Files.Temporary(copy =>
        {
            using var original = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
            using var zip = new ZipArchive(copy, ZipArchiveMode.Create, leaveOpen: true);
            foreach (ZipArchiveEntry part in original.Entries)
            {
                using Stream to = zip.CreateEntry(part.FullName, CompressionLevel.Fastest).Open();
                CopyPart(part, to);
            }
        });

    private static bool HasValue(XElement cell) => cell.Elements().Any(part => part.Name.LocalName is "v" or "is");

    private void CopyPart(ZipArchiveEntry part, Stream to)
    {
        using Stream from = part.Open();
        bool IsIn(string path) => part.FullName.Contains(path, StringComparison.OrdinalIgnoreCase);
        bool isXml = part.Name.EndsWith(".xml", StringComparison.OrdinalIgnoreCase);
        if (!isXml || !(IsIn("worksheets") || IsIn("workbook")))
        {
            from.CopyTo(to);
            return;
        }

        using var reader = XmlReader.Create(from, Reading);
        using var writer = XmlWriter.Create(to, Writing);
        (rightmost, lowest, values) = (default, default, 0);
        reader.MoveToContent();
        while (!reader.EOF)
            CopyNode(reader, writer);
        RequireNoStrayValue();
    }

    private void CopyNode(XmlReader reader, XmlWriter writer)
    {
        switch (reader.NodeType, reader.LocalName)
        {
            case (XmlNodeType.Element, "worksheet" or "sheetData" or "workbook") when !reader.IsEmptyElement:
                writer.WriteStartElement(reader.Prefix, reader.LocalName, reader.NamespaceURI);
                writer.WriteAttributes(reader, defattr: false);
                reader.Read();
                break;
            case (XmlNodeType.EndElement, _):
                writer.WriteEndElement();
                reader.Read();
                break;
            case (XmlNodeType.Element, "row"):
                CopyRow((XElement)XNode.ReadFrom(reader), writer);
                break;
            case (XmlNodeType.Element, "workbookPr") when !rules.ReadsMetadata && reader["date1904"] == "true":
                reader.Skip();
                break;
            default:
                writer.WriteNode(reader, defattr: false);
                break;
        }
    }

    private void CopyRow(XElement row, XmlWriter writer)
    {
        long before = values;
        foreach (XElement cell in row.Elements().Where(HasValue))
        {
            if ((string?)cell.Attribute("t") is "inlineStr" or "str" or "d")
                cell.SetAttributeValue("s", null);
            Note((string?)cell.Attribute("r") ?? "");
        }

        // A row without a number counts by its place.
        if (values > before || row.Attribute("r") is null)
            row.WriteTo(writer);
    }

    private void Note(string cell)
    {
        values++;
        string letters = cell.TrimEnd("0123456789".ToCharArray());
        int column = letters.Aggregate(0, (sum, letter) => (sum * Letters) + (letter - 'A' + 1));
        if (column > rightmost.Number)
            rightmost = (cell, column);
        if (int.TryParse(cell.AsSpan(letters.Length), out int row) && row > lowest.Number)
            lowest = (cell, row);
    }

    private void RequireNoStrayValue()
    {
        double most = rules.ReadsMetadata ? Math.Max(CellsOfAnySheet, MostCellsForAValue * values) : Limits.Cells;
        if ((double)rightmost.Number * lowest.Number <= most)
            return;

        string cells = Words.Printable(string.Join(" and ", new[] { rightmost.Cell, lowest.Cell }.Distinct()));
        throw new InputException(
            $"a sheet has only {Words.Count(values, "value")}, but they reach to {cells}. Delete what lies far from its table, or save that as CSV."
        );
    }
}
