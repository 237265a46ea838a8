using Headroom.Market;
using static Headroom.Settlement.Tests.Scene;

namespace Headroom.Settlement.Tests;

/// <summary>docs/make-whole.md. The unit offers $20/MWh, so at its minimum of 100 MW it loses $1,000 an hour at an LMP of $10.</summary>
public class MakeWholeTests
{
    private static readonly Commitment Cold = new() { InitialHours = -5, StartupCost = 500 };
    private static readonly Resource Gen = Unit("gen") with { MinMw = 100, Commitment = Cold };

    // A letter for each hour: the market chose it, its owner did, staff did, its owner held it off, it is simply off, or it priced itself
    // off.
    [Theory]
    [InlineData("mmm", 0, 3500)]
    [InlineData("sss", 0, 3500)]
    [InlineData("ooo", 0, 0)]
    [InlineData("omm", 0, 2000)]
    [InlineData("mmo", 0, 2000)]
    [InlineData("ommm", 3, 1000)]
    [InlineData("mmmo.", 3, 1000)]
    [InlineData("o.mm", 0, 2500)]
    [InlineData("m.m", 0, 3000)]
    [InlineData("mh.m", 0, 2500)]
    [InlineData("mpm", 0, 2500)]
    [InlineData("hmm", 0, 2500)]
    [InlineData("ommmo", 0, 2000)]
    [InlineData("ossso", 5, 3000)]
    public void Only_the_operators_time_is_paid(string hours, double minUpHours, decimal paid) =>
        Assert.Equal(paid, Paid(Gen with { Commitment = Cold with { MinUpHours = minUpHours } }, hours));

    [Fact]
    public void Time_between_the_owners_hours_is_the_owners_where_it_saves_a_start_or_could_not_be_avoided()
    {
        Assert.Equal(0, Paid(Gen with { Commitment = Cold with { StartupCost = 1e6 } }, "ommmo"));
        Assert.Equal(0, Paid(Gen with { Commitment = Cold with { MinDownHours = 4 } }, "ommmo"));
        Assert.Equal(0, Paid(Gen with { Commitment = Cold with { MaxStarts = 1 } }, "ommmo"));
        Assert.Equal(1000, Paid(Gen with { Commitment = Cold with { StartupCost = [0, 2000, 2000, 2000] } }, "mmmo"));
    }

    // At 200 MW and 60 MW an hour, it is two more hours from its minimum, on either side. Each hour at 200 MW loses $2,000.
    [Theory]
    [InlineData("ommm")]
    [InlineData("mmmo")]
    public void The_ramp_to_and_from_the_owners_time_is_the_owners(string hours) =>
        Assert.Equal(2000, Paid(Gen with { RampMwPerMinute = 1 }, hours, mw: 200));

    [Fact]
    public void Profit_in_the_owners_time_is_netted_and_its_losses_are_not()
    {
        Assert.Equal(2000 - 500, Paid(Gen, "oomm", firstLmp: 25));
        Assert.Equal(2000, Paid(Gen with { SelfScheduleMw = [100, 100, 0, 0] }, "oomm", firstLmp: 25));
    }

    [Theory]
    [InlineData("honest", 100, 10, 1500)]
    [InlineData("dear start and no-load", 100, 10, 1500)]
    [InlineData("cheaper", 100, 10, 1000)]
    [InlineData("raised minimum", 200, 10, 1500)]
    [InlineData("raised minimum and maximum", 300, 10, 1500)]
    [InlineData("no commitment", 100, 10, 1500)]
    [InlineData("derated", 50, 18, 600)]
    [InlineData("held off", 0, 18, 0)]
    public void A_commitment_is_paid_on_the_terms_that_won_it(string change, double mw, double lmp, decimal paid)
    {
        var offer = change switch
        {
            "dear start and no-load" => Gen with { Commitment = Cold with { StartupCost = 5e6, NoLoadCost = 1e4 } },
            "cheaper" => Gen with { Energy = [new() { UpToMw = 200, Price = 15 }] },
            "raised minimum" or "raised minimum and maximum" =>
                Gen with { MinMw = mw, MaxMw = mw, Energy = [new() { UpToMw = mw, Price = 1000 }] },
            "no commitment" => Gen with { Commitment = null },
            "derated" => Gen with { MinMw = 50, MaxMw = 50 },
            _ => Gen,
        };
        var record = new CommitmentRecord
        {
            Reasons = [mw == 0 ? CommitmentReason.HeldOff : CommitmentReason.Operator],
            AtRisk = [mw != 100],
        };
        var realTime = new Scene(lmp).With(offer, mw, online: mw > 0).Load("town", mw).Recorded(record);

        var lines = DailyBill.Lines(Day(new Scene(10).With(Gen, 100).Load("town", 100).Recorded().DayAhead(), realTime.RealTime()));

        Assert.Equal(paid, lines.Total("Gen", "makeWhole"));
    }

