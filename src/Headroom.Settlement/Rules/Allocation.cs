using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>Shares the MW held in a product among coordinators, in the way that the rulebook chooses for it.</summary>
internal sealed class Allocation(DayRecord day, Meters meters, IReadOnlyList<MeterWindow> windows)
{
    private readonly Lazy<CausedShares> caused = new(() => new CausedShares(day, meters, windows));

    public Dictionary<string, double> ObligationsMw(
        MeterWindow window, Procurement product, IReadOnlyList<Metered> metered, Demand demand) =>
        day.Rules.Allocations.GetValueOrDefault(product.Product) switch
        {
            CostAllocation.Imbalance => ByImbalance(window, product, metered, demand),
            CostAllocation.Demand => Obligations.Shared(product.HeldMw, demand.Mwh),
            var metric => Obligations.Shared(product.HeldMw, caused.Value.Of(window, metric) ?? demand.Mwh),
        };

    /// <summary>What was dispatched goes to those who were short of energy, up to their shortfall. The rest goes by demand.</summary>
    private Dictionary<string, double> ByImbalance(
        MeterWindow window, Procurement product, IReadOnlyList<Metered> metered, Demand demand)
    {
        var shortMw = metered.GroupBy(meter => meter.Position.Coordinator)
            .ToDictionary(own => own.Key, own => Math.Max(0, -own.Sum(meter => meter.DeviationMw)));
        var instructedMw = window.Mean(segment => segment.Last.Positions.Values
            .SelectMany(position => ReserveUse.Called(segment.Last, position, day.Rules))
            .Where(called => called.Product == product.Product).Sum(called => called.Mw));
        var calledMw = day.ReserveChecks.Where(check => check.Kind == ReserveCheckKind.Call && check.Product == product.Product)
            .Sum(call => Math.Min(call.AskedMw, call.DeliveredMw) * window.When.ShareWithin(call.Start, call.End));
        var causedMw = Math.Min(Math.Max(instructedMw, calledMw), Math.Min(product.HeldMw, shortMw.Values.Sum()));

        var obligationsMw = Obligations.Shared(product.HeldMw - causedMw, demand.Mwh);
        foreach (var (coordinator, mw) in Obligations.Shared(causedMw, shortMw))
        {
            obligationsMw.Accrue(coordinator, mw);
        }

        return obligationsMw;
    }
}
