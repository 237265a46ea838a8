using System.IO.Compression;
using System.Text;
using System.Xml;
using Headroom.Market;

namespace Headroom.Formats;

/// <summary>
/// Copies an xlsx package with each cell reduced to its saved value, and holds it to the limits on the way. The workbook reader sees
/// only this copy. Left to itself it has no limits, and takes an error, or a formula that was saved without a value, for a blank cell.
/// </summary>
internal sealed class WorkbookValues(XmlReader source, XmlWriter copy, CancellationToken cancellation)
{
    /// <summary>The columns of a spreadsheet, A to XFD.</summary>
    public const int SheetColumns = 16_384;

    /// <summary>What a spreadsheet's cell can hold.</summary>
    private const int CellCharacters = 32_767;

    private const int MostParts = 10_000;

    /// <summary>Each open element takes memory, even one that is skipped.</summary>
    private const int MostDepth = 100_000;

    /// <summary>Of a formula with no saved value, for the error that quotes it.</summary>
    private const int FormulaCharacters = 60;

    private int cellsInRow;

    public static Stream Extract(ArraySegment<byte> bytes, int limit, CancellationToken cancellation)
    {
        using var package = new ZipArchive(new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count));
        CheckSize(package, limit, cancellation);
        var values = new PackageCopy(limit, cancellation);
        using (var archive = new ZipArchive(values, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var part in package.Entries.Where(IsXml))
            {
                using var input = part.Open();
                using var output = archive.CreateEntry(part.FullName, CompressionLevel.NoCompression).Open();
                using var source = XmlReader.Create(input, new XmlReaderSettings { IgnoreComments = true });
                using var copy = XmlWriter.Create(output);
                new WorkbookValues(source, copy, cancellation).CopyPart();
            }
        }

