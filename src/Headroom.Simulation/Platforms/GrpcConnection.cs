using System.Globalization;
using System.Runtime.CompilerServices;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Headroom.Client;

namespace Headroom.Simulation;

/// <summary>A coordinator's gRPC connection. A submission's request id is its run's, which is what makes it safe to repeat.</summary>
internal sealed class GrpcConnection(HeadroomClient client) : ICoordinatorConnection, IDisposable
{
    private readonly CancellationTokenSource closing = new();
    private IAsyncEnumerator<V1.SubscribeResponse>? feed;
    private long sequence;

    public async Task TryOfferAsync(string runId, Resource offer)
    {
        try
        {
            await SubmitOffersAsync(runId, [offer]);
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.FailedPrecondition)
        {
            // Staff have an alert of it.
        }
    }

    public async Task SubmitOffersAsync(string runId, IReadOnlyList<Resource> offers)
    {
        var answer = await client.Bidding.BatchSubmitOffersAsync(new()
        {
            RequestId = runId,
            RunId = runId,
            Offers = { offers.Select(offer => new V1.ResourceOffer { ResourceId = offer.Id, Offer = offer.ToOffer() }) },
        });
        if (answer.Outcomes.FirstOrDefault(outcome => outcome.HasRefusal) is { } refused)
        {
            throw new InvalidOperationException($"the offer of '{refused.ResourceId}' was refused. {refused.Refusal}");
        }
    }

    public async Task SubmitDemandAsync(string runId, DemandSchedule schedule) => await client.Bidding.SubmitDemandScheduleAsync(new()
    {
        RequestId = runId,
        RunId = runId,
        LoadsMw = { schedule.LoadsMw.ToDictionary(load => load.Key, load => load.Value.ToMessage()) },
    });

    public async Task SubmitTradeAsync(Trade trade)
    {
        var terms = trade.Bus is { } bus ? new V1.Trade { BusId = bus } : new V1.Trade { ProductId = trade.Product };
        terms.TradeId = trade.Id;
        terms.SellerId = trade.Seller;
        terms.BuyerId = trade.Buyer;
        terms.Mw = trade.Mw;
        terms.StartTime = trade.Start.ToTimestamp();
        terms.EndTime = trade.End.ToTimestamp();
        terms.Timeframe = System.Enum.Parse<V1.Timeframe>(trade.Timeframe.ToString());
        await client.Operations.SubmitTradeAsync(new() { Trade = terms });
    }

    public async Task SubmitRightsBidsAsync(string auctionId, IReadOnlyList<RightBid> bids) =>
        await client.Rights.SubmitRightsBidsAsync(
            new() { RequestId = auctionId, AuctionId = auctionId, Bids = { bids.Select(ToMessage) } });

    public async Task SetOutageAsync(string resource, ResourceOutage outage) => await client.Operations.SetOutageAsync(new()
    {
        ResourceId = resource,
        Outage = new()
        {
            OutageId = outage.Id,
            StartTime = outage.Start.ToTimestamp(),
            EndTime = outage.End.ToTimestamp(),
            MaxMw = outage.MaxMw,
        },
    });

    public async Task ReportTelemetryAsync(IReadOnlyList<Telemetry> readings) =>
        await client.Operations.ReportTelemetryAsync(new() { Readings = { readings.Select(ToMessage) } });

    public async Task SubmitMetersAsync(string requestId, IReadOnlyList<MeterReading> readings) =>
        await client.Operations.SubmitMeterReadingsAsync(new() { RequestId = requestId, Readings = { readings.Select(ToMessage) } });

    public async IAsyncEnumerable<FeedUpdate> ReadFeedAsync([EnumeratorCancellation] CancellationToken stop)
    {
        var last = (await client.Feed.GetLastSequenceAsync(new(), cancellationToken: stop)).Sequence;
        feed ??= client.FollowAsync(cancellation: closing.Token).GetAsyncEnumerator(closing.Token);
        while (sequence < last && await feed.MoveNextAsync().AsTask().WaitAsync(stop))
        {
            sequence = feed.Current.Sequence;
            yield return Read(feed.Current);
        }
    }

    public void Dispose()
    {
        closing.Cancel();
        closing.Dispose();
        client.Dispose();
    }

    private static V1.RightBid ToMessage(RightBid bid) =>
        new() { BidId = bid.Id, SourceId = bid.Source, SinkId = bid.Sink, Mw = bid.Mw, Price = bid.Price, SellsRightId = bid.Sells ?? "" };

    private static V1.Telemetry ToMessage(Telemetry reading) => new()
    {
        ResourceId = reading.Resource,
        ReadTime = reading.At.ToTimestamp(),
        Online = reading.Online,
        Mw = reading.Mw,
        StoredMwh = reading.StoredMwh,
    };

    private static V1.MeterReading ToMessage(MeterReading reading)
    {
        var message = reading.IsLoad ? new V1.MeterReading { LoadId = reading.Subject } : new() { ResourceId = reading.Subject };
        message.StartTime = reading.Start.ToTimestamp();
        message.EndTime = reading.End.ToTimestamp();
        message.Mwh = reading.Mwh;
        return message;
    }

    private static FeedUpdate Read(V1.SubscribeResponse message)
    {
        var awards = message.Awards?.Resources.SelectMany(own => Binding(message.Awards.Run, own.ResourceId, own.Periods))
            ?? message.Dispatch?.Instructions.SelectMany(own => Binding(message.Dispatch.Run, own.ResourceId, [own.Target]));
        var charges = message.Statement?.Charges
            .Select(charge => KeyValuePair.Create(charge.Key, decimal.Parse(charge.Value, CultureInfo.InvariantCulture)));
        return new FeedUpdate(awards ?? [], charges ?? []);
    }

    private static IEnumerable<AwardedPeriod> Binding(V1.Run run, string resource, IEnumerable<V1.PeriodAward> periods)
    {
        DateTimeOffset Start(int period) => run.StartTime.ToDateTimeOffset().AddMinutes(period * run.PeriodMinutes);
        return periods.Take(run.BindingPeriods)
            .Select((award, t) => new AwardedPeriod(resource, Start(t), Start(t + 1), award.Online, award.EnergyMw, award.StoredMwh));
    }
}
