using Headroom.Audit;
using Headroom.Settlement;
using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>X sells the 20 MW of regulation that the market needs, at $10.</summary>
public class RegulationTests
{
    private OneBusMarket world = Regulating();

    private InMemoryMarket Market => world.Market;

    [Fact]
    public void A_unit_that_lags()
    {
        Send(Hour(10, second => second < 1800 ? (10, 8) : (6, 4)));

        world.Lines(Charges.Reserve, Charges.NoPay, Charges.ReserveObligation).Where(line => line.Start == world.At(10))
            .AssertDocumented("regulation.md", "A unit that lags");
        Assert.Contains("earns 75%", Assert.Single(Market.ReadRegulationScores(Day)).Explanation, StringComparison.Ordinal);
    }

    [Fact]
    public void With_no_signal_it_is_paid_as_it_was_sold() => Assert.Empty(world.Lines(Charges.NoPay));

    [Theory]
    [InlineData(10, 10.0, 0)]
    [InlineData(10, 0.0, -200)]
    [InlineData(10, -10.0, -200)]
    [InlineData(10, 15.0, -100)]
    [InlineData(10, null, -200)]
    [InlineData(10, 1e9, -200)]
    [InlineData(10, double.NaN, -200)]
    [InlineData(0.05, 3.0, 0)]
    public void An_hour_loses_what_it_did_not_follow_and_never_more(double signalMw, double? responseMw, decimal lost)
    {
        Send(Hour(10, _ => (signalMw, responseMw)));

        Assert.Equal(lost, world.Lines(Charges.NoPay).Sum(line => line.Amount));
    }

    [Theory]
    [InlineData(4, null)]
    [InlineData(5, 0.5)]
    public void A_gap_in_the_signal_is_not_judged(int minutes, double? score)
    {
        Send(Hour(10, _ => (10, 5)).Take(15 * minutes));

        Assert.Equal(score, Market.ReadRegulationScores(Day).Single().Score);
    }

    [Fact]
    public void Order_and_repeats_change_nothing()
    {
        var dice = new Dice(1, coarse: false);
        var samples = Hour(10, _ => (dice.Number(-20, 20), dice.Number(-20, 20)));
        var shuffled = Regulating();
        shuffled.Market.AdvanceTo(world.At(11));

        Send(samples);
        Array.ForEach([.. dice.Shuffled(samples).Chunk(100)], batch => shuffled.Market.AddRegulationSamples(batch));
        var again = shuffled.Market.AddRegulationSamples([.. samples.Select(sample => sample with { ResponseMw = sample.SignalMw })]);

        Assert.Equal(new SampleReceipt(Taken: 0, Repeated: 900, Unanswered: 0), again);
        Assert.Equal(Market.ReadRegulationScores(Day)[0].Hour.Minutes, shuffled.Market.ReadRegulationScores(Day)[0].Hour.Minutes);
    }

    [Fact]
    public void An_hour_takes_the_same_room_at_any_rate()
    {
        var hour = UnitHour.At(Market.Register, X, world.At(10));
        int Bytes(int step) => StoredJson.Write(new SampledHour(hour).With(
            Enumerable.Range(0, 3_600_000 / step).Select(i => new RegulationSample(X, hour.Start.AddMilliseconds(i * step), 9, 8)))).Length;

        Assert.Equal(Bytes(1_000), Bytes(100));
        Assert.InRange(Bytes(100), 0, 7_000);
    }

    [Theory]
    [InlineData("nobody", 0, 1, "resource")]
    [InlineData(X, 2, 1, "at")]
    [InlineData(X, -2_300, 1, "at")]
    [InlineData(X, 0, 127, "signalMw")]
    [InlineData(X, 0, double.NaN, "signalMw")]
    public void A_fault_of_the_sender_refuses_the_whole_batch(string resource, double hours, double signalMw, string field)
    {
        Market.AdvanceTo(world.At(1));

        var refusal = Assert.Throws<InputException>(
            () => Market.AddRegulationSamples([new(X, world.At(0), 1, 1), new(resource, world.At(hours), signalMw)]));

        Assert.Equal($"samples[1].{field}", Assert.Single(refusal.Problems).Field);
        Assert.Empty(Market.ReadRegulationScores(Day));
    }

    [Fact]
    public void Late_samples_and_each_correction_bill_the_difference()
    {
        decimal Lost() => world.Lines(Charges.NoPay).Sum(line => line.Amount);
        Assert.Equal(0, Lost());

        Send(Hour(10, _ => (10, 0)));
        Assert.Equal(BillReasons.RegulationScores, Assert.Single(Market.State.Calendar.Bills).Reason);
        Assert.Equal(-200, Lost());

        Market.EnterRegulationScore(X, world.At(10), 0.9);
        Assert.Equal(-20, Lost());

        Market.DiscardRegulationHour(X, world.At(10));
        Assert.Equal(0, Lost());

        Send(Hour(10, _ => (10, 5)));
        Assert.Equal(-100, Lost());
    }

