using Headroom.Storage;

namespace Headroom.Grains;

/// <summary>What staff record for the bill, beside prices. Each change has the days that it touches billed again.</summary>
public sealed class StaffRecords(IGrainFactory grains, Archive archive, MarketClock clock)
{
    private readonly DocumentTable<RecordedCheck> checks = new(archive, "reserve-check");
    private readonly DocumentTable<SystemLoad> systemLoads = new(archive, "system-load");
    private readonly DocumentTable<BillExclusions> exclusions = new(archive, "bill-exclusions");

    public Task<IReadOnlyList<RecordedCheck>> ListChecksAsync(string marketId) => checks.ListAsync(marketId);

    public Task<RecordedCheck?> FindCheckAsync(string marketId, string id) => checks.FindAsync(marketId, id);

    public Task<SystemLoad?> FindSystemLoadAsync(string marketId, DateOnly day) => systemLoads.FindAsync(marketId, $"{day:O}");

    /// <param name="record">Null withdraws it.</param>
    public async Task PutCheckAsync(string marketId, string id, ReserveCheck? record)
    {
        var grain = grains.Market(marketId);
        var before = await checks.FindAsync(marketId, id);
        var register = await grain.GetRegisterAsync();
        var days = new[] { before?.Check, record }.OfType<ReserveCheck>()
            .SelectMany(one => register.DaysOf(one.Start, one.End < clock.Now ? one.End : clock.Now)).Distinct().ToList();
        await grain.BillingAsync(
            days, BillReasons.ReserveCheck, () => checks.PutAsync(marketId, id, record is null ? null : new(id, record)));
    }

    public async Task PutSystemLoadAsync(string marketId, DateOnly date, SystemLoad load)
    {
        var grain = grains.Market(marketId);
        load.Validate((await grain.GetRegisterAsync()).Rulebooks[0].Day(date));
        await systemLoads.PutAsync(marketId, $"{date:O}", load);
        await grain.RequestBillAsync(date, BillReasons.SystemLoad, atOnce: false);
    }

    public async Task<BillExclusions> FindExclusionsAsync(string marketId, DateOnly day) =>
        await exclusions.FindAsync(marketId, $"{day:O}") ?? new();

    public async Task PutExclusionsAsync(string marketId, DateOnly day, BillExclusions excluded)
    {
        await exclusions.PutAsync(marketId, $"{day:O}", excluded);
        await grains.Market(marketId).RequestBillAsync(day, BillReasons.Exclusions, atOnce: false);
    }
}
