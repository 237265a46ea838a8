using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server;

/// <summary>Each enum in the protos lists the same members in the same order, after its unspecified 0.</summary>
internal static class ContractMessages
{
    public static TenderBid Read(V1.TenderBid bid, string coordinator) =>
        decimal.TryParse(
            bid.MonthlyPrice, NumberStyles.AllowDecimalPoint | NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var price)
            ? new TenderBid(bid.ResourceId, coordinator, bid.Mw, bid.Mvar, price)
            : throw new InputException(
                "bid.monthlyPrice", $"'{bid.MonthlyPrice[..Math.Min(60, bid.MonthlyPrice.Length)]}' is not an amount such as 1234.50.");

    public static V1.Tender ToMessage(this TenderRecord record) => new()
    {
        TenderId = record.Id,
        Kind = (V1.ContractKind)(record.Tender.Kind + 1),
        ProductId = record.Tender.Product ?? "",
        State = (V1.TenderState)(record.State + 1),
        CloseTime = record.Tender.Closes.ToTimestamp(),
        FirstDay = $"{record.Tender.FirstDay:O}",
        LastDay = $"{record.Tender.LastDay:O}",
        Needs =
        {
            record.Tender.Needs.Select(need =>
                new V1.TenderNeed { RegionId = need.Region, Units = need.Units, Mw = need.Mw, Mvar = need.Mvar }),
        },
        Bids = { record.Bids.Select(ToMessage) },
        WinnerIds = { record.Winners },
    };

    public static V1.Contract ToMessage(this ContractStanding standing) => new()
    {
        ContractId = standing.Contract.Id,
        Kind = (V1.ContractKind)(standing.Contract.Kind + 1),
        ProductId = standing.Contract.Product ?? "",
        ResourceId = standing.Contract.Resource,
        FirstDay = $"{standing.Contract.FirstDay:O}",
        LastDay = $"{standing.Contract.LastDay:O}",
        MonthlyPrice = FeedMessages.Dollars(standing.Contract.MonthlyPrice),
        EnergyPrice = standing.Contract.EnergyPrice,
        Mw = standing.Contract.Mw,
        Mvar = standing.Contract.Mvar,
        TestsLacking = { standing.TestsLacking.Select(kind => (V1.ContractTestKind)(kind + 1)) },
    };

    public static V1.ContractTest ToMessage(this ContractTest test) =>
        new() { ResourceId = test.Resource, Kind = (V1.ContractTestKind)(test.Kind + 1), Day = $"{test.Day:O}", Passed = test.Passed };

    public static V1.GetAggregationResponse ToMessage(this Aggregation aggregation, Registration registration) => new()
    {
        Aggregation = new()
        {
            ResourceId = aggregation.Resource,
            Members = { aggregation.Members.Select(member => new V1.AggregationMember { MemberId = member.Id, Mw = member.Mw }) },
        },
        Tests = { aggregation.Tests.Select(ToMessage) },
        Certifications =
        {
            registration.Certifications.Select(one =>
                new V1.AggregationCertification { ProductId = one.Key, Mw = one.Value.Mw, ExpireTime = one.Value.Until?.ToTimestamp() }),
        },
    };

    private static V1.TenderBid ToMessage(TenderBid bid) =>
        new() { ResourceId = bid.Resource, Mw = bid.Mw, Mvar = bid.Mvar, MonthlyPrice = FeedMessages.Dollars(bid.MonthlyPrice) };

    private static V1.AggregationTest ToMessage(AggregationTest test) =>
        new() { ProductId = test.Product, TestTime = test.At.ToTimestamp(), AskedMw = test.AskedMw, DeliveredMw = test.DeliveredMw };
}
