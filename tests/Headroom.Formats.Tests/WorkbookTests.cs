using System.IO.Compression;
using System.Text;
using Headroom.Market;
using static Headroom.Formats.Tests.Imported;

namespace Headroom.Formats.Tests;

/// <summary>Workbooks written by hand, as no spreadsheet would save them. Each has a demand of 120 MW in cell B2.</summary>
public class WorkbookTests
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relationships = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private const string Figure = "<c r='B2'><v>120</v></c>";
    private const string WholeSheet = "A1:XFD1048576";

    public static TheoryData<string> Costly => ["nested brackets", "nested elements", "array formula", "hyperlink", "merge", "dimension"];

    [Theory]
    [MemberData(nameof(Costly))]
    public void What_would_be_costly_to_interpret_is_passed_over(string kind)
    {
        var file = kind switch
        {
            "nested brackets" =>
                Book($"<c r='B2'><f t='shared' ref='B2:B3' si='0'>{Repeat("(", 4000)}1{Repeat(")", 4000)}</f><v>120</v></c>"),
            "nested elements" => Book(after: $"<extLst>{Repeat("<ext>", 50_000)}{Repeat("</ext>", 50_000)}</extLst>"),
            "array formula" => Book("<c r='B2'><f t='array' ref='B2:XFD1048576'>1</f><v>120</v></c>"),
            "hyperlink" => Book(after: $"<hyperlinks><hyperlink ref='{WholeSheet}' location='A1'/></hyperlinks>"),
            "merge" => Book(after: $"<mergeCells><mergeCell ref='{WholeSheet}'/></mergeCells>"),
            _ => Book(after: $"<dimension ref='{WholeSheet}'/>"),
        };
        var before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Equal(120, Read(file));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 32 << 20);
    }

    [Theory]
    [InlineData("<c r='B2'><f>100+20</f></c>", "'=100+20' is not a finite number")]
    [InlineData("<c r='B2'><f>100+20</f><v/></c>", "'=100+20' is not a finite number")]
    [InlineData("<c r='B2' t='e'><f>1/0</f><v>#DIV/0!</v></c>", "'#DIV/0!' is not a finite number")]
    [InlineData("<c r='B2' t='e'><v>#SPILL!</v></c>", "'#SPILL!' is not a finite number")]
    [InlineData("<c r='B2' t='str'><f>\"\"</f><v></v></c>", "is blank")]
    public void A_cell_without_a_figure_says_what_it_holds(string cell, string message) => AssertRefused(() => Read(Book(cell)), message);

    [Fact]
    public void Rich_text_is_joined_without_its_phonetics() => Assert.Equal(
        120, Read(Book("<c r='B2' t='s'><v>0</v></c>", strings: "<si><r><t>1</t></r><r><t>20</t></r><rPh><t>9</t></rPh></si>")));

    [Theory]
    [InlineData("far row", "past the limit of 1000 columns")]
    [InlineData("far column", "past the limit of 1000 columns")]
    [InlineData("one cell many times", "more than the limit of 16384 cells")]
    [InlineData("long string", "longer than the limit of 32767 characters")]
    [InlineData("one string in many cells", "text is longer than the limit of 32 MiB")]
    [InlineData("deep", "deeper than the limit of 100000 levels")]
    [InlineData("zip bomb", "the limit is 32 MiB")]
    [InlineData("entities", "it is damaged")]
    public void Past_a_limit_it_is_refused(string kind, string message)
    {
        var file = kind switch
        {
            "far row" => Book(rows: "<row r='2000000000'><c><v>1</v></c></row>"),
            "far column" => Book(Figure + "<c r='XFD2'><v>1</v></c>"),
            "one cell many times" => Book(Repeat(Figure, 20_000)),
            "long string" => Book(strings: $"<si>{Repeat("<r><t>ab</t></r>", 20_000)}</si>"),
            "one string in many cells" =>
                Book(rows: Repeat("<row><c t='s'><v>0</v></c></row>", 2000), strings: $"<si><t>{Repeat("a", 30_000)}</t></si>"),
            "deep" => Book(after: Repeat("<a>", 200_000)),
            "zip bomb" => Book(after: new string(' ', 33 << 20)),
            _ => Package(("xl/workbook.xml", "<!DOCTYPE workbook [<!ENTITY a 'a'>]><workbook>&a;</workbook>")),
        };

        AssertRefused(() => Read(file), message);
    }

    [Fact]
    public void One_sheet_under_many_names_counts_each_time() => AssertRefused(
        () => Workbook.Sheets(Book(rows: Repeat("<row/>", 20_000), names: 1000), 1 << 20, TestContext.Current.CancellationToken),
        "sheets come to more than the limit of 1 MiB");

    [Theory]
    [InlineData("xlsx")]
    [InlineData("clean")]
    public void Reading_stops_when_the_caller_has_gone(string form) => Assert.Throws<OperationCanceledException>(() =>
        DemandTable.Read(new MemoryStream(Saved.As(form, "load,mw\nL,120")), 1, new HashSet<string> { "L" }, new(canceled: true)));

    private static double Read(byte[] file) =>
        DemandTable.Read(new MemoryStream(file), 1, new HashSet<string> { "L" }, TestContext.Current.CancellationToken)["L"][0];

    private static string Repeat(string text, int times) => new StringBuilder().Insert(0, text, times).ToString();

    private static byte[] Book(string cell = Figure, string rows = "", string after = "", string strings = "", int names = 1)
    {
        static string Text(string text) => $"<c t='inlineStr'><is><t>{text}</t></is></c>";
        var sheets = string.Concat(Enumerable.Range(1, names).Select(n => $"<sheet name='S{n}' sheetId='{n}' r:id='r{n}'/>"));
        var links = string.Concat(Enumerable.Range(1, names)
            .Select(n => $"<Relationship Id='r{n}' Type='{Relationships}/worksheet' Target='worksheets/sheet1.xml'/>"));
        return Package(
            ("xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Relationships}'><sheets>{sheets}</sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels",
                $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{links}</Relationships>"),
            ("xl/sharedStrings.xml", $"<sst xmlns='{Main}'>{strings}</sst>"),
            ("xl/worksheets/sheet1.xml", $"""
                <worksheet xmlns='{Main}'>
                  <sheetData><row>{Text("load")}{Text("mw")}</row><row>{Text("L")}{cell}</row>{rows}</sheetData>{after}
                </worksheet>
                """));
    }

    private static byte[] Package(params (string Name, string Xml)[] parts)
    {
        using var file = new MemoryStream();
        using (var archive = new ZipArchive(file, ZipArchiveMode.Create))
        {
            foreach (var (name, xml) in parts)
            {
                using var text = new StreamWriter(archive.CreateEntry(name, CompressionLevel.Fastest).Open());
                text.Write(xml);
            }
        }

        return file.ToArray();
    }
}
