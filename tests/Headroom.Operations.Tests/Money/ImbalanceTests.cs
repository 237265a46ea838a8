using Headroom.Audit;
using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>The examples of docs/imbalances.md, and what could be gained from its rules. Each is about the hour from 12:00.</summary>
public class ImbalanceTests
{
    /// <summary>The forum's "Numerical example": 12, 30, 48, 54, 60 and 66 MW at $10, 12, 15, 15, 20 and 20.</summary>
    [Fact]
    public void The_forums_hour_at_two_prices()
    {
        var market = new OneBusMarket(Rules("sweden", realTimeMinutes: 10));
        market.Market.SubmitOffer(Run.Standing, BaseOffer((215, 10), (235, 12), (255, 15), (500, 20)));
        market.Forecast(12, 10, 212, 230, 248, 254, 260, 266);

        BillTable.AssertLists("imbalances.md", "The forum's hour", InRealTime(market.BillHour(12, (Base, 245), (Town, 245))));
        var intervals = Enumerable.Range(0, 6).Select(i => market.Clear(market.RealTime(12 + (i / 6.0))).Result.Result.Periods[0]);
        Assert.Equal([10, 12, 15, 15, 20, 20], intervals.Select(interval => interval.Buses[Bus].Lmp));
    }

    [Fact]
    public void An_hour_that_goes_both_ways()
    {
        var market = new OneBusMarket(Rules("sweden"));
        market.Market.SubmitOffer(Run.Standing, BaseOffer((150, 24), (220, 30), (500, 45)));
        market.Forecast(12, 30, 240, 140);

        var lines = market.BillHour(12, (Base, 186), (X, 4), (Town, 190));

        BillTable.AssertLists("imbalances.md", "An hour that goes both ways", InRealTime(lines));
    }

    [Fact]
    public void Balancing_as_uplift()
    {
        var market = Short("england-wales");

        BillTable.AssertLists("imbalances.md", "Balancing as uplift", InRealTime(market.BillHour(12, (Base, 250), (Town, 250))));
    }

    /// <summary>X sold 100 MW at $30, and the base unit replaces them at $120. It is not as if the operator had sold X energy.</summary>
    [Theory]
    [InlineData("sweden")]
    [InlineData("england-wales")]
    public void An_outage_is_passive_and_pays_for_its_replacement(string id)
    {
        var market = new OneBusMarket(Rules(id, realTimeMinutes: 60));
        market.Market.SubmitOffer(Run.Standing, BaseOffer((150, 30), (500, 120)));
        market.Market.SubmitOffer(Run.Standing, Offer(10));
        market.Clear(market.DayAhead());

        market.Market.SetOutage(XOwner, X, "trip", new ResourceOutage("trip", market.At(12), market.At(13), MaxMw: 0));

        var line = Assert.Single(InRealTime(market.BillHour(12)), line => line.Subject == X && line.Amount != 0);
        Assert.Equal((LineDetails.Passive, -100m, 120m), (line.Detail, line.Quantity, line.Price));
    }

    /// <summary>The base unit is told to give 60 MW more. It gives none, or only the 20 that it offered at $30.</summary>
    [Theory]
    [InlineData("sweden", 200, 0)]
    [InlineData("england-wales", 220, (20 * 30) - ((40 - 15) * 25))]
    [InlineData("england-wales", 200, (60 * (90 - 120)) - ((60 - 15) * 25))]
    public void An_instruction_that_is_ignored_earns_nothing(string id, double meteredMwh, decimal dollars)
    {
        var lines = InRealTime(Short(id).BillHour(12, (Base, meteredMwh)));

        Assert.Equal(dollars, lines.Where(line => line.Subject == Base).Sum(line => line.Amount));
    }

    /// <summary>Of the 600 MW that it would have drawn, 100 are shed. Only what it drew without a schedule is penalised.</summary>
    [Theory]
    [InlineData(200, 500, -(300 - 6) * 25)]
    [InlineData(600, 500, 0)]
    public void A_load_pays_no_penalty_for_being_shed(double scheduledMw, double meteredMwh, decimal penalty)
    {
        var market = new OneBusMarket(Rules("england-wales", realTimeMinutes: 60));
        market.Market.SubmitOffer(market.DayAhead(), Offer(40));
        market.ScheduleLoad(scheduledMw);
        market.Forecast(12, 60, 600);
        market.Clear(market.DayAhead());
        market.Market.SetOutage(XOwner, X, "trip", new ResourceOutage("trip", market.At(12), market.At(13), MaxMw: 0));

        var lines = market.BillHour(12, (Town, meteredMwh));

        Assert.Equal(penalty, lines.Where(line => line.Charge == Charges.DeviationPenalty).Sum(line => line.Amount));
    }

    [Theory]
    [InlineData("sweden", "two prices")]
    [InlineData("england-wales", "$25.00 a MWh")]
    public void An_interval_is_explained_with_how_it_is_billed(string id, string words)
    {
        var market = Short(id);
        var (sealedRun, result, _) = market.Clear(market.RealTime(12));

        var explanation = ResultExplainer.Explain(sealedRun.Case, result.Result, new Question { Resource = Base });

        Assert.Contains(explanation.Answers, answer => answer.Text.Contains(words, StringComparison.Ordinal));
    }

    [Fact]
    public void Co_optimised_real_time_cannot_have_these_prices()
    {
        var rulebook = Rules() with { Settlement = new() { Imbalances = ImbalancePricing.TwoPrice, DeviationPenalty = -1 } };

        var problems = Assert.Throws<InputException>(() => RulebookValidation.Check(rulebook)).Problems;

        Assert.Equal(["settlement.deviationPenalty", "settlement.imbalances"], problems.Select(problem => problem.Field));
    }

    /// <summary>Real time buys 60 MW from the base unit: 20 at $30 and 40 at $120.</summary>
    private static OneBusMarket Short(string id)
    {
        var market = new OneBusMarket(Rules(id, realTimeMinutes: 60));
        market.Market.SubmitOffer(Run.Standing, BaseOffer((220, 30), (500, 120)));
        market.Forecast(12, 60, 260);
        return market;
    }

    private static List<LedgerLine> InRealTime(List<LedgerLine> lines) => lines.FindAll(line => line.Stage != SettlementStage.DayAhead);
}
