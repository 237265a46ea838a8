using Headroom.Admin;
using Headroom.Formats;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

/// <summary>A coordinator's statements and invoices, for staff and for the coordinator itself, and the close of a month.</summary>
internal static class StatementRoutes
{
    public static void Map(RouteGroupBuilder market)
    {
        var own = market.MapGroup("coordinators/{coordinator}").WithTags("Books").AllowParticipants();
        own.MapGet("statements", ListStatementsAsync)
            .WithName("listStatements").WithSummary("Totals by charge each statement version from firstDay to lastDay.");
        own.MapGet("statements/{day}", StatementAsync).Produces<Statement>()
            .WithName("getStatement")
            .WithSummary("Gives a version's lines, or with wholeDay all that stand after it. The format is json, csv or xlsx.");
        own.MapGet("invoices", async (MarketCall call, InvoiceBook book) =>
            (await book.ListAsync(await call.ParticipantAsync())).Select(InvoiceSummary.Of))
            .WithName("listInvoices").WithSummary("Lists a coordinator's invoices, oldest first.");
        own.MapGet("invoices/{month}", InvoiceAsync).Produces<Invoice>()
            .WithName("getInvoice")
            .WithSummary("Gives the invoice of a month (2026-03) or a week (its first day). The format is json, csv or xlsx.");

        var months = market.MapGroup("months/{month}").WithTags("Books");
        months.MapGet("invoices", MonthAsync)
            .WithName("listMonthInvoices").WithSummary("Gives every coordinator's invoice for a month: none until it is closed.");
        months.MapPost("close", CloseAsync)
            .WithName("closeMonth").WithSummary("Pays contracts and issues invoices for a month that has ended, ahead of its invoice day.");
    }

    private static async Task<IReadOnlyList<StatementSummary>> ListStatementsAsync(
        MarketCall call, StatementBook book, DateOnly firstDay, DateOnly? lastDay) =>
        await book.ListAsync(await call.ParticipantAsync(), firstDay, lastDay ?? firstDay);

    private static async Task<IResult> StatementAsync(
        MarketCall call, StatementBook book, DateOnly day, int? version, bool? wholeDay, string? format)
    {
        var statement = await book.ReadAsync(await call.ParticipantAsync(), day, version, wholeDay ?? false);
        var rulebook = (await call.RegisterAsync()).RulebookOn(day);
        return Answer(
            statement, format, $"statement-{day:O}-v{statement.Version}", sheet => StatementFile.Write([statement], rulebook, sheet));
    }

    private static async Task<IResult> InvoiceAsync(MarketCall call, InvoiceBook book, string month, string? format)
    {
        var invoice = await book.ReadAsync(await call.ParticipantAsync(), Requests.InvoicePeriod("month", month));
        var name = $"invoice-{month}";
        return Answer(invoice, format, name, sheet => StatementFile.Write(invoice, sheet));
    }

    private static Task<IReadOnlyList<Invoice>> MonthAsync(MarketCall call, InvoiceBook book, string month) =>
        book.ListAsync(call.Id, Requests.Month("month", month));

    private static Task<NoContent> CloseAsync(MarketCall call, string month, Body<Intervention> body)
    {
        var first = Requests.Month("month", month);
        return call.ChangeAsync("close-month", body.Value.Reason, new { month }, () => call.Grains.MonthEnd(call.Id).CloseAsync(first));
    }

    private static IResult Answer<T>(T record, string? format, string name, Func<SheetFormat, byte[]> write) =>
        format is null or "json" ? TypedResults.Ok(record)
        : EnumNames.MembersOf(typeof(SheetFormat)).GetValueOrDefault(format) is SheetFormat sheet
            ? TypedResults.File(write(sheet), StatementFile.MediaType(sheet), $"{name}.{EnumNames.Of(sheet)}")
            : throw new InputException("format", $"'{format}' must be json, csv or xlsx.");
}
