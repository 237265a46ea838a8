using System.Reflection;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Resilience.Tests;

/// <summary>The type as which each kind of stored record is read.</summary>
internal static class StoredKinds
{
    public static IReadOnlyDictionary<string, Type> All { get; } = new Dictionary<string, Type>
    {
        ["document account-entry"] = typeof(BookedEntry),
        ["document aggregation"] = InCollection<Aggregation>(),
        ["document alert"] = typeof(Alert),
        ["document bill-exclusions"] = InCollection<BillExclusions>(),
        ["document contract"] = InCollection<Contract>(),
        ["document contract-test"] = InCollection<RecordedTest>(),
        ["document invoiced-month"] = typeof(Invoice).Assembly.GetType("Headroom.Market.InvoicedMonth", throwOnError: true)!,
        ["document late-meters"] = typeof(LateMeters),
        ["document late-meters-decision"] = Nested(typeof(LateMeterBook), "Decided"),
        ["document telemetry"] = typeof(List<TelemetrySample>),
        ["document meter-request"] = Nested(typeof(MeterBook), "AnsweredRequest"),
        ["document meters"] = typeof(List<MeterReading>),
        ["document price-correction"] = typeof(PriceCorrection),
        ["document reactive-offer"] = InCollection<ReactiveOffer>(),
        ["document reactive-readings"] = typeof(List<ReactiveReading>),
        ["document regulation-hour"] = typeof(SampledHour),
        ["document rejected-result"] = typeof(RunResult),
        ["document reserve-check"] = InCollection<RecordedCheck>(),
        ["document result"] = typeof(RunResult),
        ["document rights-allotment"] = typeof(List<IssuedRight>),
        ["document rights-awards"] = typeof(List<IssuedRight>),
        ["document rights-case"] = typeof(SealedRights),
        ["document rights-result"] = typeof(RightsResult),
        ["document run"] = typeof(RunReport),
        ["document sealed-run"] = typeof(SealedRun),
        ["document system-load"] = InCollection<SystemLoad>(),
        ["document tender"] = InCollection<TenderRecord>(),
        ["document trade"] = Nested(typeof(TradeBook), "Side"),
        ["document voltage-instruction"] = InCollection<IssuedInstruction>(),
        ["feed event"] = typeof(FeedEvent),
        ["state calendar"] = typeof(Calendar),
        ["state coordinator"] = typeof(CoordinatorState),
        ["state credit"] = typeof(CreditRecord),
        ["state interval"] = typeof(IntervalState),
        ["state orders"] = typeof(StaffOrders),
        ["state region"] = typeof(RegionState),
        ["state register"] = typeof(MarketRegister),
        ["state regulation-watch"] = typeof(RegulationWatch),
        ["state resource"] = typeof(ResourceState),
        ["state rights"] = typeof(RightsRegister),
        ["state rights-bids"] = typeof(RightsBids),
        ["state tenders"] = typeof(LiveTenders),
    };

    private static Type InCollection<T>() => Nested(typeof(DocumentTable<>), "Slot").MakeGenericType(typeof(T));

    private static Type Nested(Type owner, string name) => owner.GetNestedType(name, BindingFlags.Public | BindingFlags.NonPublic)
        ?? throw new InvalidOperationException($"{owner.Name} has no nested type {name}.");
}
