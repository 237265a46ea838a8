using Headroom.Audit;
using Headroom.Settlement;
using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>X has a band of 30 Mvar and offers 25 more at $4. It has sold 100 MW day-ahead, offered at $20, and the LMP is $30.</summary>
public class VoltageSupportTests
{
    private OneBusMarket world = Sold(withRealTime: false);

    private InMemoryMarket Market => world.Market;

    [Fact]
    public void Two_hours_of_support()
    {
        world = Sold(withRealTime: true);
        Market.InstructVoltage(Told(10) with { Mvar = 50, MaxMw = 80 });
        Market.InstructVoltage(Told(11) with { VoltagePu = 1.02 });

        Read(10, 50);
        Read(11, 18);

        Assert.Equal(80, world.Award(world.RealTime(10)).EnergyMw, 1e-6);
        world.Lines(Charges.VoltageSupport, Charges.VoltageRecovery).AssertDocumented("voltage.md", "Two hours of support");
        Assert.Contains(
            Market.Feed(XOwner), message => message.Notice?.Text.Contains("supply 50 Mvar, at no more than 80 MW") == true);
    }

    [Theory]
    [InlineData(30, 30, 0)]
    [InlineData(50, 48, 18 * 4)]
    [InlineData(50, 40, (10 * 4) - (10 * 20))]
    [InlineData(50, 55, (20 * 4) - (5 * 20))]
    [InlineData(-50, -50, 20 * 4)]
    [InlineData(-50, 50, -100 * 20)]
    [InlineData(0, 45, -45 * 20)]
    public void Only_what_was_asked_and_delivered_beyond_the_band_is_paid(double asked, double given, decimal dollars)
    {
        Market.InstructVoltage(Told(10) with { Mvar = asked });

        Read(10, given);

        Assert.Equal(dollars, Paid());
    }

    [Theory]
    [InlineData(1.02, 55, 0)]
    [InlineData(1.016, -30, 0)]
    [InlineData(1.00, 55, 0)]
    [InlineData(1.00, 29, 0)]
    [InlineData(1.04, -30, 0)]
    [InlineData(1.04, 10, -40 * 20)]
    public void A_schedule_asks_for_the_whole_band_while_the_voltage_is_off(double voltagePu, double given, decimal dollars)
    {
        Market.InstructVoltage(Told(10) with { VoltagePu = 1.02 });

        Read(10, given, voltagePu);

        Assert.Equal(dollars, Paid());
    }

    [Fact]
    public void An_owner_who_has_been_told_cannot_raise_what_it_is_paid()
    {
        world = Sold(withRealTime: true);
        Market.InstructVoltage(Told(10) with { Mvar = 50, MaxMw = 80 });

        Market.SubmitReactiveOffer(new(X, XOwner, 25, 25, Price: 10));
        Market.SubmitOffer(Run.Standing, Offer(-150));
        Read(10, 50);

        Assert.Equal(80 + 200, Paid());
    }

    [Theory]
    [InlineData(80, 200)]
    [InlineData(90, 100)]
    [InlineData(100, 0)]
    [InlineData(0, 0)]
    public void Sales_are_lost_only_as_far_as_the_meter_shows_that_the_limit_took_them(double meteredMwh, decimal dollars)
    {
        Market.InstructVoltage(Told(10) with { Mvar = 30, MaxMw = 80 });

        Read(10, 30);
        Market.SubmitMeters(XOwner, new MeterReading(X, IsLoad: false, world.At(10), world.At(11), meteredMwh));

        Assert.Equal(dollars, Paid());
    }

    [Fact]
    public void A_unit_that_misses_its_instruction_is_paid_for_no_lost_sales()
    {
        Market.InstructVoltage(Told(10) with { Mvar = 30, MaxMw = 80 });

        Read(10, 27);
        Market.SubmitMeters(XOwner, new MeterReading(X, IsLoad: false, world.At(10), world.At(11), 80));

        Assert.Equal(-3 * 20, Paid());
    }

    /// <summary>Without the instruction it would earn 100 × (30 − 20) in the hour, whatever real time's price.</summary>
    [Fact]
    public void Lost_sales_leave_the_unit_as_well_off_as_it_would_have_been()
    {
        world = Sold(withRealTime: true);
        Market.InstructVoltage(Told(10) with { Mvar = 30, MaxMw = 80 });
        Market.SubmitOffer(Run.Standing, BaseOffer(500, price: 75));

        var earned = world.Lines(Charges.Energy, Charges.InstructedEnergy, Charges.VoltageSupport)
            .Where(line => line.Subject == X && line.Start == world.At(10)).Sum(line => line.Amount);

        Assert.Equal(100 * (30 - 20), earned - (80 * 20));
    }

    [Fact]
    public void A_unit_that_is_offline_owes_nothing()
    {
        world = Sold(withRealTime: true);
        Market.InstructVoltage(Told(10) with { Mvar = 30 });
        Market.SubmitOffer(Run.Standing, Offer(20) with { Commitment = new() });
        Market.SetOutage(XOwner, X, "out", new("out", world.At(10), world.At(11), 0));

        Read(10, 0);

        Assert.Equal(0, Paid());
    }

