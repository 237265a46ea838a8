namespace Headroom.Market;

/// <summary>
/// The periods of one run in which a unit is online because of its owner: those that it declared, and those that they drag along.
/// docs/make-whole.md numbers the rules.
/// </summary>
internal sealed class OwnerTime
{
    private const double RoundingMw = 1e-6;
    private const double RoundingHours = 1e-9;
    private const double RoundingDollars = 1e-6;

    private readonly MarketCase marketCase;
    private readonly Resource unit;
    private readonly IReadOnlyList<PeriodResult> periods;
    private readonly IReadOnlyList<CommitmentReason>? reasons;
    private readonly bool[] declared;
    private readonly bool[] owners;

    /// <param name="periods">With reserve that was sold in an earlier market shown as sold, and not as self-provision.</param>
    public OwnerTime(MarketCase marketCase, Resource unit, IReadOnlyList<PeriodResult> periods)
    {
        this.marketCase = marketCase;
        this.unit = unit;
        this.periods = periods;
        reasons = marketCase.Settlement?.Commitments.GetValueOrDefault(unit.Id)?.Reasons;
        declared =
        [
            .. periods.Select((_, t) =>
                IsOnline(t) && (Reason(t) == CommitmentReason.Owner || IsSelfCommitted(marketCase, unit, AwardIn(t), t))),
        ];
        owners = [.. declared];
        for (var first = 0; first < periods.Count && marketCase.Settlement is not null && unit.Commitment is not null; first++)
        {
            if (declared[first] && (first == 0 || !declared[first - 1]))
            {
                DragAround(first);
            }
        }
    }

    private double PeriodHours => marketCase.PeriodMinutes / 60;

    /// <summary>It must run; or, where it is not fixed online, it schedules itself or self-provides what only a running unit can.</summary>
    public static bool IsSelfCommitted(MarketCase marketCase, Resource unit, Award award, int period)
    {
        if (unit.Commitment is not { } commitment)
        {
            return false;
        }

        bool NeedsItOnline(Product product) =>
            award.Reserves.GetValueOrDefault(product.Id)?.SelfProvidedMw > 0 && !CanHoldOffline(unit, product);
        var isFree = award.Online && commitment.FixedOnline?[period] != true;
        return commitment.MustRun || (isFree && (unit.SelfScheduleMw[period] > 0 || marketCase.Products.Any(NeedsItOnline)));
    }

    public static bool CanHoldOffline(Resource unit, Product product) =>
        product is { Online: false, Direction: ReserveDirection.Up }
        && unit.Kind == ResourceKind.Generator && unit.Commitment?.StartMinutes <= product.ResponseMinutes;

    public bool Includes(int period) => owners[period] || (unit.Commitment is null && Reason(period) != CommitmentReason.Operator);

    /// <summary>Whether the owner has declared any period from this one until the unit stops.</summary>
    public bool IsDeclaredBeforeStop(int period) => OnlineFrom(period, step: 1).Any(t => declared[t]);

    /// <summary>As a period begins; 0 if it is online then.</summary>
    public double OfflineHoursBefore(int period)
    {
        var offlinePeriods = Enumerable.Range(1, period).TakeWhile(back => !IsOnline(period - back)).Count();
        var initialHours = offlinePeriods == period ? Math.Max(0, -unit.InitialHours()) : 0;
        return initialHours + (offlinePeriods * PeriodHours);
    }

    private void DragAround(int first)
    {
        var last = OnlineFrom(first, step: 1).TakeWhile(t => declared[t]).Last();
        DragLeadIn(first);
        DragMinimumUpTime(first);
        DragRampDown(last);
        DragRampUp(first);
    }