        values.Position = 0;
        return values;
    }

    private static bool IsXml(ZipArchiveEntry part) =>
        part.Length > 0 && Path.GetExtension(part.Name).ToUpperInvariant() is ".XML" or ".RELS"
        && !part.Name.StartsWith("._", StringComparison.Ordinal);

    /// <summary>Measured by unpacking, since the sizes that a zip file states may be false.</summary>
    private static void CheckSize(ZipArchive package, int limit, CancellationToken cancellation)
    {
        if (package.Entries.Count > MostParts)
        {
            throw new InputException("", $"the workbook has more than the limit of {MostParts} parts.");
        }

        var size = 0L;
        foreach (var part in package.Entries)
        {
            cancellation.ThrowIfCancellationRequested();
            using var content = part.Open();
            size += SavedText.Copy(content, Stream.Null, limit);
            if (size > limit)
            {
                throw new InputException("", $"the workbook unpacks to more than the limit of {limit >> 20} MiB.");
            }
        }
    }

    /// <summary>Parts that hold no cells, nor say where they are or which are dates, are left empty.</summary>
    private void CopyPart()
    {
        source.MoveToContent();
        if (source.LocalName is not ("worksheet" or "sst" or "workbook" or "styleSheet" or "Relationships"))
        {
            copy.WriteElementString(source.LocalName, source.NamespaceURI, "");
            return;
        }

        var isSheet = source.LocalName == "worksheet";
        do
        {
            if (source.NodeType == XmlNodeType.EndElement)
            {
                copy.WriteEndElement();
            }
            else if (source.NodeType == XmlNodeType.Element)
            {
                CopyElement(isSheet);
            }
        }
        while (Advance());
    }

    private void CopyElement(bool isSheet)
    {
        if (isSheet && source is { LocalName: "c", Depth: 3 })
        {
            CopyCell();
        }
        else if (source.LocalName == "si")
        {
            var space = source.NamespaceURI;
            copy.WriteStartElement("si", space);
            copy.WriteStartElement("t", space);
            copy.WriteAttributeString("xml", "space", null, "preserve");
            copy.WriteString(ReadContent().Value);
            copy.WriteEndElement();
            copy.WriteEndElement();
        }
        else if (source.Depth > FileLimits.Nesting
            || (isSheet && (source.LocalName, source.Depth) is not (("worksheet", 0) or ("sheetData", 1) or ("row", 2))))
        {
            _ = ReadContent();
        }
        else
        {
            cellsInRow = 0;
            copy.WriteStartElement(source.Prefix, source.LocalName, source.NamespaceURI);
            copy.WriteAttributes(source, defattr: false);
            if (source.IsEmptyElement)
            {
                copy.WriteEndElement();
            }
        }
    }

    private void CopyCell()
    {
        var space = source.NamespaceURI;
        var address = source.GetAttribute("r");
        var style = source.GetAttribute("s");
        var type = source.GetAttribute("t");
        var (value, formula) = ReadContent();
        if (++cellsInRow > SheetColumns)
        {
            throw new InputException("", $"a row has more than the limit of {SheetColumns} cells.");
        }

        var wasNeverCalculated = formula is not null && (value is null || (value.Length == 0 && type != "str"));
        var isText = wasNeverCalculated || type is "e" or "inlineStr";
        copy.WriteStartElement("c", space);
        WriteAttribute("r", address);
        WriteAttribute("s", isText ? null : style);
        WriteAttribute("t", isText ? "str" : type);
        copy.WriteElementString("v", space, wasNeverCalculated ? $"={formula}" : value);
        copy.WriteEndElement();
    }

    private void WriteAttribute(string name, string? value)
    {
        if (value is not null)
        {
            copy.WriteAttributeString(name, value);
        }
    }

    /// <summary>Reads to the end of the element, without recursion. Runs of rich text are joined, less their phonetics.</summary>
    private (string? Value, string? Formula) ReadContent()
    {
        var holdsValue = source.LocalName is "c" or "si";
        var depth = source.Depth;
        var isOpen = !source.IsEmptyElement;
        StringBuilder? value = null;
        string? formula = null;
        var element = "";
        var isPhonetic = false;
        while (isOpen && Advance() && source.Depth > depth)
        {
            var isStart = source.NodeType == XmlNodeType.Element;
            if (isStart || source.NodeType == XmlNodeType.EndElement)
            {
                element = isStart && holdsValue ? source.LocalName : "";
                isPhonetic = source.LocalName == "rPh" ? isStart && !source.IsEmptyElement : isPhonetic;
                formula ??= element == "f" ? "" : null;
                value ??= element is "v" or "t" ? new StringBuilder() : null;
            }
            else if (element == "f")
            {
                formula = source.Value[..Math.Min(source.Value.Length, FormulaCharacters)];
            }
            else if (element is "v" or "t" && !isPhonetic && value!.Append(source.Value).Length > CellCharacters)
            {
                throw new InputException("", $"a cell is longer than the limit of {CellCharacters} characters.");
            }
        }

        return (value?.ToString(), formula);
    }

    private bool Advance()
    {
        cancellation.ThrowIfCancellationRequested();
        return source.Depth <= MostDepth
            ? source.Read()
            : throw new InputException("", $"the workbook's XML is nested deeper than the limit of {MostDepth} levels.");
    }

    /// <summary>Stops a reader whose caller has gone, or that is sent through one sheet again and again under many names.</summary>
    private sealed class PackageCopy(int limit, CancellationToken cancellation) : MemoryStream
    {
        /// <summary>A sheet is read twice, and its copy may be longer than it was.</summary>
        private const int MostReadings = 6;

        private long bytesMoved;

        // MemoryStream sends a subclass's spans through these two methods.
        public override int Read(byte[] buffer, int offset, int count) => Counted(base.Read(buffer, offset, count));

        public override void Write(byte[] buffer, int offset, int count) => base.Write(buffer, offset, Counted(count));

        private int Counted(int count)
        {
            cancellation.ThrowIfCancellationRequested();
            bytesMoved += count;
            return bytesMoved <= (long)MostReadings * limit
                ? count
                : throw new InputException("", $"the workbook's sheets come to more than the limit of {limit >> 20} MiB.");
        }
    }
}
