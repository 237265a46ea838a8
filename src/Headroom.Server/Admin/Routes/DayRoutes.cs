using Headroom.Admin;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

public static class DayRoutes
{
    public static void Map(RouteGroupBuilder market)
    {
        var routes = market.MapGroup("days/{day}").WithTags("Books");
        routes.MapGet("books", BooksAsync)
            .WithName("getBooks").WithSummary("Totals a trading day's ledger by coordinator, charge and account.");
        routes.MapPost("bill", BillAsync)
            .WithName("billDay")
            .WithSummary("Bills a day that has ended without waiting for more meter data. Only a difference is posted.");
        routes.MapGet("rates", (MarketCall call, StatementBook book, DateOnly day) => book.RatesAsync(call.Id, day)).AllowParticipants()
            .WithName("getRates").WithSummary("Gives the whole market's sums behind a day's shared rates and ex-post prices.");
    }

    public static async Task<DayBooks> BooksAsync(MarketCall call, LedgerStore ledger, DateOnly day)
    {
        // The calendar is read first: a bill leaves it only once it is in the ledger.
        var due = (await call.Grain.GetCalendarAsync()).Bills.FirstOrDefault(bill => bill.Day == day);
        var postings = await ledger.ReadDayAsync(call.Id, day);
        var lines = postings.SelectMany(posting => posting.Lines).ToList();
        return new DayBooks(day, postings.Count, Ledger.ByCoordinator(lines), Ledger.ByAccount(lines), due?.At);
    }

    private static Task<NoContent> BillAsync(MarketCall call, DateOnly day, Body<Intervention> body)
    {
        var reason = body.Value.Reason;
        RunRoutes.Checked(day);
        return string.IsNullOrWhiteSpace(reason)
            ? throw new InputException("reason", "is required: coordinators read it on their statements.")
            : call.ChangeAsync("bill-day", reason, new { day }, () => call.Grain.RequestBillAsync(day, reason, atOnce: true));
    }
}
