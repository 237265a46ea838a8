using Headroom.Formats;

namespace Headroom.Clearing.Tests;

public sealed class AwkwardCaseTests
{
    /// <summary>Two of its binding limits are almost one row, which stalls the least-squares choice among tied awards.</summary>
    [Fact]
    public void Free_reserve_is_designated_although_two_limits_are_nearly_parallel()
    {
        var market = InputFile.Read(Path.Combine(Paths.Repository, "tests/Headroom.Clearing.Tests/Cases/nearly-parallel-limits.json")).Case;

        Assert.NotEqual(0, Audited.Clear(market).Periods[0].Resources["hydro-falls"].Reserves["spin"].Mw);
    }

    /// <summary>It holds 2 MWh and can add 10 in the hour, which backs 12 MW for an hour.</summary>
    [Fact]
    public void A_stores_self_provision_is_cut_to_the_energy_that_it_can_have()
    {
        var result = Audited.Clear("""
            'products': [{'id': 'spin', 'responseMinutes': 10}],
            'resources': [
              {'id': 'G', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 20}]},
              {'id': 'S', 'kind': 'storage', 'maxMw': 30, 'energy': [{'upToMw': 30, 'price': 0}],
                'reserves': {'spin': {'selfProvidedMw': 25}},
               'storage': {'maxMwh': 100, 'initialMwh': 2, 'maxChargeMw': 10, 'reserveMinutes': 60}}]
            """);

        Assert.Equal(13, Assert.Single(result.SelfProvisionCuts).Mw);
        Assert.Empty(result.Violations);
    }
}
