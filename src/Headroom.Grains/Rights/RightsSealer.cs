namespace Headroom.Grains;

/// <summary>Gathers the bids of a rights auction that has closed into its case.</summary>
internal sealed class RightsSealer(IGrainFactory grains, RightsArchive archive)
{
    /// <summary>The case that is stored, if an earlier try got that far.</summary>
    public async Task<SealedRights> SealAsync(string marketId, MarketRegister market, RightsRegister rights, RightsIssue auction)
    {
        if (await archive.FindSealedAsync(marketId, auction.Id) is { } known)
        {
            return known;
        }

        var handovers = await Fan.UntilDoneAsync(market.Coordinators, one => grains.RightsBidder(marketId, auction.Id, one.Id).SealAsync());
        var bids = handovers.SelectMany(own => own).ToList();
        var accounts = await grains.Accounts(marketId).GetAsync();
        var credits = await Fan.UntilDoneAsync(
            accounts.Where(account => account.Checked).Intersect(bids.Select(bid => bid.Coordinator)),
            id => grains.Coordinator(marketId, id).GetCreditAsync());
        var barred = credits.Where(RightsCredit.Bars).Select(credit => credit.Coordinator);
        var holdings = await archive.ReadHoldingsAsync(marketId, rights, auction.Term.FirstDay, auction.Term.LastDay);
        var sealedRights = await Task.Run(() => SealedRights.Of(market, auction, holdings, bids).WithoutBarred(barred));
        return await archive.AddSealedAsync(marketId, auction.Id, sealedRights);
    }
}
