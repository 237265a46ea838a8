using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Settlement;

/// <summary>A resource's change in one interval of a merit order, in MW of injection.</summary>
/// <param name="ActiveMw">What the operator chose: the part beyond both its schedule and its base point.</param>
/// <param name="PassiveMw">The rest, which its own limits forced. An outage is no purchase by the operator.</param>
internal sealed record BalancingMove(ClearedPeriod Cleared, Position Position, double ActiveMw, double PassiveMw)
{
    /// <summary>The merit order takes no smaller move for the use of an offer.</summary>
    private const double LeastActiveMw = 0.001;

    public double Lmp => Cleared.Lmp(Position.Bus);

    public static IEnumerable<BalancingMove> In(ClearedPeriod cleared) =>
        from change in MarketEnergy.Changes(cleared)
        where !change.Position.Asset.IsLoad
        let activeMw = Chosen(cleared, change.Position, change.InjectionMw)
        select new BalancingMove(cleared, change.Position, activeMw, change.InjectionMw - activeMw + change.Unserved.Sum(at => at.Mw));

    private static double Chosen(ClearedPeriod cleared, Position position, double changeMw)
    {
        var hasLeft = !ReferenceEquals(cleared.Positions.GetValueOrDefault(position.Asset), position);
        if (hasLeft)
        {
            return 0;
        }

        var standing = cleared.Case.Balancing!.Positions.GetValueOrDefault(position.Asset.Id) ?? new BalancingPosition();
        var movedMw = position.InjectionMw - BalancingReach.Of(position.Resource!, standing, cleared.Case.PeriodMinutes).BaseMw;
        var mw = Math.Clamp(movedMw, Math.Min(0, changeMw), Math.Max(0, changeMw));
        return Math.Abs(mw) < LeastActiveMw ? 0 : mw;
    }
}
