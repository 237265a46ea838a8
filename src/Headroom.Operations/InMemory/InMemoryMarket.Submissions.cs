namespace Headroom.Operations;

public sealed partial class InMemoryMarket
{
    private readonly List<MeterReading> meters = [];
    private readonly List<TelemetrySample> telemetry = [];
    private readonly Dictionary<(DateOnly Day, string Seller, string Buyer, string Id), TradeStatus> trades = [];
    private long requests;

    /// <summary>Sends an offer in the name of the coordinator and the resource that it names.</summary>
    /// <param name="runId">A run's id, or <see cref="Run.Standing"/>.</param>
    public void SubmitOffer(string runId, Resource offer) => ChangeOffer(offer.Coordinator, runId, offer.Id, offer);

    public void WithdrawOffer(string coordinator, string runId, string resource) => ChangeOffer(coordinator, runId, resource, null);

    public void SubmitDemand(string coordinator, string runId, DemandSchedule schedule)
    {
        var next = Coordinator(coordinator).Submit(NextRequest(), TermsOf(runId), schedule, Now);
        RequireCredit(coordinator, next);
        coordinators[coordinator] = next;
    }

    /// <param name="outage">Null removes the one with the id.</param>
    public void SetOutage(string coordinator, string resource, string id, ResourceOutage? outage) =>
        resources[resource] = Owned(coordinator, resource, Register.DayOf(Now)).SetOutage(id, outage);

    public void ReportTelemetry(string coordinator, params IReadOnlyList<Telemetry> readings)
    {
        var before = Coordinator(coordinator);
        coordinators[coordinator] = before.Report(readings, Now);
        telemetry.AddRange(TelemetryHistory.Sample(before.Telemetry, readings));
    }

    public void SubmitTrade(string coordinator, Trade trade)
    {
        TradeRules.Check(new Participant(State.Id, coordinator), Register, trade, Now);
        var key = (Register.DayOf(trade.Start), trade.Seller, trade.Buyer, trade.Id);
        var status = trades.GetValueOrDefault(key) ?? new TradeStatus(null, null);
        var sells = coordinator == trade.Seller;
        TradeRules.RequireOpen(Register, sells ? status.Seller : status.Buyer, trade, Now);
        RequireCredit(coordinator, status.StatedBy(coordinator), trade);
        if (TradeRules.Count(status, trade, sells) is var (counted, change))
        {
            var most = Register.RulebookOn(key.Item1).Offers.MaxUnansweredTrades;
            coordinators[counted] = Coordinator(counted).CountTrade(key.Item1, change, most, Register.DayOf(Now));
        }

        trades[key] = sells ? status with { Seller = trade } : status with { Buyer = trade };
    }

    public void SubmitMeters(string coordinator, params IReadOnlyList<MeterReading> readings)
    {
        MeterRules.Check(new Participant(State.Id, coordinator), Register, readings, Now);
        var days = readings.SelectMany(reading => Register.DaysOf(reading.Start, reading.End)).Distinct().ToList();
        var cleared =
            Settled.Concat(State.Calendar.Live.Select(live => live.Run)).SelectMany(run => Register.DaysOf(run.Start, run.BindingEnd()));
        MeterRules.RequirePrices(
            Register, readings, days.Except(cleared).ToDictionary(day => day, IReadOnlyList<PriceCorrection> (_) => corrections));
        meters.AddRange(readings);
        foreach (var day in days)
        {
            RequestBill(day, BillReasons.Meters, atOnce: false);
        }
    }

    private void ChangeOffer(string coordinator, string runId, string resource, Resource? offer)
    {
        var change = new OfferChange(coordinator, NextRequest(), TermsOf(runId), offer);
        var next = Owned(coordinator, resource, change.Terms.Day).Submit(change, Now).Next;
        RequireCredit(resource, change);
        resources[resource] = next;
    }

    private SubmissionTerms TermsOf(string runId)
    {
        var run = State.Calendar.Find(runId)?.Run ?? reports.GetValueOrDefault(runId)?.Run;
        return run is not null || runId == Run.Standing
            ? SubmissionTerms.Of(Register, run, Now)
            : throw new RefusalException(Refusal.NotFound, $"Market '{State.Id}' has opened no run '{runId}'.");
    }

    /// <summary>Nothing here is ever sent twice, so each request is a new one.</summary>
    private ClientRequest NextRequest() => ClientRequest.Of($"{++requests}", requests);

    private ResourceState Owned(string coordinator, string resource, DateOnly day)
    {
        var state = resources.GetValueOrDefault(resource) ?? new();
        state.OwnedBy(coordinator, resource, day);
        return state;
    }

    private CoordinatorState Coordinator(string id) => coordinators.GetValueOrDefault(id)
        ?? throw new RefusalException(Refusal.NotFound, $"No coordinator '{id}' is registered in market '{State.Id}'.");
}
