using Headroom.Audit.Network;
using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Passes;

/// <summary>
/// The audit's own reading of where the merit order may put a resource (docs/merit-order.md). Its MW are injections, to a millionth.
/// </summary>
internal sealed class BalancingRange
{
    /// <summary>A minimum time that is this near its end has passed.</summary>
    private const double NearlyHours = 1e-6;

    private const int PublishedDecimals = 6;

    private readonly ResourceSchedule schedule;
    private readonly Resource resource;
    private readonly double minutes;

    public BalancingRange(MarketCase marketCase, ResourceSchedule schedule)
    {
        this.schedule = schedule;
        resource = schedule.Resource;
        minutes = marketCase.PeriodMinutes;
        Position = marketCase.Balancing!.Positions.GetValueOrDefault(resource.Id) ?? new BalancingPosition();
        Capacity = AsInjection(new ClosedRange(schedule.MinimumMw(0), resource.MaxMw[0]));
        Online = RequiredState();
        if (Online == false)
        {
            return;
        }

        var reach = AsInjection(WithinRamp(resource.Storage is { } storage ? StorageLimits(storage) : OutputLimits()));
        var nearest = Online is null ? reach.Lower : reach.Clamp(NetInjections.Sign(resource) * Position.ScheduledMw);
        reach = Position.HeldToSchedule == true ? new ClosedRange(nearest, nearest) : reach;

        // The regulating range, and the energy that a battery keeps, bound an instruction but never move the base point.
        var floor = Math.Min(nearest, Capacity.Lower + Position.RegulatingDownMw);
        var ceiling = Math.Max(nearest, Math.Min(Capacity.Upper - Position.RegulatingUpMw, SpareDischargeMw()));
        Instructions = new ClosedRange(Published(Math.Max(reach.Lower, floor)), Published(Math.Min(reach.Upper, ceiling)));
        BaseMw = Online is null ? 0 : Published(nearest);
    }

    public BalancingPosition Position { get; }

    /// <summary>Its least and most injection, leaving aside its ramp and what it holds.</summary>
    public ClosedRange Capacity { get; }

    /// <summary>Null where the merit order may run it or not.</summary>
    public bool? Online { get; }

    public double BaseMw { get; }

    /// <summary>Where it may be sent while online.</summary>
    public ClosedRange Instructions { get; }

    private double Hours => minutes / 60;

    public static double Published(double mw) => Math.Round(mw, PublishedDecimals);

    /// <summary>A battery's state of charge at the end of the interval. Inflow beyond its capacity is spilled.</summary>
    public double StoredMwh(EnergyStore storage, double injectionMw)
    {
        var drawnMw = injectionMw > 0 ? injectionMw / storage.DischargeEfficiency[0] : injectionMw * storage.ChargeEfficiency[0];
        return Math.Max(0, Math.Min(storage.MaxMwh[0], RetainedMwh(storage) + (Hours * (storage.InflowMw[0] - drawnMw))));
    }

    /// <summary>The injection above which a battery ends below its target; infinite if it has none.</summary>
    public double ShortOfTargetFromMw()
    {
        if (resource.Storage is not { TargetMwh: { } target } storage)
        {
            return double.PositiveInfinity;
        }

        var mw = DischargeDownTo(storage, Math.Min(target, storage.MaxMwh[0]));
        return Published(mw > 0 ? mw : mw / storage.DischargeEfficiency[0] / storage.ChargeEfficiency[0]);
    }

    private ClosedRange AsInjection(ClosedRange mw) => resource.Kind == ResourceKind.Demand ? new ClosedRange(-mw.Upper, -mw.Lower) : mw;

    private bool? RequiredState()
    {
        if (CommitmentRules.Held(resource, 0) is var (held, _))
        {
            return held;
        }

        var unit = resource.Commitment!;
        var wasOnline = schedule.Online(-1);
        var minimumHours = wasOnline ? unit.MinUpHours : unit.MinDownHours;
        var tooHighToStop = wasOnline && resource.InitialMw > schedule.ShutdownLimitMw(0);
        var hasNoStart = !wasOnline && unit.MaxStarts == 0;
        if (tooHighToStop || hasNoStart || Math.Abs(schedule.InitialHours) < minimumHours - NearlyHours)
        {
            return wasOnline;
        }

        if (resource.MaxEnergyMwh < resource.MinMw[0] * minutes / 60)
        {
            return false;
        }

        if (Position.ScheduledMw != 0)
        {
            return true;
        }

        var isQuick = resource.Kind == ResourceKind.Generator && resource.MinMw[0] >= 0 && unit.StartMinutes <= minutes;
        return isQuick && Position is { RegulatingUpMw: 0, RegulatingDownMw: 0, HeldToSchedule: not true } ? null : wasOnline;
    }

    /// <summary>An energy limit lowers its maximum, but not below its minimum.</summary>
    private ClosedRange OutputLimits()
    {
        var limits = new ClosedRange(schedule.LeastMw(0), resource.MaxMw[0]);
        return resource.MaxEnergyMwh is { } mwh ? limits with { Upper = limits.Clamp(mwh / Hours) } : limits;
    }

    private double RetainedMwh(EnergyStore storage) => storage.InitialMwh * Math.Pow(1 - storage.LossPerHour[0], Hours);

    private double DischargeDownTo(EnergyStore storage, double levelMwh) =>
        (RetainedMwh(storage) + (Hours * storage.InflowMw[0]) - levelMwh) * storage.DischargeEfficiency[0] / Hours;

    private ClosedRange StorageLimits(EnergyStore storage)
    {
        var discharge = Math.Clamp(DischargeDownTo(storage, storage.MinMwh[0]), 0, resource.MaxMw[0]);
        var roomMwh = storage.MaxMwh[0] - RetainedMwh(storage);
        var charge = Math.Clamp(roomMwh / storage.ChargeEfficiency[0] / Hours, 0, storage.MaxChargeMw[0]);
        if (resource.MinMw[0] == 0 && storage.MinChargeMw[0] == 0)
        {
            return new ClosedRange(-charge, discharge);
        }

        // With a minimum it stays in its scheduled mode, or idles if its level cannot sustain that minimum.
        return Position.ScheduledMw switch
        {
            > 0 when resource.MinMw[0] <= discharge => new ClosedRange(resource.MinMw[0], discharge),
            < 0 when storage.MinChargeMw[0] <= charge => new ClosedRange(-charge, -storage.MinChargeMw[0]),
            _ => ClosedRange.Exactly(0),
        };
    }

    /// <summary>Where a limit and a ramp conflict, the limit holds.</summary>
    private ClosedRange WithinRamp(ClosedRange limits)
    {
        var rise = schedule.Ramp(0, rising: true) * minutes;
        if (!schedule.Online(-1))
        {
            var unit = resource.Commitment!;
            var startMw = Math.Min(unit.StartupRampMw?[0] ?? rise, unit.StartupMaxMw?[0] ?? double.PositiveInfinity);
            return limits with { Upper = limits.Clamp(startMw) };
        }

        var fall = schedule.Ramp(0, rising: false) * minutes;
        return resource.InitialMw is { } from ? new ClosedRange(limits.Clamp(from - fall), limits.Clamp(from + rise)) : limits;
    }

    private double SpareDischargeMw() => resource.Storage is { FinalMinMwh: { } keptMwh } storage
        ? Math.Max(Position.ScheduledMw, DischargeDownTo(storage, keptMwh)) + Position.Reserves.Sum(held => held.Mw)
        : double.PositiveInfinity;
}