    // It sold 200 MW at its cost. Buying 100 back at $24 loses $400, which is its owner's.
    [Fact]
    public void A_dearer_offer_buys_back_at_its_owners_risk()
    {
        var dear = Gen with { Energy = [new() { UpToMw = 200, Price = 1000 }] };
        var record = new CommitmentRecord { Reasons = [CommitmentReason.Operator], AtRisk = [true] };

        var lines = DailyBill.Lines(Day(
            new Scene(20).With(Gen, 200).Load("town", 200).Recorded().DayAhead(),
            new Scene(24).With(dear, 100).Load("town", 100).Recorded(record).RealTime()));

        Assert.Equal(500, lines.Total("Gen", "makeWhole"));
        Assert.Equal(-400, lines.Single(line => line.Detail == LineDetails.OwnersRisk).Amount);
    }

    [Fact]
    public void Reserve_costs_what_it_was_first_sold_for()
    {
        Scene Selling(double price) => new Scene(10)
            .With(Gen with { Reserves = new Dictionary<string, ReserveOffer> { ["spin"] = new() { Mw = 20, Price = price } } }, 100)
            .Holding("gen", 20, price).Load("town", 100).Recorded(new() { Reasons = [CommitmentReason.Operator] });

        Assert.Equal(1500, DailyBill.Lines(Day(Selling(5).DayAhead(), Selling(250).RealTime())).Total("Gen", "makeWhole"));
    }

    [Fact]
    public void Falling_short_keeps_no_profit_out_of_the_netting()
    {
        var day = Day(Hours(Gen, "mm", firstLmp: 25));

        Assert.Equal(1000, DailyBill.Lines(day with { Meters = [Meter("gen", 0)] }).Total("Gen", "makeWhole"));
    }

    [Fact]
    public void A_start_that_look_ahead_periods_won_is_netted_against_them_if_they_are_withdrawn()
    {
        var started = Run(Timeframe.HourAhead, 0, 60, new Scene(20).With(Gen, 100).Recorded(), new Scene(24).With(Gen, 100));
        decimal Then(CommitmentReason reason) => DailyBill.Lines(Day(
            started, Run(Timeframe.HourAhead, 60, 60, new Scene(5).With(Gen, 0, online: false).Recorded(new() { Reasons = [reason] }))))
            .Total("Gen", "makeWhole");

        Assert.Equal((500, 100), (Then(CommitmentReason.Market), Then(CommitmentReason.HeldOff)));
    }

    private static decimal Paid(Resource unit, string hours, double mw = 100, double firstLmp = 10)
    {
        var run = Hours(unit, hours, mw, firstLmp);
        var paid = DayAheadSettlement.Settle(run.Case, run.Result).Statements["Gen"]["makeWhole"];
        Assert.Equal(paid, DailyBill.Lines(Day(run)).Total("Gen", "makeWhole"));
        return paid;
    }

    private static ClearedRun Hours(Resource unit, string hours, double mw = 100, double firstLmp = 10)
    {
        var reasons = hours.Select(hour => hour switch
        {
            'o' => CommitmentReason.Owner,
            's' => CommitmentReason.Operator,
            'h' => CommitmentReason.HeldOff,
            _ => CommitmentReason.Market,
        });
        var scenes = hours.Select((hour, t) => new Scene(t == 0 ? firstLmp : 10)
            .With(unit, hour is 'h' or '.' or 'p' ? 0 : mw, online: hour is not ('h' or '.' or 'p'))
            .Load("town", mw)
            .Recorded(new CommitmentRecord { Reasons = [.. reasons], AtRisk = [.. hours.Select(one => one == 'p')] }));
        return Run(Timeframe.DayAhead, 0, 60, [.. scenes]);
    }
}
