using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Audit.Bills;

/// <summary>What one unit has cost and earned so far in the day, in the time that counts towards its make-whole.</summary>
internal abstract class UnitAccount
{
    /// <summary>Some market had it online by the operator's choice.</summary>
    public bool IsCommitted { get; protected set; }

    public double Cost => RunningCost + Starts.Sum(start => start.Cost * start.Share);

    public double Revenue { get; protected set; }

    /// <summary>Whatever else is netted against its cost.</summary>
    public double OwnersRisk { get; protected set; }

    public double Shortfall => Cost - Revenue - OwnersRisk;

    /// <summary>What that has risen by in the time for which the reliability pass added it.</summary>
    public double ShortfallWhileAdded { get; set; }

    protected double RunningCost { get; set; }

    protected List<Start> Starts { get; } = [];

    /// <summary>Takes in the next stretch of the day.</summary>
    public abstract void TakeIn(IntervalBill bill, Stretch stretch);

    /// <summary>The share of a stretch that no must-run contract pays for.</summary>
    protected static double UncontractedShare(IntervalBill bill, Stretch stretch, string resource) => Math.Max(
        0, 1 - bill.Day.MustRunCalls.Where(call => call.Resource == resource).Sum(call => stretch.When.ShareIn(call.Start, call.End)));

    protected sealed class Start(double cost)
    {
        public double Cost { get; set; } = cost;

        /// <summary>The most that counts of any stretch before the unit stops.</summary>
        public double Share { get; set; }
    }
}

/// <summary>Each committed unit is paid what the day left of its offered cost, and demand bears the total as uplift.</summary>
internal sealed class MakeWholeLines
{
    private readonly Dictionary<(string Resource, string Coordinator), UnitAccount> accounts = [];
    private readonly Dictionary<string, string> firstOwners = [];
    private readonly ReliabilityLines reliability = new();
    private readonly Dictionary<ClearedRun, Dictionary<string, OwnersPeriods>> ownersPeriods = new(ReferenceEqualityComparer.Instance);

    public void TakeIn(IntervalBill bill)
    {
        reliability.TakeIn(bill);
        foreach (var stretch in bill.Interval.Stretches)
        {
            // Under the safeguards each owner has an account of its own, which goes on through an offer without commitment.
            var units = stretch.Last.Markets.Reverse().SelectMany(market => market.Case.Resources)
                .Where(unit => unit.Commitment is not null || (bill.IsSafeguarded && firstOwners.ContainsKey(unit.Id)));
            foreach (var unit in units.DistinctBy(unit => unit.Id))
            {
                firstOwners.TryAdd(unit.Id, unit.Coordinator);
                var key = (unit.Id, bill.IsSafeguarded ? unit.Coordinator : firstOwners[unit.Id]);
                if (!accounts.TryGetValue(key, out var account))
                {
                    account = bill.IsSafeguarded ? new SafeguardedAccount(unit.Id, stretch, OwnersPeriodsOf) : new PlainAccount(unit);
                    accounts[key] = account;
                }

                var before = account.Shortfall;
                account.TakeIn(bill, stretch);
                account.ShortfallWhileAdded += ReliabilityLines.IsAdded(stretch.Last.Markets[0], unit.Id) ? account.Shortfall - before : 0;
            }
        }
    }

    /// <param name="demand">Coordinator → MWh.</param>
    public void Add(DueLines due, SettlementRules rules, TimeRange whole, Dictionary<string, double> demand)
    {
        var slack = 0.0;
        var ofAddedUnits = 0.0;
        foreach (var ((id, coordinator), account) in accounts.Where(each => rules.MakeWhole && each.Value.IsCommitted))
        {
            var shortfall = account.Shortfall;
            if (shortfall < -DueLines.SumError)
            {
                continue;
            }

            ofAddedUnits += Math.Max(0, Math.Min(shortfall, account.ShortfallWhileAdded));
            var breaksEven = shortfall <= DueLines.SumError;
            slack += breaksEven ? Math.Abs(shortfall) : 0;
            void AddLine(string detail, double dollars)
            {
                var key = LineKey.For(coordinator, Charges.MakeWhole, SettlementStage.Day, whole) with { Subject = id, Detail = detail };
                due.AddLump(key, dollars);
                due.Lines[key].IsOptional = breaksEven;
            }

            AddLine(LineDetails.OfferedCost, account.Cost);
            AddLine(LineDetails.MarketRevenue, -account.Revenue);
            AddLine(LineDetails.OwnersRisk, -account.OwnersRisk);
        }

        due.Share(LineKey.For("", Charges.Uplift, SettlementStage.Day, whole), due.Total(Charges.MakeWhole) - ofAddedUnits, demand, slack);
        reliability.Add(due, ofAddedUnits, whole, demand, slack);
    }

    private OwnersPeriods OwnersPeriodsOf(MarketPeriod market, string resource)
    {
        ownersPeriods.TryAdd(market.Run, []);
        var known = ownersPeriods[market.Run];
        if (!known.TryGetValue(resource, out var periods))
        {
            periods = new OwnersPeriods(market.Case, market.OfferOf(resource)!, market.Run.Result.Periods);
            known[resource] = periods;
        }

        return periods;
    }
}
