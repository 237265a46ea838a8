using System.Globalization;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Server;
using Headroom.Storage;

namespace Headroom.Web;

/// <summary>A day's books: every coordinator, then one coordinator's charges, then the lines of one charge.</summary>
internal static class StatementsPage
{
    private const int PageLines = Listing<LedgerLine>.MostRows;

    public static async Task<Frame> ShowAsync(
        MarketPage page,
        LedgerStore ledger,
        InvoiceBook invoices,
        DateOnly? day,
        string? coordinator,
        string? charge,
        int? version,
        int from = 0)
    {
        var shown = await page.DayAsync(day);
        if ((coordinator ?? page.Coordinator) is not { } whose)
        {
            return page.Show("Statements", shown, await BooksAsync(page, ledger, shown));
        }

        var statements = page.Sees(whose)
            ? await ledger.ReadStatementsAsync(page.Call.Id, whose, shown.Date, shown.Date)
            : throw new RefusalException(Refusal.Forbidden, "This key is for another coordinator.");
        string Url(string? of = null, int? only = null, int? start = null) =>
            page.Url("statements", ("day", shown.Date), ("coordinator", whose), ("charge", of), ("version", only), ("from", start));
        var posted = statements.SelectMany(statement => statement.Lines).ToList();
        var charges = Listing.Of(Ledger.ByCharge(posted).Where(_ => posted.Count > 0))
            .Cell("Charge", row => Parts.Link(Url(row.Key), Figures.Words(row.Key)))
            .Figure("Amount", "", row => Figures.Dollars(row.Value));
        var versions = Listing.Of(statements)
            .Cell("Version", statement => Parts.Link(Url(only: statement.Version), $"Version {statement.Version}"))
            .Text("Reason", statement => statement.Reason)
            .Figure("Bills", "", statement => Figures.Dollars(statement.Total()))
            .Cell("Download", statement => Downloads(page, whose, $"statements/{shown.Date:O}?version={statement.Version}&"));
        var months = Listing.Of((await invoices.ListAsync(new Participant(page.Call.Id, whose))).Reverse())
            .Text("Month", invoice => invoice.Week is { } week ? $"{week.FirstDay:O} to {week.LastDay:O}" : $"{invoice.Month:yyyy-MM}")
            .Text("Due", invoice => $"{invoice.Due:O}")
            .Figure("Total", "", invoice => Figures.Dollars(invoice.Total))
            .Cell("Download", invoice =>
                Downloads(page, whose, invoice.Week is { } week ? $"invoices/{week.FirstDay:O}?" : $"invoices/{invoice.Month:yyyy-MM}?"));

        var lines =
            (version is null ? Ledger.Standing(posted) : statements.Where(one => one.Version == version).SelectMany(one => one.Lines))
            .Where(line => charge is null || line.Charge == charge).ToList();
        from = Math.Clamp(from, 0, lines.Count);
        var title = $"{(charge is null ? "All" : Figures.Words(charge))} lines";
        var last = Math.Min(lines.Count, from + PageLines);
        Html paging = $"""
            {Html.If(from > 0, () => Parts.Link(Url(charge, version, Math.Max(0, from - PageLines)), "Earlier"))}
            {Math.Min(from + 1, last)} to {last} of {Figures.Number(lines.Count)}
            {Html.If(last < lines.Count, () => Parts.Link(Url(charge, version, last), "Later"))}
            """;
        var total = posted.Sum(line => line.Amount);
        return page.Show("Statements", shown, $"""
            {Parts.Columns(
                Parts.Card(
                    whose,
                    charges.ToHtml("Charges", "Nothing has been billed for this day."),
                    $"<strong>{Figures.Dollars(Math.Abs(total))}</strong> {(total < 0 ? "to pay" : "to receive")}"),
                Parts.Card(
                    "Versions",
                    $"{versions.ToHtml("Versions")}<h3>Invoices</h3>"
                    + $"{months.ToHtml("Invoices", "None yet. They are issued once a month or week has ended.")}",
                    $"Each bills only the difference from the one before"))}
            {Parts.Card(
                version is null ? $"{title} as they stand" : $"{title} of version {version}",
                Lines(page, lines[from..last]),
                paging)}
            """, Forms.Hidden("coordinator", coordinator));
    }

    private static async Task<Html> BooksAsync(MarketPage page, LedgerStore ledger, TradingDay day)
    {
        var books = await DayRoutes.BooksAsync(page.Call, ledger, day.Date);
        var table =
            ResultFacts.Books(books.Statements, books.Accounts, id => page.Url("statements", ("day", day.Date), ("coordinator", id)));
        var underWay = books.BillDue <= page.Call.Now;
        var due = underWay
            ? Parts.Notice($"A bill is on its way. Any difference will appear here as a new version.", Tone.Busy)
            : Html.If(books.BillDue is not null, () => Parts.Note($"The next bill is due at {page.Stamp(books.BillDue)}."));
        var bill = page.ForOperators(Forms.Folded($"POST {page.Api($"days/{day.Date:O}/bill")}", "Bill this day now", Forms.Reason()));
        var card = Parts.Card(
            $"Books after {Figures.Count(books.Version, "version")}", $"{table}{due}{bill}", $"Positive when paid to the coordinator");
        var follow = Html.If(underWay, () => $" data-live=\"{page.Url("statements", ("day", day.Date))}\"");
        return $"""<div id="books"{follow}>{card}</div>""";
    }

    private static Html Downloads(MarketPage page, string coordinator, string path) => Html.Each(["csv", "xlsx"], format =>
        $"{Parts.Link(page.Api($"coordinators/{Uri.EscapeDataString(coordinator)}/{path}format={format}"), format)} ");

    private static string Unit(LedgerLine line) => line switch
    {
        { Charge: Charges.MakeWhole }
            or { Detail: LineDetails.Rounding }
            or { Charge: Charges.Contract, Stage: not SettlementStage.Month } => "lump sum",
        { Charge: Charges.Contract } => "days",
        { Stage: SettlementStage.Entry } => Math.Abs(line.Quantity) == 1 ? "lump sum" : "$ of charges",
        _ => line.Product.Length > 0 ? "MW × h" : "MWh",
    };

    private static Html Lines(MarketPage page, List<LedgerLine> lines)
    {
        static string Exact(decimal figure) => figure.ToString("#,0.#########", CultureInfo.InvariantCulture).Replace('-', '−');
        return Listing.Of(lines)
            .Text("Charge", line => Figures.Words(line.Charge))
            .Text("Stage", line => Figures.Words(line.Stage))
            .Text("Interval", line => $"{page.Clock(line.Start)} to {page.Clock(line.End)}")
            .Cell(
                "For",
                line => $"{line.Subject} {line.Product} <small>{Figures.Words(line.Detail)}</small> {Html.If(
                    line.Estimated, () => Parts.Badge("Estimated", Tone.Warn))}")
            .FigureCell("Quantity", "", line => $"{Exact(line.Quantity)} <small>{Unit(line)}</small>")
            .Figure("Price", "$ per unit", line => Exact(line.Price))
            .Figure("Amount", "", line => Figures.Dollars(line.Amount))
            .ToHtml("Lines");
    }
}