    private void DragMinimumUpTime(int first)
    {
        var start = OnlineFrom(first, step: -1).Last();
        if (OfflineHoursBefore(start) == 0 || Reason(start) == CommitmentReason.Operator)
        {
            return;
        }

        var needed = (int)Math.Min(periods.Count, Math.Ceiling((unit.Commitment!.MinUpHours / PeriodHours) - RoundingHours));
        var onward = OnlineFrom(first, step: 1).ToList();
        var stops = onward[^1] + 1 < periods.Count;
        foreach (var t in onward.Concat(stops ? OnlineFrom(first - 1, step: -1) : []).Take(needed))
        {
            Drag(t);
        }
    }

    private void DragRampDown(int last)
    {
        var levelMw = AwardIn(last).EnergyMw;
        var holdsReserve = unit.Commitment!.ShutdownMaxMw is not null && SelfProvides(last);
        foreach (var t in OnlineFrom(last + 1, step: 1))
        {
            if (levelMw <= unit.ShutdownLimitMw(t - 1, marketCase.PeriodMinutes) + RoundingMw && !(holdsReserve && t == last + 1))
            {
                return;
            }

            Drag(t);
            levelMw = Math.Max(unit.MinMw[t], levelMw - (unit.RampRate(t, raising: false) * marketCase.PeriodMinutes));
        }
    }

    private void DragRampUp(int first)
    {
        var levelMw = AwardIn(first).EnergyMw;
        var holdsReserve = unit.Commitment!.StartupMaxMw is not null && SelfProvides(first);
        foreach (var t in OnlineFrom(first - 1, step: -1))
        {
            if (levelMw <= unit.StartupLimitMw(t + 1, marketCase.PeriodMinutes) + RoundingMw && !(holdsReserve && t == first - 1))
            {
                return;
            }

            Drag(t);
            levelMw = Math.Max(unit.MinMw[t], levelMw - (unit.RampRate(t + 1, raising: true) * marketCase.PeriodMinutes));
        }
    }

    /// <summary>The market runs a unit at a loss rather than pay for the start that the owner's time would need.</summary>
    private void DragLeadIn(int first)
    {
        var commitment = unit.Commitment!;
        var leadIn = OnlineFrom(first - 1, step: -1).TakeWhile(t => !owners[t] && Reason(t) == CommitmentReason.Market).ToList();
        if (leadIn.Count == 0)
        {
            return;
        }

        var hours = leadIn.Count * PeriodHours;
        var offlineHours = OfflineHoursBefore(leadIn[^1]);
        var couldNotStop = offlineHours == 0 && (hours < commitment.MinDownHours - RoundingHours || commitment.MaxStarts is not null);
        var startMade = offlineHours > 0 ? commitment.StartupCostAfter(offlineHours, leadIn[^1]) : 0;
        var spared = couldNotStop ? double.PositiveInfinity : commitment.StartupCostAfter(offlineHours + hours, first) - startMade;
        var loss = 0.0;
        foreach (var t in leadIn.TakeWhile(_ => loss < spared - RoundingDollars))
        {
            Drag(t);
            var curve = new EnergyCurve(unit, t);
            var mw = AwardIn(t).EnergyMw;
            loss += PeriodHours * (curve.Cost(mw) + commitment.NoLoadCost[t] - (curve.Sign * mw * periods[t].Buses[unit.Bus].Lmp));
        }
    }

    private void Drag(int period) => owners[period] |= Reason(period) == CommitmentReason.Market;

    /// <summary>Periods from one on, forwards or backwards, for as long as the unit is online.</summary>
    private IEnumerable<int> OnlineFrom(int period, int step)
    {
        for (var t = period; t >= 0 && t < periods.Count && IsOnline(t); t += step)
        {
            yield return t;
        }
    }

    private CommitmentReason Reason(int period) => reasons?[period] ?? CommitmentReason.Market;

    private Award AwardIn(int period) => periods[period].Resources[unit.Id];

    private bool IsOnline(int period) => AwardIn(period).Online;

    private bool SelfProvides(int period) => AwardIn(period).Reserves.Values.Any(held => held.SelfProvidedMw > 0);
}
