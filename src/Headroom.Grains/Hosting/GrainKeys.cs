namespace Headroom.Grains;

/// <summary>Every key starts with the market's id, which holds no slash. What follows may be any text.</summary>
public static class GrainKeys
{
    public static IMarketGrain Market(this IGrainFactory grains, string marketId) => grains.GetGrain<IMarketGrain>(marketId);

    public static IIntervalGrain Interval(this IGrainFactory grains, string marketId, string run) =>
        grains.GetGrain<IIntervalGrain>($"{marketId}/{run}");

    public static ISolverGrain Solver(this IGrainFactory grains, string marketId, string run) =>
        grains.GetGrain<ISolverGrain>($"{marketId}/{run}");

    public static IRegionGrain Region(this IGrainFactory grains, string marketId, string region) =>
        grains.GetGrain<IRegionGrain>($"{marketId}/{region}");

    public static ICoordinatorGrain Coordinator(this IGrainFactory grains, string marketId, string coordinator) =>
        grains.GetGrain<ICoordinatorGrain>($"{marketId}/{coordinator}");

    public static IResourceGrain Resource(this IGrainFactory grains, string marketId, string resource) =>
        grains.GetGrain<IResourceGrain>($"{marketId}/{resource}");

    public static ITradingDayGrain TradingDay(this IGrainFactory grains, string marketId, DateOnly day) =>
        grains.GetGrain<ITradingDayGrain>($"{marketId}/{day:O}");

    public static IRegulationGrain Regulation(this IGrainFactory grains, string marketId) => grains.GetGrain<IRegulationGrain>(marketId);

    public static IVoltageGrain Voltage(this IGrainFactory grains, string marketId) => grains.GetGrain<IVoltageGrain>(marketId);

    public static IMonthEndGrain MonthEnd(this IGrainFactory grains, string marketId) => grains.GetGrain<IMonthEndGrain>(marketId);

    public static IAccountsGrain Accounts(this IGrainFactory grains, string marketId) => grains.GetGrain<IAccountsGrain>(marketId);

    public static IRightsGrain Rights(this IGrainFactory grains, string marketId) => grains.GetGrain<IRightsGrain>(marketId);

    public static IRightsBidderGrain RightsBidder(this IGrainFactory grains, string marketId, string auction, string coordinator) =>
        grains.GetGrain<IRightsBidderGrain>($"{marketId}/{auction}{RightsIssue.Separator}{coordinator}");

    public static IContractGrain Contracts(this IGrainFactory grains, string marketId) => grains.GetGrain<IContractGrain>(marketId);

    public static IAggregationGrain Aggregations(this IGrainFactory grains, string marketId) =>
        grains.GetGrain<IAggregationGrain>(marketId);
}
