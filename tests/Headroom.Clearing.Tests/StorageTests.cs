using Headroom.Market;

namespace Headroom.Clearing.Tests;

/// <summary>A 50 MW store beside a unit with two hours' prices. Each figure is worked out in the comment above its test.</summary>
public sealed class StorageTests
{
    /// <summary>50 MWh in store 45, which give back 36.</summary>
    [Fact]
    public void It_buys_low_and_sells_what_its_efficiency_leaves()
    {
        var result = Clear("[10, 50]", "'maxMwh': 100, 'chargeEfficiency': 0.9, 'dischargeEfficiency': 0.8");

        Assert.Equal([-50, 36], result.Mw("store"));
        Assert.Equal([45, 0], result.Periods.Select(period => period.Resources["store"].StoredMwh!.Value));
        Assert.Equal((150 * 10) + (64 * 50), result.Cost);
    }

    /// <summary>0.72 × $13 is less than $10.</summary>
    [Fact]
    public void It_stays_idle_when_the_spread_does_not_cover_its_losses() =>
        Assert.Equal([0, 0], Clear("[10, 13]", "'maxMwh': 100, 'chargeEfficiency': 0.9, 'dischargeEfficiency': 0.8").Mw("store"));

    /// <summary>
    /// At −$20 it would gain by burning energy, 50 MW in and 25 out. It may only fill its last 10 MWh, which takes 20 MW.
    /// </summary>
    [Fact]
    public void It_never_charges_and_discharges_at_once()
    {
        var award = Clear("[-20, 0]", "'maxMwh': 100, 'initialMwh': 90, 'chargeEfficiency': 0.5").Periods[0].Resources["store"];

        Assert.Equal((-20, StorageMode.Charging), (award.EnergyMw, award.Mode));
    }

    /// <summary>It gives back what it took, and the swing from one to the other is at most 30 MW.</summary>
    [Fact]
    public void It_keeps_to_its_ramp() => Assert.Equal(
        [-15, 15], Clear("[10, 50]", "'maxMwh': 100", "'rampMwPerMinute': 0.5, 'initialMw': 0,").Mw("store"));

    /// <summary>
    /// 10% of 40 MWh leak each hour and 5 flow in, so 41 are left after one hour and 41.9 after two, of which 20 must stay.
    /// </summary>
    [Fact]
    public void Its_level_leaks_fills_and_ends_where_it_must() => Assert.Equal(
        [0, 21.9],
        Clear("[50, 60]", "'maxMwh': 100, 'initialMwh': 40, 'lossPerHour': 0.1, 'inflowMw': 5, 'finalMinMwh': 20, 'chargePrice': -20",
            price: 30).Mw("store"));

    /// <summary>12 MWh at 80% give 9.6 MWh, or 19.2 MW for half an hour.</summary>
    [Fact]
    public void Its_reserve_is_backed_by_stored_energy()
    {
        var period = Audited.Clear("""
            'products': [{'id': 'spin', 'responseMinutes': 10}], 'requirements': [{'id': 'need', 'product': 'spin', 'minMw': 30}],
            'resources': [{'id': 'store', 'kind': 'storage', 'maxMw': 50, 'energy': [{'upToMw': 50, 'price': 0}],
              'reserves': {'spin': {'mw': 50, 'price': 1}},
                           'storage': {'maxMwh': 100, 'initialMwh': 12, 'dischargeEfficiency': 0.8, 'reserveMinutes': 30}}]
            """).Periods[0];

        Assert.Equal((19.2, 10.8), (period.Resources["store"].Reserves["spin"].Mw, period.Requirements["need"].ShortageMw));
    }

    private static MarketResult Clear(string prices, string store, string limits = "", double price = 0) => Audited.Clear($$$"""
        'periods': 2, 'loads': [{'id': 'town', 'mw': 100}],
        'resources': [{'id': 'base', 'maxMw': 500, 'energy': [{'upToMw': 500, 'price': {{{prices}}}}]},
                      {'id': 'store', 'kind': 'storage', {{{limits}}} 'maxMw': 50, 'energy': [{'upToMw': 50, 'price': {{{price}}}}],
                       'storage': {'maxChargeMw': 50, {{{store}}}}}]
        """);
}
