using Google.Protobuf.WellKnownTypes;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server;

internal static class OperationsMessages
{
    public static ResourceOutage Read(FieldChecks check, V1.Outage message)
    {
        var outage =
            new ResourceOutage(
                message.OutageId, check.Time("startTime", message.StartTime), check.Time("endTime", message.EndTime), message.MaxMw);
        if (check.Problems.Count == 0)
        {
            check.Span(outage.Start, outage.End, "startTime", "endTime");
        }

        check.Id("outageId", outage.Id);
        check.Mw("maxMw", outage.MaxMw);
        return outage;
    }

    public static Telemetry Read(FieldChecks check, V1.Telemetry reading) => new(
        reading.ResourceId, check.Time("readTime", reading.ReadTime), reading.Online, reading.Mw, reading.StoredMwh);

    public static MeterReading Read(FieldChecks check, V1.MeterReading reading) => new(
        reading.HasLoadId ? reading.LoadId : reading.ResourceId,
        reading.HasLoadId,
        check.Time("startTime", reading.StartTime),
        check.Time("endTime", reading.EndTime),
        reading.Mwh);

    public static Trade Read(FieldChecks check, V1.Trade trade) =>
        new(
            trade.TradeId,
            trade.SellerId,
            trade.BuyerId,
            check.Time("startTime", trade.StartTime),
            check.Time("endTime", trade.EndTime),
            trade.Mw)
        {
            Bus = trade.HasBusId ? trade.BusId : null,
            Product = trade.HasProductId ? trade.ProductId : null,
            Timeframe = check.Timeframe("timeframe", trade.Timeframe),
        };

    public static V1.Outage ToMessage(this ResourceOutage outage) =>
        new() { OutageId = outage.Id, StartTime = outage.Start.ToTimestamp(), EndTime = outage.End.ToTimestamp(), MaxMw = outage.MaxMw };

    public static V1.MeterReading ToMessage(this MeterReading reading)
    {
        var message =
            reading.IsLoad ? new V1.MeterReading { LoadId = reading.Subject } : new V1.MeterReading { ResourceId = reading.Subject };
        (message.StartTime, message.EndTime, message.Mwh) = (reading.Start.ToTimestamp(), reading.End.ToTimestamp(), reading.Mwh);
        return message;
    }

    public static V1.TradeStatus ToMessage(this TradeStatus status) =>
        new() { SellerTerms = status.Seller?.ToMessage(), BuyerTerms = status.Buyer?.ToMessage(), Confirmed = status.Confirmed };

    public static V1.Trade ToMessage(this Trade trade)
    {
        var message = trade.Bus is { } bus ? new V1.Trade { BusId = bus } : new V1.Trade { ProductId = trade.Product };
        (message.TradeId, message.SellerId, message.BuyerId, message.Mw) = (trade.Id, trade.Seller, trade.Buyer, trade.Mw);
        (message.StartTime, message.EndTime) = (trade.Start.ToTimestamp(), trade.End.ToTimestamp());
        message.Timeframe = trade.Timeframe.ToMessage();
        return message;
    }
}
