namespace Headroom.Simulation;

/// <summary>Plays a simulation on an <see cref="InMemoryMarket"/>, where everything has happened by the time that a call returns.</summary>
/// <param name="restored">One to go on with, in place of a new one.</param>
public class InMemoryPlatform(DateTimeOffset start, InMemoryMarket? restored = null) : ISimulationPlatform
{
    private InMemoryMarket? market = restored;

    public InMemoryMarket Market => market ?? throw new InvalidOperationException("The market has not been created.");

    public DateTimeOffset Now => market?.Now ?? start;

    public void AdvanceTo(DateTimeOffset time) => Market.AdvanceTo(time);

    public Task CreateAsync(Rulebook rulebook, MarketSettings settings) =>
        Done(() => market ??= new InMemoryMarket(rulebook, settings, start, ISimulationPlatform.MarketId));

    public Task EnterAsync(Enrolment enrolment) => Done(() => enrolment.ApplyTo(Market));

    public Task OrderAsync(StaffOrder order) => Done(() => Market.AddOrder(order));

    public Task AddRegulationSamplesAsync(IReadOnlyList<RegulationSample> samples) => Done(() => Market.AddRegulationSamples(samples));

    public Task EnterAsync(string coordinator, AccountEntry entry) => Done(() => Market.Enter(coordinator, entry));

    public Task<IReadOnlyList<Alert>> ListAlertsAsync() => Task.FromResult<IReadOnlyList<Alert>>([.. Market.Alerts]);

    public Task OpenRunAsync(Run run) => Done(() => Market.OpenRun(run));

    public Task OpenRightsAuctionAsync(string id, RightsOffering offering) => Done(() => Market.OpenRightsAuction(id, offering));

    public Task<RightsIssue> CloseRightsAuctionAsync(string id, CancellationToken stop)
    {
        Market.CloseRightsAuction(id);
        return Task.FromResult(Market.Rights.Get(id));
    }

    public Task CloseMonthAsync(DateOnly lastDay) => Done(() => Market.IssueInvoices(lastDay));

    public Task<ICoordinatorConnection> ConnectAsync(string coordinator) =>
        Task.FromResult<ICoordinatorConnection>(new Connection(Market, coordinator));

    public Task<RunReport> WaitForRunAsync(string runId, CancellationToken stop) => Task.FromResult(Market.Reports[runId]);

    public virtual Task WaitForBillAsync(DateOnly day, CancellationToken stop) =>
        Done(() => ISimulationPlatform.RequireNotHeld(day, Market.State.Calendar.Bills.FirstOrDefault(bill => bill.Day == day)?.HeldFor));

    public virtual Task<IReadOnlyList<RunReport>> ListRunsAsync(DateOnly day) => Task.FromResult<IReadOnlyList<RunReport>>(
        [.. Market.Reports.Values.Where(one => one.Run.Day == day).OrderBy(one => one.Run.Start).ThenBy(one => one.Run.Rank())]);

    public virtual Task<(MarketCase Case, MarketResult Result)> ReadRunAsync(string runId)
    {
        var run = Market.ReadRun(runId);
        return Task.FromResult((run.Sealed.Case, run.Result.Result));
    }

    public Task<IReadOnlyDictionary<string, decimal>> ReadAccountsAsync(DateOnly day) =>
        Task.FromResult(Ledger.ByAccount(Market.ReadBooks(day).SelectMany(posting => posting.Lines)));

    private static Task Done(Action act)
    {
        act();
        return Task.CompletedTask;
    }

    private sealed class Connection(InMemoryMarket market, string coordinator) : ICoordinatorConnection
    {
        private int eventsRead;

        public async Task TryOfferAsync(string runId, Resource offer)
        {
            try
            {
                await SubmitOffersAsync(runId, [offer]);
            }
            catch (RefusalException refusal) when (refusal.Kind == Refusal.WrongState)
            {
                // Staff have an alert of it.
            }
        }

        public Task SubmitOffersAsync(string runId, IReadOnlyList<Resource> offers)
        {
            foreach (var offer in offers)
            {
                // A map has no order on the wire, so a server takes the products in order of id.
                var reserves = offer.Reserves.OrderBy(reserve => reserve.Key, StringComparer.Ordinal).ToDictionary();
                market.SubmitOffer(runId, offer with { Reserves = reserves });
            }

            return Task.CompletedTask;
        }

        public Task SubmitDemandAsync(string runId, DemandSchedule schedule) =>
            Done(() => market.SubmitDemand(coordinator, runId, schedule));

        public Task SubmitTradeAsync(Trade trade) => Done(() => market.SubmitTrade(coordinator, trade));

        public Task SubmitRightsBidsAsync(string auctionId, IReadOnlyList<RightBid> bids) =>
            Done(() => market.SubmitRightsBids(coordinator, auctionId, bids));

        public Task SetOutageAsync(string resource, ResourceOutage outage) =>
            Done(() => market.SetOutage(coordinator, resource, outage.Id, outage));

        public Task ReportTelemetryAsync(IReadOnlyList<Telemetry> readings) => Done(() => market.ReportTelemetry(coordinator, readings));

        public Task SubmitMetersAsync(string requestId, IReadOnlyList<MeterReading> readings) =>
            Done(() => market.SubmitMeters(coordinator, readings));

        public IAsyncEnumerable<FeedUpdate> ReadFeedAsync(CancellationToken stop)
        {
            var unread = market.Feed(coordinator).TakeLast(market.EventsSent(coordinator) - eventsRead).ToList();
            eventsRead = market.EventsSent(coordinator);
            return unread.Select(message => new FeedUpdate(Binding(message.Awards), message.Statement?.Charges.AsEnumerable() ?? []))
                .ToAsyncEnumerable();
        }

        private static IEnumerable<AwardedPeriod> Binding(RunAwards? awards) =>
            from own in awards?.Resources ?? []
            let run = awards!.Run
            from t in Enumerable.Range(0, run.BindingPeriods)
            let award = own.Periods[t]
            select new AwardedPeriod(own.Resource, run.StartOf(t), run.StartOf(t + 1), award.Online, award.EnergyMw, award.StoredMwh);
    }
}
