using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Reserves;

/// <summary>One resource's awards in one product, and what the rows checked so far say about them, period by period.</summary>
internal sealed class ReserveHolding(ResourceSchedule schedule, Product product)
{
    public ResourceSchedule Schedule => schedule;

    public Product Product => product;

    public ReserveOffer Offer { get; } = schedule.Resource.Reserves[product.Id];

    public ReserveAward[] Awards { get; } = [.. schedule.Awards.Select(award => award.Reserves[product.Id])];

    public ReserveStanding[] Standing { get; } = new ReserveStanding[schedule.Awards.Length];

    /// <summary>Whether calling it would raise the resource's MW. A demand gives upward reserve by consuming less.</summary>
    public bool Raises { get; } = (product.Direction == ReserveDirection.Up) != (schedule.Resource.Kind == ResourceKind.Demand);

    /// <summary>Whether the unit starts quickly enough to hold it while offline.</summary>
    public bool CanBeOffline => CanHoldOffline(schedule.Resource, product);

    public static bool CanHoldOffline(Resource unit, Product product) =>
        product is { Online: false, Direction: ReserveDirection.Up }
        && unit is { Kind: ResourceKind.Generator, Commitment.StartMinutes: { } start } && start <= product.ResponseMinutes;

    public bool CanBeHeld(int t) =>
        schedule.Online(t) || (CanBeOffline && schedule.OfflineHours(t) + Tolerance.Hours >= schedule.Resource.Commitment!.MinDownHours);

    public double SoldMw(int t) => Awards[t].Mw - Awards[t].SelfProvidedMw;

    public bool IsImportedOver(Intertie tie) =>
        product.Direction == ReserveDirection.Up && tie.ExternalBuses.Contains(schedule.ReserveBus);

    /// <summary>Notes a requirement or a zone event that it counts in.</summary>
    public void CountIn(int t, Row row)
    {
        Standing[t].Price += row.Price;
        Standing[t].IsNeeded |= row.AtLower;
        Standing[t].IsCapped |= row.AtUpper;
    }

    /// <summary>Notes an intertie's row.</summary>
    public void ImportOver(int t, Row row)
    {
        Standing[t].CongestionPrice -= row.Price;
        Standing[t].IsCapped |= row.AtUpper;
    }

    /// <summary>Notes one of the resource's own rows.</summary>
    public void LimitBy(int t, Row row, double coefficient)
    {
        Standing[t].OwnPrice += row.Price * coefficient;
        Standing[t].IsCapped |= coefficient > 0 ? row.AtUpper : coefficient < 0 && row.AtLower;
    }
}

/// <param name="OwnPrice">What the resource's own rows pay per MW; never above 0.</param>
/// <param name="IsNeeded">Some row would fall short with less of it.</param>
/// <param name="IsCapped">Some row has no room for more of it.</param>
internal record struct ReserveStanding(double Price, double CongestionPrice, double OwnPrice, bool IsNeeded, bool IsCapped)
{
    /// <summary>What one more MW earns.</summary>
    public readonly double Worth => Price - CongestionPrice + OwnPrice;
}
