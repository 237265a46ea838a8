using static Headroom.Operations.Tests.OneBusMarket;

namespace Headroom.Operations.Tests;

/// <summary>Buses A and B with a line between them, in a market that has only a day-ahead run. Each party is its own coordinator.</summary>
internal sealed class TwoBusMarket
{
    public static readonly Branch Line = new() { Id = "line", From = "A", To = "B", Reactance = 0.1 };

    private readonly Rulebook rulebook;

    public TwoBusMarket(Rulebook rules, Branch line, AcNetwork? ac = null)
    {
        rulebook = rules with { HourAhead = null, RealTime = null };
        var settings = new MarketSettings { FirstDay = Day, LastDay = Day, Solver = new() { Gap = 0 } };
        Market = new InMemoryMarket(rulebook, settings, rulebook.Runs(Day)[0].Opens);
        Market.PutNetwork(Always(new Network { Buses = ["A", "B"], Branches = [line], Ac = ac }));
    }

    public InMemoryMarket Market { get; }

    public string DayAhead => Run.IdOf(Timeframe.DayAhead, At(0));

    public DateTimeOffset At(int hours) => rulebook.Day(Day).Start.AddHours(hours);

    /// <param name="reserve">The product and MW that it is certified for, and the price at which it offers them, if it does.</param>
    public void AddUnit(string id, string bus, double maxMw, double price, (string Product, double Mw, double? Price)? reserve = null)
    {
        var registration = new Registration { Id = id, Bus = bus, Coordinator = id, CapacityMw = maxMw };
        var offer = registration.Stamp(Offer(price, maxMw));
        if (reserve is var (product, mw, reservePrice))
        {
            registration = registration.Certified(product, new Certification(mw));
            offer = reservePrice is not { } asked
                ? offer
                : offer with { Reserves = new Dictionary<string, ReserveOffer> { [product] = new() { Mw = mw, Price = asked } } };
        }

        Market.PutCoordinators(new Coordinator { Id = id });
        Market.PutResources(registration);
        Market.SubmitOffer(Run.Standing, offer);
    }

    public void AddLoads(string coordinator, params (LoadPoint Point, Series Mw)[] loads)
    {
        Market.PutCoordinators(new Coordinator { Id = coordinator, Loads = [.. loads.Select(load => load.Point)] });
        Market.SubmitDemand(coordinator, DayAhead, new DemandSchedule(loads.ToDictionary(load => load.Point.Id, load => load.Mw)));
    }

    public SettledRun Clear()
    {
        Market.AdvanceTo(rulebook.Runs(Day)[0].Gate);
        return Market.ReadRun(DayAhead);
    }

    /// <summary>The lines of the whole day's bill, which has passed its audit.</summary>
    public List<LedgerLine> Bill()
    {
        Market.AdvanceTo(At(48));
        Assert.DoesNotContain(Market.Alerts, alert => alert.Kind == AlertKinds.BillHeld);
        return [.. Market.ReadBooks(Day).SelectMany(posting => posting.Lines)];
    }

    /// <summary>What a coordinator pays for its reserve obligations, in the mean over the day's hours.</summary>
    public double HourlyObligation(string coordinator) =>
        (double)-Ledger.ByCoordinator(Bill(), [coordinator])[coordinator][Charges.ReserveObligation] / 24;
}
