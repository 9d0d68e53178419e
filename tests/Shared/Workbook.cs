using System.Globalization;
using System.IO.Compression;
using System.Xml.Linq;

namespace EvoExperts.Testing;

/// <summary>A number or a text with one of the formats that every workbook knows.</summary>
internal sealed record Formatted(object Value, int Format)
{
    public const int TimeOfDay = 21;
    public const int DateAndTime = 22;
    public const int EastAsianDate = 31;
    public const int Duration = 46;
    public static readonly int[] Formats = [0, TimeOfDay, DateAndTime, Duration, EastAsianDate];
}

/// <summary>The smallest xlsx file that holds given sheets.</summary>
internal static class Workbook
{
    private static readonly XNamespace Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private static readonly XNamespace Office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private static readonly XNamespace Package = "http://schemas.openxmlformats.org/package/2006/relationships";

    public static byte[] Of(params (string Name, object?[][] Rows)[] sheets)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string path, XElement content)
            {
                ZipArchiveEntry entry = zip.CreateEntry(path, CompressionLevel.NoCompression);
                entry.LastWriteTime = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using Stream stream = entry.Open();
                content.Save(stream);
            }

            Add(
                "_rels/.rels",
                new XElement(Package + "Relationships", Relation("book", "officeDocument", "xl/workbook.xml"))
            );
            Add(
                "xl/workbook.xml",
                new XElement(
                    Main + "workbook",
                    new XElement(
                        Main + "sheets",
                        sheets.Select(
                            (sheet, at) =>
                                new XElement(
                                    Main + "sheet",
                                    new XAttribute("name", sheet.Name),
                                    new XAttribute("sheetId", at + 1),
                                    new XAttribute(Office + "id", $"s{at}")
                                )
                        )
                    )
                )
            );
            Add(
                "xl/_rels/workbook.xml.rels",
                new XElement(
                    Package + "Relationships",
                    sheets.Select((_, at) => Relation($"s{at}", "worksheet", $"worksheets/s{at}.xml")),
                    Relation("styles", "styles", "styles.xml")
                )
            );
            var styles = Formatted.Formats.Select(format => new XElement(
                Main + "xf",
                new XAttribute("numFmtId", format)
            ));
            Add("xl/styles.xml", new XElement(Main + "styleSheet", new XElement(Main + "cellXfs", styles)));
            foreach ((int at, (_, object?[][] rows)) in sheets.Index())
                Add(
                    $"xl/worksheets/s{at}.xml",
                    new XElement(
                        Main + "worksheet",
                        new XElement(
                            Main + "sheetData",
                            rows.Select(row => new XElement(Main + "row", row.Select(Cell)))
                        )
                    )
                );
        }

        return bytes.ToArray();
    }

    /// <summary>With a text in one of its parts replaced.</summary>
    public static byte[] Edited(byte[] book, string part, string text, string replacement)
    {
        using var bytes = new MemoryStream();
        bytes.Write(book);
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Update, leaveOpen: true))
        {
            using Stream content = zip.GetEntry(part)!.Open();
            using var reader = new StreamReader(content);
            string edited = reader.ReadToEnd().Replace(text, replacement, StringComparison.Ordinal);
            content.SetLength(0);
            content.Write(System.Text.Encoding.UTF8.GetBytes(edited));
        }

        return bytes.ToArray();
    }

    private static XElement Relation(string id, string type, string target) =>
        new(
            Package + "Relationship",
            new XAttribute("Id", id),
            new XAttribute("Type", $"{Office.NamespaceName}/{type}"),
            new XAttribute("Target", target)
        );

    private static XElement Cell(object? value) =>
        value switch
        {
            null => new XElement(Main + "c"),
            Formatted cell => new XElement(
                Main + "c",
                new XAttribute("s", Array.IndexOf(Formatted.Formats, cell.Format)),
                Cell(cell.Value).Attributes(),
                Cell(cell.Value).Elements()
            ),
            string text => new XElement(
                Main + "c",
                new XAttribute("t", "inlineStr"),
                new XElement(Main + "is", new XElement(Main + "t", text))
            ),
            _ => new XElement(
                Main + "c",
                new XElement(Main + "v", Convert.ToString(value, CultureInfo.InvariantCulture))
            ),
        };
}