    [Fact]
    public void A_later_instruction_holds_while_it_lasts()
    {
        Market.InstructVoltage(Told(10) with { Mvar = 40 });
        Market.InstructVoltage(Told(10) with { Id = "more", Start = world.At(10.25), End = world.At(10.75), Mvar = 41 });

        Read(10, 41);

        Assert.Equal(10.5m * 4, Paid());
    }

    [Fact]
    public void Staff_end_an_instruction_correct_a_reading_and_strike_it_out()
    {
        world = Sold(withRealTime: true);
        Market.InstructVoltage(Told(10) with { End = world.At(20), Mvar = 50, MaxMw = 80 });
        Read(10, 0);

        Market.EndVoltageInstruction("at 10");
        Read(11, 0);
        Assert.Equal(100, world.Award(world.RealTime(12)).EnergyMw, 1e-6);
        Assert.Equal(-50 * 20, Paid());

        Read(10, 50);
        Assert.Equal(80 + 200, Paid());

        Market.EndVoltageInstruction("at 10", strikeOut: true);
        Assert.Empty(world.Lines(Charges.VoltageSupport, Charges.VoltageRecovery));
    }

    [Fact]
    public void What_cannot_be_followed_or_is_not_the_senders_is_refused()
    {
        string Refused(Action send) => Assert.Single(Assert.Throws<InputException>(send).Problems).Field;
        Market.AdvanceTo(world.At(9));
        Market.InstructVoltage(Told(10) with { Mvar = 55 });
        Market.InstructVoltage(Told(10) with { Mvar = 55 });

        Assert.Equal("mvar", Refused(() => Market.InstructVoltage(Told(11) with { Mvar = 56 })));
        Assert.Equal("mvar", Refused(() => Market.InstructVoltage(Told(11))));
        Assert.Equal("start", Refused(() => Market.InstructVoltage(Told(8) with { Mvar = 1 })));
        Assert.Equal("maxMw", Refused(() => Market.InstructVoltage(Told(11) with { Mvar = 1, MaxMw = double.NaN })));
        Assert.Equal("price", Refused(() => Market.SubmitReactiveOffer(new(X, XOwner, 1, 1, Price: 10.01))));
        Assert.Equal("readings[0].end", Refused(() => Market.AddReactiveReadings(new ReactiveReading(X, world.At(9), world.At(10), 0, 1))));
        Assert.Throws<RefusalException>(() => Market.InstructVoltage(Told(10) with { Mvar = 1 }));
        Assert.Throws<RefusalException>(() => Market.SubmitReactiveOffer(new(X, BaseOwner, 1, 1, 1)));
    }

    [Fact]
    public void The_band_follows_from_the_power_factor_and_a_contract_widens_it()
    {
        var contract = new Contract
        {
            Id = "tendered",
            Kind = ContractKind.VoltageSupport,
            Resource = X,
            Coordinator = XOwner,
            FirstDay = Day,
            LastDay = Day,
            Mvar = 45,
        };
        IEnumerable<ReactiveBand> Bands(DateOnly day) => ReactiveTerms.On(Market.Register, day, [], [contract]).Select(unit => unit.Band);

        // 500 × √(1 − 0.95²) ÷ 0.95
        Assert.Equal([new(164.342, 164.342), new(45, 30)], Bands(Day));
        Assert.Equal(new(30, 30), Bands(Day.AddDays(1)).Last());
    }

    [Fact]
    public void The_audit_finds_a_bill_at_another_price()
    {
        Market.InstructVoltage(Told(10) with { Mvar = 50 });
        Read(10, 50);
        world.Bill();
        var record = Market.ReadDay(Day).ToRecord();

        var dearer = record with { Voltage = record.Voltage! with { Duties = [record.Voltage.Duties[0] with { Price = 5 }] } };

        var findings = BillAudit.Check(record, DailyBill.Lines(dearer));
        Assert.Contains(findings, finding => finding.ToString().Contains("beyondBand", StringComparison.Ordinal));
    }

    private static OneBusMarket Sold(bool withRealTime)
    {
        var rules = Rules(realTimeMinutes: 60) with { HourAhead = null };
        var sold = new OneBusMarket(
            withRealTime ? rules : rules with { RealTime = null }, x: unit => unit with { ReactiveBand = new(30, 30) });
        sold.Market.SubmitOffer(Run.Standing, Offer(20));
        sold.Market.SubmitReactiveOffer(new(X, XOwner, 25, 25, Price: 4));
        sold.Clear(sold.DayAhead());
        return sold;
    }

    private VoltageInstruction Told(int hour) =>
        new() { Id = $"at {hour}", Resource = X, Start = world.At(hour), End = world.At(hour + 1), Reason = "Low voltage" };

    private void Read(int hour, double mvar, double voltagePu = 1)
    {
        Market.AdvanceTo(world.At(hour + 1));
        Market.AddReactiveReadings(new ReactiveReading(X, world.At(hour), world.At(hour + 1), mvar, voltagePu));
    }

    private decimal Paid() => world.Lines(Charges.VoltageSupport).Sum(line => line.Amount);
}
