using System.Globalization;
using Headroom.Market;

namespace Headroom.Audit.Reserves;

/// <summary>A resource's reserves of one direction that are due within so many minutes, which share what it can do in that time.</summary>
internal sealed record ResponseGroup(ConstraintKind Kind, double Minutes, ReserveHolding[] Members)
{
    /// <summary>What names its row.</summary>
    public string Detail { get; } = Minutes.ToString(CultureInfo.InvariantCulture);

    /// <summary>The groups while it is online, fastest first.</summary>
    public static ResponseGroup[] Online(ReserveHolding[] holdings) =>
    [
        .. Of(ConstraintKind.ResponseUp,
            [.. holdings.Where(holding => holding.Product is { Direction: ReserveDirection.Up, LimitedByRamp: true })]),
        .. Of(ConstraintKind.ResponseDown,
            [.. holdings.Where(holding => holding.Product is { Direction: ReserveDirection.Down, LimitedByRamp: true })]),
    ];

    /// <summary>The groups while it is offline, fastest first.</summary>
    public static ResponseGroup[] Offline(ReserveHolding[] holdings) =>
        [.. Of(ConstraintKind.OfflineReserve, [.. holdings.Where(holding => holding.CanBeOffline)])];

    public double LimitMw(int t) => Kind == ConstraintKind.OfflineReserve
        ? Members[0].Schedule.OfflineReachMw(t, Minutes)
        : Members[0].Schedule.Ramp(t, Members[0].Raises) * Minutes;

    private static IEnumerable<ResponseGroup> Of(ConstraintKind kind, ReserveHolding[] holdings) =>
        holdings.Select(holding => holding.Product.ResponseMinutes).Distinct().Order()
            .Select(
                minutes => new ResponseGroup(kind, minutes, [.. holdings.Where(holding => holding.Product.ResponseMinutes <= minutes)]));
}
