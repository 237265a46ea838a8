namespace Headroom.Grains;

/// <summary>Hands each coordinator its stakes in a run, at the gate and again once the run has cleared. Both may be repeated.</summary>
internal sealed class RunCredit(IGrainFactory grains)
{
    /// <returns>The coordinators whose financial bids must be left out.</returns>
    public async Task<List<string>> CheckAtGateAsync(string marketId, SealedRun sealedRun, MarketRegister register, CreditAccounts accounts)
    {
        var run = sealedRun.Run;
        var ids = accounts.Where(account => account.Checked && CreditInRun.HasGateCheck(run)).ToList();
        var stakes = ids.Count == 0 ? [] : RunPosition.StakesIn(sealedRun, result: null, register);
        var overLimit = await Fan.UntilDoneAsync(
            ids, id => grains.Coordinator(marketId, id).CheckCreditAtGateAsync(run, stakes.GetValueOrDefault(id, [])));
        return [.. ids.Where((_, index) => overLimit[index])];
    }

    public async Task RecordAsync(string marketId, SealedRun sealedRun, MarketResult result)
    {
        var register = await grains.Market(marketId).GetRegisterAsync();
        await Fan.UntilDoneAsync(
            CreditInRun.Cleared(sealedRun, result, register, await grains.Accounts(marketId).GetAsync()),
            own => grains.Coordinator(marketId, own.Key).RecordPositionAsync(sealedRun.Run, own.Value));
    }
}
