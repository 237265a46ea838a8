using System.Net.Mime;
using Headroom.Admin;
using Headroom.Formats;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Storage;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

public static class DayRoutes
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan BillPoll = TimeSpan.FromMilliseconds(100);

    public static void Map(RouteGroupBuilder market)
    {
        var routes = market.MapGroup("days/{day}").WithTags("Books");
        routes.MapGet("books", AwaitedBooksAsync)
            .WithName("getBooks")
            .WithSummary("Totals a day's ledger by coordinator, charge and account. With wait: once no bill is due, or after 20 seconds.");
        routes.MapPost("bill", BillAsync)
            .WithName("billDay")
            .WithSummary(
                "Bills a day that has ended without waiting for more meter data. Only a difference is posted. "
                + "With wait, it answers with the books once the bill is posted or held, or after 20 seconds.");
        routes.MapGet("export", ExportAsync).Produces<byte[]>(contentType: MediaTypeNames.Application.Json)
            .WithName("exportDay").WithSummary("Exports all that a day's bill follows from, with its lines, for headroom verify.");
        routes.MapGet("exclusions", (MarketCall call, StaffRecords records, DateOnly day) => records.FindExclusionsAsync(call.Id, day))
            .WithName("getBillExclusions").WithSummary("Lists the runs, trades and meters that the day's bill leaves out.");
        routes.MapPut("exclusions", ExcludeAsync)
            .WithName("putBillExclusions")
            .WithSummary("Says which runs, trades and meters the day's bill leaves out, and has it billed again.");
        routes.MapGet("rates", (MarketCall call, StatementBook book, DateOnly day) => book.RatesAsync(call.Id, day)).AllowParticipants()
            .WithName("getRates").WithSummary("Gives the whole market's sums behind a day's shared rates and ex-post prices.");
    }

    public static async Task<DayBooks> BooksAsync(MarketCall call, LedgerStore ledger, DateOnly day)
    {
        // The calendar is read first: a bill leaves it only once it is in the ledger.
        var due = (await call.Grain.GetCalendarAsync()).Bills.FirstOrDefault(bill => bill.Day == day);
        var postings = await ledger.ReadDayAsync(call.Id, day);
        var lines = postings.SelectMany(posting => posting.Lines).ToList();
        return new DayBooks(day, postings.Count, Ledger.ByCoordinator(lines), Ledger.ByAccount(lines), due?.At, due?.HeldFor);
    }

    private static async Task<DayBooks> AwaitedBooksAsync(
        MarketCall call, LedgerStore ledger, DateOnly day, CancellationToken cancellation, bool wait = false)
    {
        for (var waited = TimeSpan.Zero; wait && waited < LongestWait; waited += BillPoll)
        {
            if (!(await call.Grain.GetCalendarAsync()).Bills.Any(bill => bill.Day == day && bill.HeldFor is null))
            {
                break;
            }

            await Task.Delay(BillPoll, cancellation);
        }

        return await BooksAsync(call, ledger, day);
    }

    private static async Task<Results<NoContent, Ok<DayBooks>>> BillAsync(
        MarketCall call, LedgerStore ledger, DateOnly day, Body<BillRequest> body, CancellationToken cancellation, bool wait = false)
    {
        var asked = await RequestBillAsync(call, day, body.Value);
        return wait ? TypedResults.Ok(await AwaitedBooksAsync(call, ledger, day, cancellation, wait)) : asked;
    }

    private static Task<NoContent> RequestBillAsync(MarketCall call, DateOnly day, BillRequest request)
    {
        var (reason, despiteAudit) = request;
        RunRoutes.Checked(day);
        return string.IsNullOrWhiteSpace(reason)
            ? throw new InputException("reason", "is required: coordinators read it on their statements.")
            : call.ChangeAsync(
                despiteAudit ? "release-bill" : "bill-day",
                reason,
                new { day },
                () => call.Grain.RequestBillAsync(day, reason, atOnce: true, despiteAudit));
    }

    private static async Task<NoContent> ExcludeAsync(
        MarketCall call, BillInputs inputs, StaffRecords records, DateOnly day, Body<BillExclusionsRequest> body)
    {
        var (exclusions, reason) = body.Value;
        RunRoutes.Checked(day);
        exclusions.Validate(await inputs.ReadAsync(call.Id, await call.RegisterAsync(), day));
        return await call.InterveneAsync(
            "exclude-from-bill", reason, new { day, exclusions }, () => records.PutExclusionsAsync(call.Id, day, exclusions));
    }

    private static async Task<IResult> ExportAsync(MarketCall call, BillInputs inputs, LedgerStore ledger, DateOnly day)
    {
        RunRoutes.Checked(day);
        var due = (await call.Grain.GetCalendarAsync()).Bills.FirstOrDefault(bill => bill.Day == day);
        var postings = (await ledger.ReadDayAsync(call.Id, day)).Where(posting => !Postings.IsEntry(posting)).ToList();
        var record = (await inputs.ReadBilledAsync(call.Id, await call.RegisterAsync(), day)).ToRecord();
        var dayAheadOnly = postings.All(Postings.IsDayAhead);
        call.Warn(due is null || dayAheadOnly ? null : $"A bill of {day:O} is due, so its lines may not yet follow from its record.");

        using var file = new MemoryStream();
        var lines = postings.SelectMany(posting => posting.Lines).Where(line => line.Stage != SettlementStage.Month);
        DayJson.Write(new ExportedDay { Record = record, Lines = Ledger.Standing(lines), DayAheadOnly = dayAheadOnly }, file);
        return TypedResults.Bytes(file.ToArray(), MediaTypeNames.Application.Json, $"{day:O}.json");
    }
}
