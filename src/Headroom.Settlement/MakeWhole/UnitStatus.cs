using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>What one market's period says of a unit's commitment.</summary>
internal static class UnitStatus
{
    public static bool IsOnline(this ClearedPeriod cleared, string id) => cleared.Result.Resources.GetValueOrDefault(id)?.Online == true;

    public static bool IsSelfCommitted(this ClearedPeriod cleared, string id) =>
        cleared.Offer(id) is { } unit && OwnerTime.IsSelfCommitted(cleared.Case, unit, cleared.Result.Resources[id], cleared.Period);

    /// <summary>Its maximum is below its award in the market before.</summary>
    public static bool IsDerated(this ClearedPeriod cleared, string id) =>
        cleared.Offer(id)?.MaxMw[cleared.Period] < cleared.Before?.Result.Resources.GetValueOrDefault(id)?.EnergyMw - Negligible.Mw;

    public static CommitmentReason Reason(this ClearedPeriod cleared, string id) =>
        Record(cleared, id)?.Reasons?[cleared.Period] ?? CommitmentReason.Market;

    public static Resource? Terms(this ClearedPeriod cleared, string id) => Record(cleared, id)?.Terms;

    public static bool IsMarkedAtRisk(this ClearedPeriod cleared, string id) => Record(cleared, id)?.AtRisk?[cleared.Period] == true;

    private static CommitmentRecord? Record(ClearedPeriod cleared, string id) => cleared.Case.Settlement?.Commitments.GetValueOrDefault(id);
}
