using Headroom.Clearing;

namespace Headroom.Operations.Tests;

/// <summary>
/// North's unit at A offers $20, and South's at B $50. South's town draws 150 MW at B, behind a 100 MW line, so each hour has $3,000 of
/// congestion rent and a right from A to B pays $30. Bus C hangs on B by a line with no limit. The market trades Friday 31 July.
/// </summary>
internal sealed class CongestedMarket
{
    public const string North = "north", South = "south", Trader = "trader";

    public static readonly DateOnly Day = new(2026, 7, 31);
    public static readonly DateTimeOffset Midnight = new(2026, 7, 31, 0, 0, 0, TimeSpan.Zero);

    /// <summary>Half an hour before the day-ahead gate.</summary>
    public static readonly DateTimeOffset Gate = Midnight.AddHours(-14.5);

    public static readonly RightsTerm Term = new(Day, RightsTerm.MonthFrom(Day));

    /// <param name="engine">Takes the place of the real auction.</param>
    public CongestedMarket(
        double? feePerMwh = null, bool calendar = true, Func<RightsCase, ClearingOptions, CancellationToken, RightsResult>? engine = null)
    {
        var rulebook = new Rulebook
        {
            Id = "congested",
            TimeZone = "UTC",
            Rights = new(),
            Credit = new(),
            Settlement = new() { FeePerMwh = feePerMwh },
        };
        Market = new InMemoryMarket(rulebook, new() { Calendar = calendar, FirstDay = Day, LastDay = Day }, Midnight.AddHours(-15))
        {
            Solver = new() { RulebookTimeLimits = false, ClearRights = engine ?? RightsAuction.Clear },
        };
        Market.PutNetwork(OneBusMarket.Always(Grid(limitMw: 100)));
        Market.PutCoordinators(new() { Id = North }, new() { Id = South, Loads = [new("town", "B")] }, new() { Id = Trader });
        foreach (var (id, bus, owner, price) in new[] { ("cheap", "A", North, 20), ("dear", "B", South, 50) })
        {
            Market.PutResources(new Registration { Id = id, Bus = bus, Coordinator = owner, CapacityMw = 200 });
            Market.SubmitOffer(Run.Standing, OneBusMarket.Offer(price, 200) with { Id = id, Coordinator = owner });
        }

        Market.SubmitDemand(South, Run.Standing, new(new Dictionary<string, Series> { ["town"] = 150 }));
    }

    public InMemoryMarket Market { get; }

    public IEnumerable<LedgerLine> Lines => Ledger.Standing(Market.ReadBooks(Day).SelectMany(posting => posting.Lines));

    public static Network Grid(double limitMw) => new()
    {
        Buses = ["A", "B", "C", "isle"],
        Branches =
        [
            new() { Id = "AB", From = "A", To = "B", Reactance = 0.1, LimitMw = limitMw },
            new() { Id = "BC", From = "B", To = "C", Reactance = 0.1 },
        ],
    };

    public static RightBid Bid(string id, double mw, double price, string source = "A", string sink = "B") =>
        new(id, "", source, sink, mw, price);

    /// <summary>Opens an auction, takes its bids, and closes it at once.</summary>
    public void Auction(string id, RightHours hours, params (string Coordinator, RightBid Bid)[] bids)
    {
        Market.OpenRightsAuction(id, new(Term with { Hours = hours }, Gate));
        foreach (var own in bids.GroupBy(bid => bid.Coordinator, bid => bid.Bid))
        {
            Market.SubmitRightsBids(own.Key, id, [.. own]);
        }

        Market.CloseRightsAuction(id);
    }

    public RightAward Award(string auction, string coordinator, string bid)
    {
        var (sealedRights, result) = Market.ReadRightsAuction(auction);
        return sealedRights.Outcomes(result, coordinator).Single(outcome => outcome.Bid.Id == bid).Award;
    }

    /// <summary>Lets every bill fall due, and closes July.</summary>
    public void CloseJuly()
    {
        Market.AdvanceTo(new[] { Market.Now, Midnight }.Max().AddDays(2));
        Market.IssueInvoices(Day);
        Assert.DoesNotContain(Market.Alerts, alert => alert.Kind == AlertKinds.BillHeld);
    }

    public decimal Paid(string coordinator, string charge) =>
        Lines.Where(line => line.Party == new Party(coordinator) && line.Charge == charge).Sum(line => line.Amount);

    /// <summary>The accounts that hold anything.</summary>
    public Dictionary<string, decimal> Kept() => Ledger.ByAccount(Lines).Where(account => account.Value != 0).ToDictionary();
}
