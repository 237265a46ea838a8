using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Pays a unit that the operator committed what its market revenue lacks of its offered cost, netted over the day.</summary>
/// <param name="isSafeguarded">The rules of docs/make-whole.md apply, in place of the plain one.</param>
internal sealed class MakeWhole(bool isSafeguarded)
{
    private readonly SortedDictionary<string, SortedDictionary<string, UnitAccount>> units = new(StringComparer.Ordinal);

    public ReliabilityCost Reliability { get; } = new();

    /// <summary>Takes in the next stretch of the day.</summary>
    public void Add(Segment segment, Earnings earnings, Func<string, Delivery> deliveryOf)
    {
        var resources = segment.Last.AndEarlier().SelectMany(cleared => cleared.Case.Resources)
            .Where(resource => resource.Commitment is not null || (isSafeguarded && units.ContainsKey(resource.Id)));
        foreach (var resource in resources.DistinctBy(resource => resource.Id))
        {
            var account = AccountOf(resource, segment);
            var before = account.Shortfall;
            account.Add(segment, resource, earnings, deliveryOf(resource.Id));
            var isAdded = segment.Last.AndEarlier().Any(cleared => ReliabilityCost.IsAdded(cleared, resource.Id));
            account.ShortfallWhileAdded += isAdded ? account.Shortfall - before : 0;
        }
    }

    /// <summary>Pays each unit's shortfall, and recovers the total from demand as uplift.</summary>
    public void Settle(Books books, Interval day, Demand demand)
    {
        var pool = books.Uplift;
        var ofAddedUnits = 0m;
        foreach (var (id, accounts) in units.Where(_ => books.Rules.MakeWhole))
        {
            foreach (var (coordinator, account) in accounts.Where(owned => owned.Value.FallsShort))
            {
                var item = Item.For(coordinator, Charges.MakeWhole, SettlementStage.Day, day) with { Subject = id };
                pool.AddLump(item with { Detail = LineDetails.OfferedCost }, Cents.Figure(account.Cost));
                pool.AddLump(item with { Detail = LineDetails.MarketRevenue }, Cents.Figure(-account.Revenue));
                pool.AddLump(item with { Detail = LineDetails.OwnersRisk }, Cents.Figure(-account.OwnersRisk));
                ofAddedUnits += Cents.Figure(Math.Clamp(account.ShortfallWhileAdded, 0, account.Shortfall));
            }
        }

        pool.Share(pool.Balance - ofAddedUnits, demand.Mwh, demand, Item.Shared(Charges.Uplift, SettlementStage.Day, day));
        Reliability.Recover(ofAddedUnits, pool, day, demand);
    }

    /// <summary>Under the safeguards each owner of a unit has an account of its own. Without them the day's first owner has all.</summary>
    private UnitAccount AccountOf(Resource resource, Segment segment)
    {
        if (!units.TryGetValue(resource.Id, out var accounts))
        {
            units[resource.Id] = accounts = new(StringComparer.Ordinal);
        }

        var owner = isSafeguarded || accounts.Count == 0 ? resource.Coordinator : accounts.Keys.First();
        if (!accounts.TryGetValue(owner, out var account))
        {
            accounts[owner] = account = isSafeguarded ? new SafeguardedAccount(segment, resource.Id) : new PlainAccount(resource);
        }

        return account;
    }
}

/// <summary>How much of a stretch of a unit's time counts towards make-whole.</summary>
/// <param name="Uncontracted">The share that is not under a must-run contract.</param>
/// <param name="Delivered">The share of its instruction that it delivered; 1 while it follows.</param>
internal readonly record struct Delivery(double Uncontracted, double Delivered)
{
    public static Delivery Whole => new(1, 1);

    public double Share => Uncontracted * Delivered;
}

/// <summary>One unit's cost and revenue, in dollars, as the day goes by.</summary>
internal abstract class UnitAccount
{
    public bool FallsShort => IsCommitted && Shortfall > Negligible.Dollars;

    public double Shortfall => Cost - Revenue - OwnersRisk;

    /// <summary>The part of it that arose in time for which the reliability pass added the unit.</summary>
    public double ShortfallWhileAdded { get; set; }

    public double Cost => RunningCost + EarlierStarts + (Start * StartShare);

    public double Revenue { get; protected set; }

    public double OwnersRisk { get; protected set; }

    /// <summary>The operator has had it online.</summary>
    protected bool IsCommitted { get; set; }

    protected double RunningCost { get; set; }

    /// <summary>The cost of its latest start, which it can still forfeit.</summary>
    protected double Start { get; set; }

    /// <summary>The most of any stretch since then that counts: a unit that never answered its start is not paid for it.</summary>
    protected double StartShare { get; set; }

    private double EarlierStarts { get; set; }

    /// <param name="resource">As the last market that has it knows it.</param>
    public abstract void Add(Segment segment, Resource resource, Earnings earnings, Delivery delivery);

    protected void AddStart(double cost)
    {
        EarlierStarts += Start * StartShare;
        Start = cost;
        StartShare = 0;
    }
}