    [Fact]
    public void Self_provision_that_does_not_follow_loses_its_credit()
    {
        Market.PutCoordinators(new Coordinator { Id = XOwner, Loads = [new("works", Bus)] });
        Market.SubmitDemand(XOwner, Run.Standing, new(new Dictionary<string, Series> { ["works"] = 200 }));
        Market.SubmitOffer(Run.Standing, Offering(new() { Mw = 0, SelfProvidedMw = 10 }));
        LetBaseRegulate(price: 10);

        Send(Hour(10, _ => (10, 5)));

        var owed = world.Lines(Charges.ReserveObligation).Where(line => line.Party.Id == XOwner);
        Assert.Equal((world.At(10), -5m), owed.Select(line => (line.Start, line.Quantity)).Single());
    }

    [Fact]
    public void The_audit_finds_a_bill_that_ignores_a_score()
    {
        Send(Hour(10, _ => (10, 5)));
        world.Bill();
        var record = Market.ReadDay(Day).ToRecord();

        var findings = BillAudit.Check(record, DailyBill.Lines(record with { Regulation = null }));

        Assert.Contains(findings, finding => finding.ToString().Contains("notFollowed", StringComparison.Ordinal));
    }

    [Fact]
    public void Three_failed_hours_in_a_row_lapse_the_certification_until_staff_restore_it()
    {
        world = Regulating(new HourAheadRules());
        double HeldMw(int hour) => world.Award(world.HourAhead(hour)).Reserves["regUp"].Mw;
        Fail(0, 1);
        Send(Hour(2, _ => (10, 9)));
        Fail(3, 4);
        Assert.Null(Until());

        Fail(5);

        Assert.Equal(world.At(6), Until());
        Assert.Null(Market.Register.Resources.Single(unit => unit.Id == X).Certifications["spin"].Until);
        Assert.Single(Market.Alerts, alert => alert is { Kind: AlertKinds.CertificationLapsed, Subject: X });
        Assert.Single(Market.Feed(XOwner), message => message.Notice?.Text.Contains("has lapsed", StringComparison.Ordinal) == true);
        Assert.Equal(0, HeldMw(8));

        Market.PutResources(Market.Register.Resources.Single(unit => unit.Id == X).Certified("regUp", new(100)));
        Fail(6);

        Assert.Null(Until());
        Assert.Equal(20, HeldMw(9), 1e-6);
    }

    [Fact]
    public void An_hour_is_not_judged_before_its_samples_are_in()
    {
        Fail(0, 1);
        var third = Hour(2, second => second < 600 ? (10, 0) : (10, 10));

        Send(third.Take(150));
        Send(third.Skip(150));

        Assert.Null(Until());
    }

    [Fact]
    public void A_score_that_staff_corrected_is_not_held_against_the_unit()
    {
        Fail(0, 1);
        Market.EnterRegulationScore(X, world.At(1), 1);
        Fail(2);

        Assert.Null(Until());
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(10, true)]
    public void Hours_in_which_every_unit_failed_lapse_none(double othersMw, bool lapses)
    {
        for (var hour = 0; hour < 3; hour++)
        {
            Send([.. Hour(hour, _ => (10, null)), .. Hour(hour, _ => (10, othersMw)).Select(sample => sample with { Resource = Base })]);
        }

        Assert.Equal(lapses, Until() is not null);
    }

    private static Resource Offering(ReserveOffer regulation) =>
        Offer(50) with { Reserves = new Dictionary<string, ReserveOffer> { ["regUp"] = regulation } };

    private static OneBusMarket Regulating(HourAheadRules? hourAhead = null)
    {
        var need = new NeedRule { Product = "regUp", Of = NeedBasis.ScheduledLoad, Share = 0, PlusMw = 20 };
        var world = new OneBusMarket(Rules() with { HourAhead = hourAhead, RealTime = null, Requirements = new() { Needs = [need] } });
        world.Market.SubmitOffer(Run.Standing, Offering(new() { Mw = 40, Price = 10 }));
        return world;
    }

    private void LetBaseRegulate(double price)
    {
        Market.PutResources(Market.Register.Resources.Single(unit => unit.Id == Base).Certified("regUp", new(100)));
        var reserves = new Dictionary<string, ReserveOffer> { ["regUp"] = new() { Mw = 40, Price = price } };
        Market.SubmitOffer(Run.Standing, BaseOffer(500) with { Reserves = reserves });
    }

    private DateTimeOffset? Until() => Market.Register.Resources.Single(unit => unit.Id == X).Certifications["regUp"].Until;

    private List<RegulationSample> Hour(int hour, Func<int, (double SignalMw, double? ResponseMw)> at) =>
    [
        .. from step in Enumerable.Range(0, 900)
           let mw = at(4 * step)
           select new RegulationSample(X, world.At(hour).AddSeconds(4 * step), mw.SignalMw, mw.ResponseMw),
    ];

    private void Fail(params int[] hours) => Array.ForEach(hours, hour => Send(Hour(hour, _ => (10, 1))));

    /// <summary>At the end of their hour.</summary>
    private void Send(IEnumerable<RegulationSample> samples)
    {
        List<RegulationSample> batch = [.. samples];
        Market.AdvanceTo(UnitHour.At(Market.Register, X, batch[0].At).End);
        Market.AddRegulationSamples(batch);
    }
}
