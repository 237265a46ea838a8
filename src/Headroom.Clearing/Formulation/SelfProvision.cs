using System.Globalization;
using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Cuts self-provision back, pro rata, to what the resource and the region can hold.</summary>
internal sealed class SelfProvision(Problem problem)
{
    private readonly List<SelfProvisionCut> cuts = [];

    /// <summary>Lowers each <see cref="Offer.SelfProvided"/> and says why.</summary>
    public static IReadOnlyList<SelfProvisionCut> Qualify(Problem problem)
    {
        var qualification = new SelfProvision(problem);
        foreach (var unit in problem.Units.Where(unit => unit.SelfProvides))
        {
            qualification.FitResource(unit);
            qualification.FitStateOfCharge(unit);
        }

        // The market's rows that have no relief are its maxima: those of requirements, then those of interties.
        foreach (var row in problem.StandingRows.Where(row => row is { Relief: null, Kind: not ConstraintKind.Balance }))
        {
            var what = row.Kind == ConstraintKind.Requirement ? $"The maximum of {row.Subject}" : $"The intertie {row.Subject}";
            qualification.Fit(problem.Offers.Where(offer => row.Coefficient(offer.Commodity) > 0), row.Period, row.Upper, what);
        }

        return qualification.cuts;
    }

    private void FitResource(Unit unit)
    {
        var raising = unit.Offers.Where(offer => offer.Raises).ToArray();
        var lowering = unit.Offers.Where(offer => !offer.Raises).ToArray();
        var least = unit.InitialMw ?? double.NegativeInfinity;
        var most = unit.InitialMw ?? double.PositiveInfinity;
        for (var t = 0; t < problem.Periods; t++)
        {
            least -= unit.RampDown[t];
            most += unit.RampUp[t];
            var resting = !unit.InitiallyOnline && t < unit.HeldPeriods;
            if (unit.Resource.Commitment?.FixedOnline?[t] is { } online ? !online : resting)
            {
                Fit(unit.Offers.Where(offer => resting || !offer.Offline), t, 0, "Being offline");
                foreach (var (minutes, offers) in Offer.ByResponse(unit.Offers.Where(offer => offer.Offline)))
                {
                    Fit(offers, t, unit.OfflineReach(t, minutes), "What the unit can reach from offline");
                }

                continue;
            }

            foreach (var (minutes, offers) in Offer.ByResponse(raising).Concat(Offer.ByResponse(lowering)))
            {
                Fit(offers, t, unit.RampRate(t, offers[0].Raises) * minutes, "The resource's ramp");
            }

            foreach (var offers in ByHeadroom(raising))
            {
                Fit(offers, t, unit.Max[t] - Math.Max(unit.Floor[t], least), "The resource's headroom");
            }

            foreach (var offers in ByHeadroom(lowering))
            {
                Fit(offers, t, Math.Min(unit.Max[t], most) - unit.Min[t], "The resource's headroom");
            }

            foreach (var pair in ByHeadroom(raising).SelectMany(up => ByHeadroom(lowering).Select(up.Concat)))
            {
                Fit(unit.Offers.Intersect(pair), t, unit.Max[t] - unit.Min[t], "The resource's range");
            }
        }
    }

    /// <summary>The offers that share headroom, and then each of the others alone.</summary>
    private static IEnumerable<Offer[]> ByHeadroom(Offer[] offers) => offers.Where(offer => !offer.Product.SharesHeadroom).Chunk(1)
        .Prepend(Array.FindAll(offers, offer => offer.Product.SharesHeadroom));

    /// <summary>
    /// Reserve must be backed by the most energy, or the most room for it, that storage can have by the end of the period.
    /// </summary>
    private void FitStateOfCharge(Unit unit)
    {
        if (unit.Resource.Storage is not { ReserveMinutes: > 0 } storage)
        {
            return;
        }

        var emptiest = storage.InitialMwh;
        var fullest = storage.InitialMwh;
        var hours = storage.ReserveMinutes / 60;
        for (var t = 0; t < problem.Periods; t++)
        {
            var kept = Math.Pow(1 - storage.LossPerHour[t], unit.Hours);
            var charged = (storage.ChargeEfficiency[t] * storage.MaxChargeMw[t]) + storage.InflowMw[t];
            fullest = Math.Min(storage.MaxMwh[t], (kept * fullest) + (unit.Hours * charged));
            emptiest = Math.Max(storage.MinMwh[t], (kept * emptiest) - (unit.Hours * unit.Max[t] / storage.DischargeEfficiency[t]));
            var raiseMw = (fullest - storage.MinMwh[t]) * storage.DischargeEfficiency[t] / hours;
            var lowerMw = (storage.MaxMwh[t] - emptiest) / storage.ChargeEfficiency[t] / hours;
            Fit(unit.Offers.Where(offer => offer.Raises), t, raiseMw, "The stored energy");
            Fit(unit.Offers.Where(offer => !offer.Raises), t, lowerMw, "The stored energy");
        }
    }

    private void Fit(IEnumerable<Offer> offers, int t, double room, string limit)
    {
        var held = offers.Where(offer => offer.SelfProvided[t] > 0).ToArray();
        room = Math.Max(0, room);
        var total = held.Sum(offer => offer.SelfProvided[t]);
        if (total <= room + Tolerances.ZeroMw)
        {
            return;
        }

        var reason = string.Create(CultureInfo.InvariantCulture, $"{limit} leaves room for {room:0.###} MW.");
        foreach (var offer in held)
        {
            var kept = offer.SelfProvided[t] * room / total;
            cuts.Add(new SelfProvisionCut(offer.Unit.Id, offer.Product.Id, t + 1, Math.Round(offer.SelfProvided[t] - kept, 6), reason));
            offer.SelfProvided[t] = kept;
        }
    }
}
