using Grpc.Core;
using Headroom.Grains;
using Headroom.Operations;

namespace Headroom.Server;

internal sealed class ControlApi(IGrainFactory grains, RegulationBook regulation, VoltageBook voltage, MarketClock clock)
    : V1.ControlService.ControlServiceBase
{
    public override async Task<V1.ListRegulationScoresResponse> ListRegulationScores(
        V1.ListRegulationScoresRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        var day = Requests.Day("tradingDay", request.TradingDay);
        var register = await grains.Market(market).GetRegisterAsync();
        var named = request.ResourceId == "" ? null : register.Owned(coordinator, request.ResourceId, day).Id;
        var hours = (await regulation.ReadAsync(market, day)).Where(hour => hour.Of.Resource == (named ?? hour.Of.Resource));
        var scores = RegulationScore.Of(register, day, hours, coordinator);
        return new() { Scores = { scores.Select(score => score.ToMessage(withMinutes: named is not null)) } };
    }

    public override async Task<V1.SubmitReactiveOfferResponse> SubmitReactiveOffer(
        V1.SubmitReactiveOfferRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        var offered = request.Offered ?? new();
        var offer = new ReactiveOffer(request.ResourceId, coordinator, offered.SupplyMvar, offered.AbsorbMvar, request.Price);
        await grains.Voltage(market).OfferAsync(offer);
        return new();
    }

    public override async Task<V1.ListReactiveTermsResponse> ListReactiveTerms(
        V1.ListReactiveTermsRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        var register = await grains.Market(market).GetRegisterAsync();
        var terms = await voltage.TermsAsync(market, register, register.DayOf(clock.Now));
        return new() { Terms = { terms.Where(unit => unit.Coordinator == coordinator).Select(unit => unit.ToMessage()) } };
    }

    public override async Task<V1.ListVoltageInstructionsResponse> ListVoltageInstructions(
        V1.ListVoltageInstructionsRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        var day = Requests.Day("tradingDay", request.TradingDay);
        var register = await grains.Market(market).GetRegisterAsync();
        var issued = IssuedInstruction.On(register, day, await voltage.Instructions.ListAsync(market), coordinator);
        return new() { Instructions = { issued.Select(one => one.ToMessage()) } };
    }

    public override async Task<V1.ListReactiveReadingsResponse> ListReactiveReadings(
        V1.ListReactiveReadingsRequest request, ServerCallContext context)
    {
        var (market, coordinator) = context.Participant();
        var day = Requests.Day("tradingDay", request.TradingDay);
        var unit = (await grains.Market(market).GetRegisterAsync()).Owned(coordinator, request.ResourceId, day);
        var readings = (await voltage.ReadingsAsync(market, day)).Where(reading => reading.Resource == unit.Id);
        return new() { Readings = { readings.Select(reading => reading.ToMessage()) } };
    }
}
