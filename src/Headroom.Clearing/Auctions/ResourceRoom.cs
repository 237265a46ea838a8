using System.Globalization;
using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>What one resource can sell in one period, once its energy is fixed.</summary>
internal sealed class ResourceRoom(Unit unit, IReadOnlyList<PeriodResult> schedule, int t)
{
    /// <summary>Allows for hours that are sums of fractions.</summary>
    private const double HoursTolerance = 1e-9;

    private readonly Award award = schedule[t].Resources[unit.Id];

    public Lot[] Lots(MarketRules rules) => Array.ConvertAll(unit.Offers, offer =>
    {
        var sells = (award.Online || (offer.Offline && Rested())) && !(offer.Terms.Price[t] > rules.ReservePriceCap);
        return new Lot(offer, sells ? offer.Terms.Mw[t] : 0, offer.Terms.Price[t])
        {
            ExpectedCall = rules.Design == AuctionDesign.Option
                ? (offer.Product.CallProbability ?? rules.CallProbability)
                    * OptionStrike.Of(unit.Resource, offer.Product, t, award.EnergyMw)
                : 0,
        };
    });

    public IEnumerable<LotRow> Limits(Lot[] lots)
    {
        LotRow Limit(ConstraintKind kind, IEnumerable<Lot> covered, double mw, double? minutes = null) => new(
            new RowKey(kind, unit.Id, t, minutes?.ToString(CultureInfo.InvariantCulture)),
            [.. covered],
            mw - covered.Sum(lot => award.Reserves[lot.Product.Id].SelfProvidedMw));
        IEnumerable<LotRow> ByResponse(Lot[] covered, Func<Lot, ConstraintKind> kind, Func<double, double> reach) =>
            covered.Select(lot => lot.Product.ResponseMinutes).Distinct().Select(minutes =>
                Limit(kind(covered[0]), covered.Where(lot => lot.Product.ResponseMinutes <= minutes), reach(minutes), minutes));

        if (!award.Online)
        {
            return ByResponse(
                [.. lots.Where(lot => lot.Offer.Offline)], _ => ConstraintKind.OfflineReserve, minutes => unit.OfflineReach(t, minutes));
        }

        Lot[] raise = [.. lots.Where(lot => lot.Offer.Raises)], lower = [.. lots.Where(lot => !lot.Offer.Raises)];
        var most = Math.Min(Online(t - 1) ? unit.Max[t] : unit.StartMax[t], Online(t + 1) ? unit.Max[t] : unit.StopMax[t]);
        List<LotRow> limits =
        [
            Limit(ConstraintKind.Maximum, raise, most - award.EnergyMw),
            Limit(ConstraintKind.Minimum, lower, award.EnergyMw - unit.Min[t]),
            .. ByResponse(raise, Response, minutes => unit.RampRate(t, raising: true) * minutes),
            .. ByResponse(lower, Response, minutes => unit.RampRate(t, raising: false) * minutes),
        ];
        if (unit.Resource.ReservesUseRamp && Online(t - 1)
            && (t > 0 ? schedule[t - 1].Resources[unit.Id].EnergyMw : unit.InitialMw) is { } before)
        {
            limits.Add(Limit(ConstraintKind.RampUp, raise, before + unit.RampUp[t] - award.EnergyMw));
        }

        if (unit.Resource.Storage is { ReserveMinutes: > 0 } storage)
        {
            var level = award.StoredMwh!.Value;
            var hours = storage.ReserveMinutes / 60;
            limits.Add(Limit(ConstraintKind.StoredReserveUp, raise, (level - storage.MinMwh[t]) * storage.DischargeEfficiency[t] / hours));
            limits.Add(Limit(ConstraintKind.StoredReserveDown, lower, (storage.MaxMwh[t] - level) / storage.ChargeEfficiency[t] / hours));
        }

        return limits.Where(limit => double.IsFinite(limit.Mw));
    }

    private static ConstraintKind Response(Lot lot) =>
        lot.Product.Direction == ReserveDirection.Up ? ConstraintKind.ResponseUp : ConstraintKind.ResponseDown;

    /// <summary>No unit is taken to stop after the last period.</summary>
    private bool Online(int period) =>
        period < 0 ? unit.InitiallyOnline : period >= schedule.Count || schedule[period].Resources[unit.Id].Online;

    private bool Rested()
    {
        var periods = 0;
        while (periods < t && !Online(t - periods - 1))
        {
            periods++;
        }

        var earlier = periods == t && !unit.InitiallyOnline ? -unit.InitialHours : 0;
        return (periods * unit.Hours) + earlier >= unit.Resource.Commitment!.MinDownHours - HoursTolerance;
    }
}
