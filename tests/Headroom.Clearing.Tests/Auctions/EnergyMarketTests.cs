using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Clearing.Tests;

/// <summary>The exchange, and congestion management between two zones joined by one path.</summary>
public class EnergyMarketTests
{
    [Fact]
    public void The_exchange_has_one_price_where_the_curves_cross_and_warns_of_overloads()
    {
        var result = Audited.Clear(TwoZones("exchange", 100, """
            {'id': 'N', 'bus': 'north', 'maxMw': 250, 'energy': [{'upToMw': 250, 'price': 10}]},
            {'id': 'S', 'bus': 'south', 'maxMw': 300, 'energy': [{'upToMw': 300, 'price': 40}]},
            {'id': 'D', 'bus': 'south', 'kind': 'demand', 'maxMw': 100,
              'energy': [{'upToMw': 30, 'price': 90}, {'upToMw': 100, 'price': 25}]}
            """));

        Assert.Equal(
            [25, 25, 250, 0, 50],
            [result.Lmp("north")[0], result.Lmp("south")[0], result.Mw("N")[0], result.Mw("S")[0], result.Mw("D")[0]]);
        Assert.Equal("The exchange's schedule overloads branch path by up to 150 MW.", Assert.Single(result.Warnings));
    }

    // A would relieve the path for $40 a MW and B for $5. Moving A's north against B's south would cost only $3, but would unbalance both.
    [Fact]
    public void Congestion_is_relieved_within_each_schedule_and_the_paths_users_pay_its_shadow_price()
    {
        var result = Audited.Clear(TwoZones("balanced", 150, """
            {'id': 'AN', 'bus': 'north', 'coordinator': 'A', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 20}]},
            {'id': 'AS', 'bus': 'south', 'coordinator': 'A', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 60}]},
            {'id': 'BN', 'bus': 'north', 'coordinator': 'B', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 18}]},
            {'id': 'BS', 'bus': 'south', 'coordinator': 'B', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 23}]}
            """));

        string[] units = ["AN", "AS", "BN", "BS"];
        Assert.Equal([100, 0, 50, 50], units.Select(unit => Math.Round(result.Mw(unit)[0], 2)));
        Assert.Equal(5, result.Periods[0].Branches["path"].ShadowPrice, 0.001);
        Assert.Equal(-5 * 100, (double)result.Statements["A"]["energy"], 0.05);
        Assert.Equal(-5 * 50, (double)result.Statements["B"]["energy"], 0.05);
        Assert.Equal(750, result.Accounts["congestion"]);
        Assert.Empty(result.Violations);
    }

    [Fact]
    public void When_adjustment_bids_run_out_a_position_is_moved_and_the_path_is_still_respected()
    {
        var result = Audited.Clear(TwoZones("balanced", 150, """
            {'id': 'AN', 'bus': 'north', 'coordinator': 'A', 'maxMw': 200, 'energy': [{'upToMw': 200, 'price': 20}]},
            {'id': 'S', 'bus': 'south', 'maxMw': 100, 'energy': [{'upToMw': 100, 'price': 60}]}
            """));

        var moved = Assert.Single(result.Violations);
        Assert.Equal((ConstraintKind.Interface, "schedule:A", 50), (moved.Kind, moved.Subject, Math.Round(moved.Mw, 2)));
        Assert.Equal(new LineFlow(150, 60 - 20 + CongestionManagement.LastResortPrice), result.Periods[0].Branches["path"]);
    }

    private static MarketCase TwoZones(string energy, double limit, string resources) => Audited.Case($$"""
        'rules': {'design': 'sequential', 'energy': '{{energy}}'}, 'buses': ['north', 'south'],
        'branches': [{'id': 'path', 'from': 'north', 'to': 'south', 'reactance': 0.1, 'limitMw': {{limit}} }],
        'loads': [{'id': 'LA', 'bus': 'south', 'coordinator': 'A', 'mw': 100}, {'id': 'LB', 'bus': 'south', 'coordinator': 'B', 'mw': 100}],
        'resources': [{{resources}}]
        """);
}
