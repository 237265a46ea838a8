using Microsoft.Extensions.DependencyInjection;

namespace Headroom.Grains;

internal sealed partial class CoordinatorGrain : ICreditStore
{
    private Task creditWrite = Task.CompletedTask;

    CoordinatorState ICreditStore.Coordinator => Stored(store).Portfolio is null ? throw NotRegistered() : Stored(store);

    CreditRecord ICreditStore.Record => Stored(credit);

    private Participant Who => new(MarketId, LocalId);

    private CreditDesk Desk => field ??= ActivatorUtilities.CreateInstance<CreditDesk>(ServiceProvider, Who, this);

    public Task<CreditReport> GetCreditAsync() => Desk.ReportAsync();

    public async Task<Receipt> SubmitOfferAsync(string resource, OfferChange change)
    {
        var offer = new OfferInCheck(resource, change);
        await Desk.SubmitAsync([offer]);
        return offer.Receipt ?? throw offer.Refusal!;
    }

    public async Task<OfferOutcome[]> SubmitOffersAsync(OfferChange[] changes)
    {
        var batch = Array.ConvertAll(changes, change => new OfferInCheck(change.Offer!.Id, change));
        await Desk.SubmitAsync(batch);
        return Array.TrueForAll(batch, offer => offer.Refusal is RefusalException { Kind: Refusal.WrongState })
            ? throw batch[0].Refusal!
            : Array.ConvertAll(batch, offer => new OfferOutcome(offer.Resource, offer.Receipt, offer.Refusal?.Message));
    }

    public async Task StateTradeAsync(string key, TradeSide side, bool proposes)
    {
        var before = await trades.ReadSideAsync(MarketId, key);
        if (before == side.Terms)
        {
            return;
        }

        var register = await GrainFactory.Market(MarketId).GetRegisterAsync();
        TradeRules.RequireOpen(register, before, side.Terms, clock.Now);
        async Task SaveTradeAsync()
        {
            if (proposes)
            {
                var day = register.DayOf(side.Terms!.Start);
                await CountTradeAsync(day, 1, register.RulebookOn(day).Offers.MaxUnansweredTrades, register.DayOf(clock.Now));
            }

            await trades.WriteSideAsync(MarketId, key, side);
        }

        await (await IsCheckedAsync() ? Desk.SubmitAsync(before, side.Terms, SaveTradeAsync) : SaveTradeAsync());
    }

    public Task PledgeAsync(Pledge pledge, bool check) => Desk.PledgeAsync(pledge, check);

    public Task<bool> CheckCreditAtGateAsync(Run run, Stake[] stakes) => Desk.AtGateAsync(run, stakes);

    public Task RecordPositionAsync(Run run, Stake[] stakes) => Desk.ClearedAsync(run, stakes);

    public Task ReviewCreditAsync() => Desk.AccountChangedAsync();

    /// <summary>Calls that interleave write this record too, so each write waits for the one before.</summary>
    async Task ICreditStore.ChangeAsync(Func<CreditRecord, CreditRecord> change)
    {
        while (!creditWrite.IsCompleted)
        {
            await creditWrite;
        }

        creditWrite = SaveAsync(credit, change(credit.State));
        await creditWrite;
    }

    private ValueTask<bool> IsCheckedAsync() => checkedCoordinators.IsCheckedAsync(Who, fresh: true);
}
