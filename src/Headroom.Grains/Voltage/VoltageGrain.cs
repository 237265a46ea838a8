namespace Headroom.Grains;

/// <summary>The one writer of a market's voltage support. The archive is its only state, and any call may be sent again.</summary>
[Alias("voltage-grain")]
public interface IVoltageGrain : IGrainWithStringKey
{
    [Alias("offer")]
    Task OfferAsync(ReactiveOffer offer);

    [Alias("instruct")]
    Task InstructAsync(VoltageInstruction instruction);

    /// <inheritdoc cref="IssuedInstruction.Ended"/>
    [Alias("end")]
    Task EndAsync(string id, bool strikeOut);

    [Alias("add-readings")]
    Task AddReadingsAsync(ReactiveReading[] readings);
}

[GrainType("voltage")]
internal sealed class VoltageGrain(VoltageBook book, CoordinatorFeeds feeds, MarketClock clock) : MarketScopedGrain, IVoltageGrain
{
    private IMarketGrain Market => GrainFactory.Market(MarketId);

    public async Task OfferAsync(ReactiveOffer offer)
    {
        offer.Check(await Market.GetRegisterAsync(), clock.Now);
        await book.Offers.PutAsync(MarketId, offer.Resource, offer);
    }

    public async Task InstructAsync(VoltageInstruction instruction) =>
        await StoreAsync(await book.IssueAsync(MarketId, await Market.GetRegisterAsync(), instruction, clock.Now));

    public async Task EndAsync(string id, bool strikeOut) => await StoreAsync(
        (await book.Instructions.FindAsync(MarketId, id))?.Ended(clock.Now, strikeOut)
        ?? throw new RefusalException(Refusal.NotFound, $"There is no voltage instruction '{id}'."));

    public async Task AddReadingsAsync(ReactiveReading[] readings)
    {
        var byDay = ReactiveReadings.ByDay(await Market.GetRegisterAsync(), readings, clock.Now);
        await Market.BillingAsync(
            [.. byDay.Select(own => own.Key.Day).Distinct()],
            BillReasons.VoltageSupport,
            () => Fan.OutAsync(byDay, own => book.AddReadingsAsync(MarketId, own.Key.Day, own.Key.Resource, own)));
    }

    private async Task StoreAsync(IssuedInstruction issued)
    {
        var register = await Market.GetRegisterAsync();
        await Market.BillingAsync(
            [.. issued.DaysToBill(register, clock.Now)],
            BillReasons.VoltageSupport,
            () => book.Instructions.PutAsync(MarketId, issued.Instruction.Id, issued));
        await Market.ChangeOrdersAsync(new() { Orders = issued.Derate(clock.Now) is { } derate ? [derate] : [] }, [issued.OrderId()]);
        var owners = register.OwnersFrom(issued.Terms.Resource, register.DayOf(clock.Now));
        await feeds.SendAsync(MarketId, owners, issued.NoticeKey(), issued.ToNotice());
    }
}
