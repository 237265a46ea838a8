using Grpc.Core;
using Headroom.Grains;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Server;

internal sealed class OperationsApi(IGrainFactory grains, SubmissionIntake intake, TradeBook trades, MeterBook meters, MeterUpload upload)
    : V1.OperationsService.OperationsServiceBase
{
    public override async Task<V1.SetOutageResponse> SetOutage(V1.SetOutageRequest request, ServerCallContext context)
    {
        var who = context.Participant();
        var outage = Requests.Read(check => OperationsMessages.Read(check.At("outage"), request.Outage ?? new()));
        await intake.SetOutageAsync(who, request.ResourceId, outage.Id, outage);
        return new();
    }

    public override async Task<V1.CancelOutageResponse> CancelOutage(V1.CancelOutageRequest request, ServerCallContext context)
    {
        var who = context.Participant();
        await intake.SetOutageAsync(who, request.ResourceId, request.OutageId, null);
        return new();
    }

    public override async Task<V1.ListOutagesResponse> ListOutages(V1.ListOutagesRequest request, ServerCallContext context)
    {
        var who = context.Participant();
        var outages = await intake.ListOutagesAsync(who, request.ResourceId);
        return new() { Outages = { outages.Select(one => one.ToMessage()) } };
    }

    public override async Task<V1.ReportTelemetryResponse> ReportTelemetry(V1.ReportTelemetryRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        await grains.Coordinator(market, coordinator).ReportAsync(Requests.Read(check =>
            request.Readings.Select((reading, index) => OperationsMessages.Read(check.At($"readings[{index}]"), reading)).ToArray()));
        return new();
    }

    public override async Task<V1.SubmitTradeResponse> SubmitTrade(V1.SubmitTradeRequest request, ServerCallContext context)
    {
        var trade = Requests.Read(check => OperationsMessages.Read(check.At("trade"), request.Trade ?? new()));
        return new() { Status = (await trades.SubmitAsync(context.Participant(), trade)).ToMessage() };
    }

    public override async Task<V1.WithdrawTradeResponse> WithdrawTrade(V1.WithdrawTradeRequest request, ServerCallContext context)
    {
        var day = Requests.Day("tradingDay", request.TradingDay);
        await trades.WithdrawAsync(context.Participant(), day, request.SellerId, request.BuyerId, request.TradeId);
        return new();
    }

    public override async Task<V1.ListTradesResponse> ListTrades(V1.ListTradesRequest request, ServerCallContext context)
    {
        var day = Requests.Day("tradingDay", request.TradingDay);
        var size = request.PageSize >= 0 ? request.PageSize : throw new InputException(
            "pageSize", $"{request.PageSize} must not be negative.");
        var page = Page.Read(request.PageToken) with { Size = size == 0 ? int.MaxValue : size };
        var all = await trades.ListAsync(context.Participant(), day);
        return new() { Trades = { page.Of(all).Select(status => status.ToMessage()) }, NextPageToken = page.Next(all.Count) };
    }

    public override async Task<V1.SubmitMeterReadingsResponse> SubmitMeterReadings(
        V1.SubmitMeterReadingsRequest request, ServerCallContext context)
    {
        var readings = Requests.Read(check =>
            request.Readings.Select((reading, index) => OperationsMessages.Read(check.At($"readings[{index}]"), reading)).ToList());
        return new() { Receipt = (await meters.SubmitAsync(context.Participant(), request.RequestId, readings)).ToMessage() };
    }

    public override async Task<V1.UploadMeterReadingsResponse> UploadMeterReadings(
        V1.UploadMeterReadingsRequest request, ServerCallContext context)
    {
        var file = new MemoryStream(request.File.ToByteArray());
        var (receipt, count) =
            await upload.SubmitAsync(context.Participant(), request.RequestId, file, byStaff: false, context.CancellationToken);
        return new() { Receipt = receipt.ToMessage(), ReadingCount = count };
    }

    public override async Task<V1.ListMeterReadingsResponse> ListMeterReadings(
        V1.ListMeterReadingsRequest request, ServerCallContext context)
    {
        var who = context.Participant();
        var page = Page.Read(request.PageToken);
        var readings = await meters.ReadAsync(who.Market, Requests.Day("tradingDay", request.TradingDay), who.Coordinator);
        return new() { Readings = { page.Of(readings).Select(reading => reading.ToMessage()) }, NextPageToken = page.Next(readings.Count) };
    }
}
