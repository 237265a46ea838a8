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

    /// <summary>By period and step, the rows that tie steps to output.</summary>
    public Dictionary<(int Period, int Step), Row> ShareRows { get; } = [];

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

    /// <summary>Cheapest first.</summary>
    public SoldStep[] Steps(int t) => SoldStep.Of(Offer, t, SoldMw(t), schedule.Awards[t].EnergyMw);

    /// <summary>$ per hour for what it sold, at its own offer.</summary>
    public double AskedPerHour(int t) =>
        Offer.Steps.Count == 0 ? SoldMw(t) * Offer.Price[t] : Steps(t).Sum(step => step.SoldMw * step.Price);

    public bool IsImportedOver(Intertie tie) =>
        product.Direction == ReserveDirection.Up && tie.ExternalBuses.Contains(schedule.ReserveBus);

    /// <summary>Notes a requirement or a zone event that it counts in.</summary>
    public void CountIn(int t, Row row)
    {
        Standing[t].Price += row.Price;
        Standing[t].IsNeeded |= row.AtLower;
        Standing[t].IsCapped |= row.AtUpper;
    }

    /// <summary>Notes one of the operator's constraints. Only one on its region's reserve is part of the price that it is paid.</summary>
    public void EnterIn(int t, Row row, double factor, bool isPaid)
    {
        Standing[t].Price += isPaid ? row.Price * factor : 0;
        Standing[t].OwnPrice += isPaid ? 0 : row.Price * factor;
        Standing[t].IsNeeded |= factor > 0 ? row.AtLower : factor < 0 && row.AtUpper;
        Standing[t].IsCapped |= factor > 0 ? row.AtUpper : factor < 0 && row.AtLower;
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

/// <param name="OwnPrice">What the rows that name the resource pay per MW.</param>
/// <param name="IsNeeded">Some row would fall short with less of it.</param>
/// <param name="IsCapped">Some row has no room for more of it.</param>
internal record struct ReserveStanding(double Price, double CongestionPrice, double OwnPrice, bool IsNeeded, bool IsCapped)
{
    /// <summary>What one more MW earns.</summary>
    public readonly double Worth => Price - CongestionPrice + OwnPrice;
}
