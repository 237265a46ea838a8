using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>
/// The base unit has 200 MW at $30. From 17:00 to 21:00 the town draws 250 MW and schedules 140, and a mill draws the 50 that it
/// schedules. X has 150 MW at $40, a minimum of 50 MW, and a start that takes eight hours and costs $2,000.
/// </summary>
public sealed class ReliabilityTests
{
    private const string Mill = "mill", Trader = "trader";

    private static readonly Resource Slow = Offer(40, maxMw: 150) with
    {
        MinMw = 50,
        Commitment = new() { InitialHours = -10, StartMinutes = 480, StartupCost = 2_000 },
    };

    [Theory]
    [InlineData(false, 100)]
    [InlineData(true, 0)]
    public void Load_that_schedules_too_little_is_not_shed_once_staff_turn_the_pass_on(bool isOn, double shedMw)
    {
        var one = Market(isOn);

        Assert.Equal(isOn, one.Market.CheckReadiness().Single(guard => guard.Id == "reliability-commitment").On);
        var award = one.Award(one.DayAhead(), period: 18);
        Assert.Equal((false, 0, isOn), (award.Online, award.EnergyMw, award.ReliabilityCommitted == true));
        Assert.Equal(shedMw, one.Clear(one.RealTime(18)).Result.Result.Periods[0].UnservedMw, 6);
        Assert.False(one.Award(one.RealTime(22)).Online);
    }

    /// <summary>
    /// Hour-ahead buys X's minimum at $30, which loses $500 an hour, so it is owed $4,000. The 600 MWh that were added cost $6.67 each,
    /// of which the town lacked 440 and virtual supply 80. The other $533.33 fall on the day's 3,800 + 1,200 MWh.
    /// </summary>
    [Fact]
    public void Those_who_left_the_market_short_pay_their_share_and_each_can_check_its_lines()
    {
        var one = Market();
        one.Market.PutResources(new Registration { Id = "paper", Bus = Bus, Coordinator = Trader, CapacityMw = 20, Virtual = true });
        one.Market.SubmitOffer(one.DayAhead(), Offer(1, maxMw: 20) with { Id = "paper", Coordinator = Trader });

        Assert.Equal(4_000m, one.Bill()[Charges.MakeWhole]);
        Assert.Equal((-2_933.33m, -405.33m), Shares(one, Retailer), (expected, billed) => IsWithinACent(expected, billed));
        Assert.Equal((-533.33m, 0), Shares(one, Trader), (expected, billed) => IsWithinACent(expected, billed));
        Assert.Equal((0, -128m), Shares(one, Mill), (expected, billed) => IsWithinACent(expected, billed));

        // From the published sums and the MW added, with its own meter and schedule.
        var lines = Ledger.Standing(one.Market.ReadBooks(Day).SelectMany(posting => posting.Lines));
        var rates = DayRates.Of(lines).Rates.ToLookup(rate => rate.Charge);
        var cost = -rates[Charges.UnderScheduling].Concat(rates[Charges.ReliabilityUplift]).Sum(rate => rate.Quantity * rate.Price);
        var rate = cost / Math.Max(4 * 150, -rates[Charges.UnderScheduling].Sum(each => each.Quantity));
        var own = lines.Where(line => line is { Party.Id: Retailer, Charge: Charges.UnderScheduling, Detail: "" }).ToList();
        Assert.Equal(4, own.Count);
        Assert.All(own, line => Assert.Equal(decimal.Round(-(250 - 140) * rate, 2), line.Amount));
    }

    [Fact]
    public void Scheduling_the_rest_an_hour_ahead_does_not_escape_the_charge()
    {
        var one = Market();
        foreach (var hour in Enumerable.Range(17, 4))
        {
            one.Open(one.HourAhead(hour));
            one.ScheduleLoad(250, one.HourAhead(hour));
        }

        // Only the start is now unpaid, and the town lacked 440 of the 600 MWh.
        Assert.Equal(-1_466.67m, one.Bill(Retailer)[Charges.UnderScheduling]);
    }

    [Fact]
    public void An_added_unit_gains_nothing_by_asking_more_before_or_afterwards()
    {
        var one = Market();
        one.Market.PutReferences(new Dictionary<string, ReferenceOffer> { [X] = new() { Commitment = new() { StartupCost = 2_000 } } });
        one.Market.SubmitOffer(one.DayAhead(), Slow with { Commitment = Slow.Commitment! with { StartupCost = 500_000 } });
        one.Clear(one.DayAhead());
        one.Market.SubmitOffer(Run.Standing, Slow with { Commitment = Slow.Commitment with { StartupCost = 500_000, NoLoadCost = 9_000 } });

        Assert.Equal(4_000m, one.Bill()[Charges.MakeWhole]);
    }

    [Fact]
    public void An_added_unit_that_does_not_come_is_not_paid()
    {
        var one = Market();
        one.Clear(one.DayAhead());
        one.Market.SetOutage(XOwner, X, "out", new ResourceOutage("out", one.At(0), one.At(24), MaxMw: 0));

        Assert.Contains(
            one.Market.Feed(XOwner), each => each.Notice?.Text.Contains("periods 18, 19, 20, 21", StringComparison.Ordinal) == true);
        Assert.Equal(0m, one.Bill().Values.Sum());
        Assert.DoesNotContain(Charges.UnderScheduling, one.Bill(Retailer).Keys);
    }

    private static bool IsWithinACent((decimal, decimal) expected, (decimal, decimal) billed) =>
        Math.Abs(expected.Item1 - billed.Item1) <= 0.01m && Math.Abs(expected.Item2 - billed.Item2) <= 0.01m;

    private static (decimal UnderScheduling, decimal Uplift) Shares(OneBusMarket one, string coordinator) =>
        (one.Bill(coordinator).GetValueOrDefault(Charges.UnderScheduling),
            one.Bill(coordinator).GetValueOrDefault(Charges.ReliabilityUplift));

    private static OneBusMarket Market(bool isOn = true)
    {
        var one = new OneBusMarket(x: x => x with { CapacityMw = 150 });
        one.Market.Configure(one.Market.Register.Settings! with { ReliabilityCommitment = isOn });
        one.Market.PutCoordinators(new() { Id = Mill, Loads = [new(Mill, Bus)] }, new() { Id = Trader });
        one.Market.SubmitDemand(Mill, Run.Standing, new(new Dictionary<string, Series> { [Mill] = 50 }));
        one.Market.SubmitOffer(Run.Standing, BaseOffer(200));
        one.Market.SubmitOffer(Run.Standing, Slow);
        one.ScheduleLoad(140);
        one.Market.AddOrder(new Forecast
        {
            Id = "day",
            Start = one.At(0),
            End = one.At(24),
            LoadsMw = new Dictionary<string, Series> { [Town] = During(17, 21, 250, 140), [Mill] = 50 },
            Reason = "A test",
        });
        return one;
    }
}
