using Headroom.Settlement;
using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>Settles what is billed by the month: contracts, the price of rights, the return to demand and the operator's fee.</summary>
internal sealed class MonthBook(
    IGrainFactory grains, ContractBook contracts, RightsArchive archive, LedgerTotals totals, StaffAlerts alerts)
{
    /// <summary>Every month that has ended by a day is settled again, so that a late record or correction bills its difference.</summary>
    public async Task SettleAsync(string marketId, MarketRegister register, DateOnly through)
    {
        var all = await contracts.ListAsync(marketId);
        var tests = (await contracts.ListTestsAsync(marketId)).Select(recorded => recorded.Test).ToList();
        var rights = await grains.Rights(marketId).GetAsync();
        var posted = await totals.PostingsAsync(marketId, DateOnly.MinValue, through);
        var firstDay = posted.Select(posting => posting.Id.Day).Concat(all.Select(contract => contract.FirstDay))
            .Concat(rights.Issues.Select(issue => issue.Term.FirstDay)).Min(day => (DateOnly?)day);
        foreach (var month in MonthClose.Months(firstDay, through))
        {
            var lastDay = month.AddMonths(1).AddDays(-1);
            var closes = MonthClose.Applies(register, rights, month);
            if (!closes && all.All(contract => contract.FirstDay > lastDay))
            {
                continue;
            }

            var demandMwh = Ledger.DemandMwh(await totals.LinesAsync(marketId, Charges.Uplift, month, lastDay));
            var ofContracts = MonthlyContracts.Lines(register.RulebookOn(month), month, all, tests, demandMwh);
            var books = grains.TradingDay(marketId, lastDay);
            if (!closes)
            {
                await books.PostContractsAsync(lastDay, [.. ofContracts]);
                continue;
            }

            var holdings = await archive.ReadHoldingsAsync(marketId, rights, month, lastDay);
            var balances = await totals.ByAccountAsync(marketId, month, lastDay);
            var (lines, held) = MonthClose.Lines(register, month, holdings, balances, demandMwh, ofContracts);
            await (held is null ? books.PostCloseAsync(lastDay, [.. lines]) : alerts.RaiseAsync(marketId, held));
        }
    }
}
