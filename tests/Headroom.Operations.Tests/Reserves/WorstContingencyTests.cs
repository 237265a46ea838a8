using static Headroom.Operations.Tests.ExampleTable;
using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>Bus A is at home, and B lies beyond the intertie.</summary>
public class WorstContingencyTests
{
    private const string Trader = "trader";

    private static readonly LoadPoint Export = new("export", "B");
    private static readonly LoadPoint Import = new("import", "B") { MaxInjectionMw = 1_000 };
    private static readonly LoadPoint WheeledIn = Import with { NonFirm = true, Wheeling = true };

    private static readonly RequirementRules Formula = new() { Needs = [new() { Product = "spin", Of = NeedBasis.ContingencyReserve }] };

    private static readonly Dictionary<string, Action<TwoBusMarket>> Moves = new()
    {
        ["Nothing"] = _ => { },
        ["A firm export of 500 MW"] = market => market.AddLoads(Trader, (Export, 500)),
        ["A non-firm export of 500 MW"] = market => market.AddLoads(Trader, (Export with { NonFirm = true }, 500)),
        ["A non-firm import of 300 MW"] = market => market.AddLoads(Trader, (Import with { NonFirm = true }, -300)),
        ["That import, wheeled out again"] = market => market.AddLoads(Trader, (WheeledIn, -300), (Export with { Wheeling = true }, 300)),
        ["That import, with 100 MW wheeled out"] =
            market => market.AddLoads(Trader, (WheeledIn, -300), (Export with { Wheeling = true }, 100)),
        ["A firm import of 800 MW"] = market => market.AddLoads(Trader, (Import, -800)),
        ["An offer of 2,000 MW from abroad"] = market => market.AddUnit(Trader, "B", 2_000, 50),
        ["Staff enter 1,200 MW"] = market => market.Market.AddOrder(Size(market, 1_200, 0, 24)),
    };

    public static TheoryData<string> Rows => [.. Table.Keys];

    private static Dictionary<string, double[]> Table => Under("reserve-rules", "One hour's contingency reserve");

    [Theory]
    [MemberData(nameof(Rows))]
    public void The_need_and_the_traders_obligation_are_as_shown(string label)
    {
        var market = Open(Formula);

        Moves[label](market);

        Assert.Equal(Table[label], ToCents(NeedMw(market)[0], market.HourlyObligation(Trader)));
    }

    [Fact]
    public void An_export_is_exempt_only_as_far_as_it_was_wheeled()
    {
        var market = Open(Formula);
        market.AddLoads(Trader, (Import with { Wheeling = true }, -100), (Export with { Wheeling = true }, 600));

        Assert.Equal([735, 70], ToCents(NeedMw(market)[0], market.HourlyObligation(Trader)));
    }

    [Fact]
    public void A_rulebook_can_leave_interties_out()
    {
        var market = Open(Formula with { IntertieContingencies = false });
        market.AddUnit(Trader, "B", 2_000, 50);

        Assert.Equal(700, NeedMw(market));
    }

    [Fact]
    public void Staffs_figure_counts_while_it_lasts_and_in_the_regions_around_its_own()
    {
        var market = Open(Formula);
        market.Market.PutRegions(Always<IReadOnlyList<Region>>([new() { Id = "home", Buses = ["A"] }]));
        market.Market.AddOrder(Size(market, 1_200, 5, 7) with { Region = "home" });
        market.Market.AddOrder(Size(market, 600, 0, 24) with { Id = "smaller" });
        market.Market.AddOrder(Size(market, 5_000, 0, 24) with { Id = "slip" });
        market.Market.RemoveOrder("slip");

        Assert.Equal(During(5, 7, 1_200, 700), NeedMw(market));
    }

    [Fact]
    public void A_figure_that_no_formula_reads_is_refused()
    {
        var market = Open(new());

        var refusal = Assert.Throws<InputException>(() => market.Market.AddOrder(Size(market, 1_200, 0, 24)));

        Assert.Contains("would have no effect", refusal.Message, StringComparison.Ordinal);
    }

    private static ContingencySize Size(TwoBusMarket market, double mw, int from, int until) =>
        new() { Id = "busbar", Mw = mw, Start = market.At(from), End = market.At(until), Reason = "Two units on one busbar" };

    private static Series NeedMw(TwoBusMarket market) => market.Clear().Sealed.Case.Requirements.Single().MinMw!.Value;

    private static TwoBusMarket Open(RequirementRules requirements)
    {
        var tie = TwoBusMarket.Line with { LimitMw = 900, Intertie = new() { ExternalBuses = ["B"] } };
        var market = new TwoBusMarket(Rulebooks.Shipped() with { Requirements = requirements }, tie);
        foreach (var number in Enumerable.Range(0, 24))
        {
            market.AddUnit($"unit{number}", "A", 500, 20, number < 4 ? ("spin", 500, 2) : null);
        }

        market.AddLoads("town", (new("town", "A"), 10_000));
        return market;
    }
}
