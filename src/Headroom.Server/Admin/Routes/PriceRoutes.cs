using Headroom.Admin;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Headroom.Server;

/// <summary>The prices that staff put in place of the market's: corrections, and administered prices during a suspension.</summary>
internal static class PriceRoutes
{
    private const int MostAdministeredDays = 31;

    public static void Map(RouteGroupBuilder market)
    {
        var routes = market.MapGroup("").WithTags("Operations");
        routes.MapGet("runs/{run}/price-corrections", ListAsync).AllowParticipants()
            .WithName("listPriceCorrections").WithSummary("Lists a run's corrected prices. Of two for the same price, the later stands.");
        routes.MapPost("runs/{run}/price-corrections", CorrectAsync)
            .WithName("correctPrice").WithSummary("Replaces a published price. The day's next statements bill the difference.");
        routes.MapPost("administered-prices", AdministerAsync)
            .WithName("administerPrice").WithSummary("During a suspension, sets the price at which a stretch of time is settled.");
    }

    private static async Task<IEnumerable<PriceCorrection>> ListAsync(
        MarketCall call, RunDirectory directory, PriceCorrections corrections, string run) =>
        await corrections.ListAsync(call.Id, (await directory.ReportAsync(call.Id, run)).Run);

    private static async Task<NoContent> CorrectAsync(
        MarketCall call,
        RunDirectory directory,
        RunArchive archive,
        PriceCorrections corrections,
        CoordinatorFeeds feeds,
        string run,
        Body<PriceCorrectionRequest> body)
    {
        var request = body.Value;
        var report = await directory.ReportAsync(call.Id, run);
        var marketCase = report.IsPublic()
            ? (await archive.FindSealedAsync(call.Id, run))!.Case
            : throw new RefusalException(Refusal.WrongState, $"Run '{run}' has published no prices.");
        var register = await call.RegisterAsync();
        var check = new FieldChecks([], Periods: 1);
        check.Between("period", request.Period, 1, report.Run.BindingPeriods);
        check.Require(
            request.Product is not null || !marketCase.Nodes.Any(node => node.Id == request.Bus),
            "bus",
            $"'{request.Bus}' is a pricing node, whose LMP follows its buses'. Correct theirs.");
        check.ThrowIfAny();

        var start = report.Run.StartOf(request.Period - 1);
        var correction = new PriceCorrection(report.Run.Timeframe, start, report.Run.StartOf(request.Period), request.Price)
        {
            Bus = request.Bus,
            Product = request.Product,
            Session = report.Run.Session,
        };
        Check(call, correction, request.Confirm, register.RulebookOn(report.Run.Day), marketCase);
        var detail = new { run, request.Period, request.Bus, request.Product, request.Price };
        return await call.InterveneAsync("correct-price", request.Reason, detail, async () =>
        {
            var number = await corrections.AddAsync(call.Id, report.Run.Day, correction);
            await call.Grain.RequestBillAsync(register.DayOf(start), BillReasons.CorrectedPrices, atOnce: false);
            var notice = new Notice($"Staff have corrected a price in period {request.Period} of run {run}. {Words(correction)}.", run);
            await feeds.AnnounceAsync(call.Id, register, $"correction/{report.Run.Day:O}/{number}", notice);
        });
    }

    private static async Task<NoContent> AdministerAsync(
        MarketCall call, PriceCorrections corrections, CoordinatorFeeds feeds, Body<AdministeredPriceRequest> body)
    {
        var request = body.Value;
        var register = await call.RegisterAsync();
        var check = new FieldChecks([], Periods: 1);
        check.Span(request.Start, request.End);
        check.Require(
            (request.End - request.Start).TotalDays <= MostAdministeredDays, "end",
            $"is more than {MostAdministeredDays} days after the start.");
        check.ThrowIfAny();
        if (!register.Suspended)
        {
            throw new RefusalException(Refusal.WrongState, $"Market '{call.Id}' is not suspended. Correct a run's price instead.");
        }

        var rulebook = register.RulebookOn(register.DayOf(request.Start));
        var price = new PriceCorrection(request.Timeframe, request.Start.ToUniversalTime(), request.End.ToUniversalTime(), request.Price)
        {
            Bus = request.Bus,
            Product = request.Product,
        };
        Check(call, price, request.Confirm, rulebook, (register.NetworkAt(request.Start)?.Value ?? register.LatestNetwork())
            .ToCase(rulebook, 1));
        return await call.InterveneAsync("administer-price", request.Reason, price, async () =>
        {
            var key = "administered";
            foreach (var day in register.DaysOf(price.Start, price.End))
            {
                key = $"correction/{day:O}/{await corrections.AddAsync(call.Id, day, price)}";
                await call.Grain.RequestBillAsync(day, BillReasons.AdministeredPrices, atOnce: false);
            }

            var text = $"Staff have set an administered price from {price.Start:u} to {price.End:u}. {Words(price)}.";
            await feeds.AnnounceAsync(call.Id, register, key, new Notice(text));
        });
    }

    private static void Check(MarketCall call, PriceCorrection price, bool confirmed, Rulebook rulebook, MarketCase marketCase)
    {
        var check = new FieldChecks([], Periods: 1);
        var (refusal, warning) = CorrectedPrices.Doubts(price.Price, price.Product, rulebook);
        check.Price("price", price.Price);
        check.Require(refusal is null || confirmed || check.Problems.Count > 0, "price", refusal ?? "");
        var atNode = marketCase.Nodes.Any(node => node.Id == price.Bus);
        check.Require(price.Bus is null || atNode || marketCase.Buses.Contains(price.Bus), "bus", $"unknown bus '{price.Bus}'.");
        check.Require(
            price.Product is null || marketCase.Products.Any(one => one.Id == price.Product), "product",
            $"unknown product '{price.Product}'.");
        check.ThrowIfAny();
        call.Warn(warning);
    }

    private static string Words(PriceCorrection price) =>
        $"The price of {price.Product ?? "energy"} at {price.Bus ?? "every bus"} is now {price.Price}";
}
