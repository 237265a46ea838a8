namespace Headroom.Grains;

/// <summary>
/// The name under which each record travels between silos, so that a type can be renamed or moved while two versions share a cluster. The
/// records know nothing of Orleans and cannot carry an <c>[Alias]</c> themselves. A name never changes, and a generic one ends in its
/// arity.
/// </summary>
internal static class WireNames
{
    public static IReadOnlyDictionary<string, Type> All { get; } = new Dictionary<string, Type>
    {
        ["aggregation-member"] = typeof(AggregationMember),
        ["aggregation-test"] = typeof(AggregationTest),
        ["award-totals"] = typeof(AwardTotals),
        ["calendar"] = typeof(Calendar),
        ["certification"] = typeof(Certification),
        ["client-request"] = typeof(ClientRequest),
        ["contract"] = typeof(Contract),
        ["contract-test"] = typeof(ContractTest),
        ["coordinator"] = typeof(Coordinator),
        ["coordinator-handover"] = typeof(CoordinatorHandover),
        ["decision"] = typeof(Decision),
        ["demand-schedule"] = typeof(DemandSchedule),
        ["due-bill"] = typeof(DueBill),
        ["invoice"] = typeof(Invoice),
        ["ledger-line"] = typeof(LedgerLine),
        ["live-run"] = typeof(LiveRun),
        ["load-history"] = typeof(LoadHistory),
        ["market-register"] = typeof(MarketRegister),
        ["market-settings"] = typeof(MarketSettings),
        ["market-state"] = typeof(MarketState),
        ["network"] = typeof(Network),
        ["offer-change"] = typeof(OfferChange),
        ["portfolio"] = typeof(Portfolio),
        ["position"] = typeof(Position),
        ["procurement"] = typeof(Procurement),
        ["receipt"] = typeof(Receipt),
        ["region"] = typeof(Region),
        ["region-state"] = typeof(RegionState),
        ["register-change"] = typeof(RegisterChange),
        ["registered-resource"] = typeof(RegisteredResource),
        ["registration"] = typeof(Registration),
        ["requirement-set"] = typeof(RequirementSet),
        ["resource"] = typeof(Resource),
        ["resource-handover"] = typeof(ResourceHandover),
        ["resource-outage"] = typeof(ResourceOutage),
        ["resource-schedule"] = typeof(ResourceSchedule),
        ["rulebook"] = typeof(Rulebook),
        ["run"] = typeof(Run),
        ["run-awards"] = typeof(RunAwards),
        ["run-report"] = typeof(RunReport),
        ["run-state"] = typeof(RunState),
        ["seal"] = typeof(Seal),
        ["seal-inputs"] = typeof(SealInputs),
        ["seal-order"] = typeof(SealOrder),
        ["solve-outcome"] = typeof(SolveOutcome),
        ["staff-orders"] = typeof(StaffOrders),
        ["statement-summary"] = typeof(StatementSummary),
        ["submission-id"] = typeof(SubmissionId),
        ["submission-terms"] = typeof(SubmissionTerms),
        ["submission`1"] = typeof(Submission<>),
        ["telemetry"] = typeof(Telemetry),
        ["tender"] = typeof(Tender),
        ["tender-bid"] = typeof(TenderBid),
        ["tender-record"] = typeof(TenderRecord),
        ["timed`1"] = typeof(Timed<>),
    };
}
