using Grpc.Core;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server;

internal sealed class MarketApi(
    IGrainFactory grains, RunDirectory runs, RunArchive archive, PriceCorrections corrections, MarketClock clock)
    : V1.MarketService.MarketServiceBase
{
    public override async Task<V1.GetMarketResponse> GetMarket(V1.GetMarketRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        var register = await grains.Market(market).GetRegisterAsync();
        var rulebook = register.RulebookOn(register.DayOf(clock.Now));
        return new()
        {
            MarketId = market,
            CoordinatorId = coordinator,
            Rulebook = rulebook.Id,
            TimeZone = rulebook.TimeZone,
            Products = { rulebook.Products.Select(product => Describe(product, rulebook.Offers)) },
            OfferLimits = new()
            {
                MaxEnergySteps = rulebook.Offers.MaxEnergySteps,
                MinEnergyPrice = rulebook.Offers.MinEnergyPrice,
                MaxEnergyPrice = rulebook.Offers.MaxEnergyPrice,
            },
            Suspended = register.Suspended,
        };
    }

    public override async Task<V1.ListPricingNodesResponse> ListPricingNodes(V1.ListPricingNodesRequest request, ServerCallContext context)
    {
        var register = await grains.Market(context.Participant().Market).GetRegisterAsync();
        var at = request.Time is null ? clock.Now : Requests.Read(check => check.Time("time", request.Time));
        V1.PricingNode Described(Timed<PricingNode> node) =>
            new() { NodeId = node.Value.Id, Weights = { node.SharesAt(at).ToDictionary() } };
        return new() { Nodes = { register.NodesAt(at).Select(Described) } };
    }

    public override async Task<V1.ListRunsResponse> ListRuns(V1.ListRunsRequest request, ServerCallContext context)
    {
        var only = Requests.Read(check =>
            request.Timeframe == V1.Timeframe.Unspecified ? default(Timeframe?) : check.Timeframe("timeframe", request.Timeframe));
        var reports = await runs.ListAsync(
            context.Participant().Market, request.TradingDay.Length == 0 ? null : Requests.Day("tradingDay", request.TradingDay));
        return new()
        {
            Runs = { reports.Where(report => only is null || report.Run.Timeframe == only).Select(report => report.ToMessage()) },
        };
    }

    public override async Task<V1.GetPricesResponse> GetPrices(V1.GetPricesRequest request, ServerCallContext context)
    {
        var market = context.Participant().Market;
        var report = await runs.ReportAsync(market, request.RunId);
        if (!report.IsPublic() || await archive.FindResultAsync(market, request.RunId) is not { Result.Periods: var periods })
        {
            throw new RefusalException(Refusal.WrongState, $"Run '{request.RunId}' has not cleared, so it has no prices.");
        }

        if (request.BusIds.FirstOrDefault(bus => periods[0].FindPrice(bus) is null) is { } unknown)
        {
            throw new InputException("busIds", $"unknown bus '{unknown}'.");
        }

        var nodes = periods[0].Nodes?.Keys ?? [];
        var buses = request.BusIds.Count == 0 ? periods[0].Buses.Keys.Concat(nodes) : request.BusIds.Distinct();
        var run = report.Run;
        var corrected = await corrections.ListAsync(market, report.Run);
        var hasAdded = periods.Any(period => period.Resources.Values.Any(award => award.ReliabilityCommitted == true));
        var needsCase = corrected.Any(one => one.Product is not null || nodes.Any()) || hasAdded;
        var sealedRun = needsCase ? await archive.FindSealedAsync(market, run.Id) : null;
        double AddedMw(int t) => !hasAdded || run.Timeframe != Timeframe.DayAhead ? 0
            : sealedRun!.Case.Resources.Where(unit => periods[t].Resources[unit.Id].ReliabilityCommitted == true)
                .Sum(unit => unit.MaxMw[t]);
        var published = CorrectedPrices.Apply(corrected, run, periods, buses: new Dictionary<string, string>(), sealedRun?.Case);
        return new()
        {
            Run = run.ToMessage(),
            Periods = { published.Select((period, t) => Prices(period, periods[t], buses, corrected.In(run, t), AddedMw(t))) },
            Corrected = corrected.Count > 0,
        };
    }

    public override async Task<V1.ListAwardCorrectionsResponse> ListAwardCorrections(
        V1.ListAwardCorrectionsRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        var report = await runs.ReportAsync(market, request.RunId);
        var corrected = report.IsPublic() ? await corrections.ListAsync(market, report.Run) : [];
        var resources = corrected.Count == 0 ? [] : (await archive.FindSealedAsync(market, request.RunId))!.Case.Resources;
        return new()
        {
            Corrections =
            {
                from resource in resources
                where resource.Coordinator == coordinator
                from t in Enumerable.Range(0, report.Run.BindingPeriods)
                from same in corrected.In(report.Run, t).Where(fix => (fix.Bus ?? resource.Bus) == resource.Bus).GroupBy(fix => fix.Product)
                select new V1.AwardCorrection { ResourceId = resource.Id, Period = t + 1, ProductId = same.Key
                    ?? "", Price = same.Last().Price },
            },
        };
    }

    public override async Task<V1.GetRegionResponse> GetRegion(V1.GetRegionRequest request, ServerCallContext context)
    {
        var region = await RegionStanding.ReadAsync(grains, context.Participant().Market, request.RegionId);
        return new() { Procurements = { region.Procurements.Select(procurement => procurement.ToMessage()) } };
    }

    public override async Task<V1.GetRequirementsResponse> GetRequirements(V1.GetRequirementsRequest request, ServerCallContext context)
    {
        var market = context.Participant().Market;
        var run = (await runs.ReportAsync(market, request.RunId)).Run;
        var sealedRun = await archive.FindSealedAsync(market, run.Id);
        var (requirements, events) = sealedRun is { Case: var sealedCase }
            ? new RequirementSet(sealedCase.Requirements, sealedCase.ZoneEvents)
            : RequirementsInRun.Entered(run, await RegionsAsync(market), formulas: []);
        V1.Requirement Need(string id, string region, string product, Series? least, Series? most, bool zoneEvent) => new()
        {
            RequirementId = id,
            RegionId = region,
            ProductId = product,
            MinMw = { Enumerable.Range(0, least is null ? 0 : run.Periods).Select(t => least!.Value[t]) },
            MaxMw = { Enumerable.Range(0, most is null ? 0 : run.Periods).Select(t => most!.Value[t]) },
            ZoneEvent = zoneEvent,
        };
        return new()
        {
            Requirements =
            {
                requirements.Select(one => Need(one.Id, one.Region, one.Product, one.MinMw, one.MaxMw, zoneEvent: false)),
                events.SelectMany(one => one.NeedsMw.Keys.Select(
                    region => Need(one.Id, region, one.Product, one.NetNeedMw(region, run.Periods), null, zoneEvent: true))),
            },
            OwnRequirements =
            {
                from own in sealedRun?.OwnRequirements ?? []
                where own.Coordinator == context.Participant().Coordinator
                select new V1.OwnRequirement
                {
                    RegionId = own.Region,
                    ProductId = own.Product,
                    Mw = { Enumerable.Range(0, run.Periods).Select(t => own.Mw[t]) },
                },
            },
        };
    }

    private static V1.Product Describe(Product product, OfferLimits limits) => new()
    {
        ProductId = product.Id,
        ResponseMinutes = product.ResponseMinutes,
        Direction = RunMessages.Named<V1.Direction>(product.Direction),
        Online = product.Online,
        MaxPrice = limits.ReserveCap(product.Id),
        HasOwnHeadroom = !product.SharesHeadroom,
        IgnoresRamp = !product.LimitedByRamp,
    };

    private static V1.PeriodPrices Prices(
        PeriodResult period, PeriodResult solved, IEnumerable<string> buses, List<PriceCorrection> corrected, double addedMw)
    {
        V1.BusPrice Bus(string bus, BusPrice price) => new()
        {
            Lmp = price.Lmp,
            Energy = price.Energy,
            Congestion = price.Congestion,
            Loss = price.Loss,
            Corrected = corrected.Exists(one => one.Product is null && (one.Bus ?? bus) == bus) || price != solved.PriceAt(bus),
        };
        V1.RequirementPrice Need(string id, RequirementResult met) =>
            new() { Price = met.Price, ShortageMw = met.ShortageMw, Corrected = met != solved.Requirements[id] };
        return new()
        {
            Buses = { buses.Where(period.Buses.ContainsKey).ToDictionary(bus => bus, bus => Bus(bus, period.Buses[bus])) },
            Nodes = { buses.Except(period.Buses.Keys).ToDictionary(node => node, node => Bus(node, period.PriceAt(node))) },
            Requirements = { period.Requirements.ToDictionary(met => met.Key, met => Need(met.Key, met.Value)) },
            UserRates = { period.UserRates.ToDictionary() },
            RegionUserRates =
            {
                from region in period.RegionUserRates?.AsEnumerable() ?? []
                from rate in region.Value
                select new V1.RegionUserRate { RegionId = region.Key, ProductId = rate.Key, Rate = rate.Value },
            },
            ReliabilityAddedMw = addedMw,
            ReservePriceCorrections =
            {
                corrected.Where(one => one.Product is not null)
                    .Select(one => new V1.ReservePriceCorrection { ProductId = one.Product, BusId = one.Bus ?? "", Price = one.Price }),
            },
        };
    }

    private async Task<List<RegionState>> RegionsAsync(string market) =>
        await Fan.OutAsync(
            (await grains.Market(market).GetRegisterAsync()).RegionIds(), region => grains.Region(market, region).GetAsync());
}
