namespace Headroom.Market.Passes;

/// <summary>Where a resource can be in one interval of merit-order real time. Its MW are injections, so a demand's are negative.</summary>
/// <param name="Online">Null for a unit with no schedule that the merit order may run or leave offline.</param>
/// <param name="BaseMw">Its schedule, or as near as it can come.</param>
/// <param name="LeastMw">While online.</param>
internal sealed record BalancingReach(bool? Online, double BaseMw, double LeastMw, double MostMw)
{
    /// <summary>Allows for hours that are sums of fractions.</summary>
    private const double HoursTolerance = 1e-6;

    internal static BalancingReach Of(Resource resource, BalancingPosition position, double minutes)
    {
        var online = State(resource, position, minutes);
        if (online == false)
        {
            return new BalancingReach(false, 0, 0, 0);
        }

        var (least, most) = Ramped(resource, Limits(resource, position, minutes / 60), minutes);
        (least, most) = resource.Kind == ResourceKind.Demand ? (-most, -least) : (least, most);
        var scheduled = online is null ? least : Math.Clamp(Sign(resource) * position.ScheduledMw, least, most);
        if (position.HeldToSchedule == true)
        {
            return new BalancingReach(true, Rounded(scheduled), Rounded(scheduled), Rounded(scheduled));
        }

        var (bottom, top) = Range(resource);
        least = Math.Max(least, Math.Min(scheduled, bottom + position.RegulatingDownMw));
        most = Math.Min(
            most, Math.Max(scheduled, Math.Min(top - position.RegulatingUpMw, PlannedMostMw(resource, position, minutes / 60))));
        return new BalancingReach(online, online is null ? 0 : Rounded(scheduled), Rounded(least), Rounded(most));
    }

    internal static int Sign(Resource resource) => resource.Kind == ResourceKind.Demand ? -1 : 1;

    /// <summary>Its least and most injection, within which it holds its reserves.</summary>
    internal static (double Bottom, double Top) Range(Resource resource) => resource.Kind == ResourceKind.Demand
        ? (-resource.MaxMw[0], -resource.MinMw[0])
        : (-resource.Storage?.MaxChargeMw[0] ?? resource.MinMw[0], resource.MaxMw[0]);

    /// <summary>What a battery would hold at the end of the interval if it stayed idle and spilled nothing.</summary>
    internal static double IdleMwh(EnergyStore storage, double hours) =>
        (storage.InitialMwh * Math.Pow(1 - storage.LossPerHour[0], hours)) + (hours * storage.InflowMw[0]);

    /// <summary>As awards are published, so that one that stays at its base point is exactly there.</summary>
    internal static double Rounded(double mw) => Math.Round(mw, 6) + 0.0;

    private static bool? State(Resource resource, BalancingPosition position, double minutes)
    {
        if (resource.Commitment is not { } unit)
        {
            return true;
        }

        var hours = resource.InitialHours();
        var mustStay = hours > 0
            ? hours < unit.MinUpHours - HoursTolerance || resource.InitialMw > resource.ShutdownLimitMw(0, minutes)
            : -hours < unit.MinDownHours - HoursTolerance || unit.MaxStarts == 0;
        var lacksEnergy = resource.MaxEnergyMwh < resource.MinMw[0] * minutes / 60;
        var canSwitch = resource.Kind == ResourceKind.Generator && resource.MinMw[0] >= 0 && unit.StartMinutes <= minutes
            && position.RegulatingUpMw + position.RegulatingDownMw == 0 && position.HeldToSchedule != true;
        return unit.FixedOnline?[0]
            ?? (unit.MustRun || resource.SelfScheduleMw[0] > 0 ? true
                : mustStay ? hours > 0
                : lacksEnergy ? false
                : position.ScheduledMw != 0 ? true
                : canSwitch ? null
                : hours > 0);
    }

    private static (double Least, double Most) Limits(Resource resource, BalancingPosition position, double hours)
    {
        if (resource.Storage is not { } storage)
        {
            var floor = resource.SelfScheduleMw[0] > 0 ? Math.Max(resource.MinMw[0], resource.SelfScheduleMw[0]) : resource.MinMw[0];
            var sustained = (resource.MaxEnergyMwh / hours) ?? double.PositiveInfinity;
            return (floor, Math.Min(resource.MaxMw[0], Math.Max(floor, sustained)));
        }

        var idle = IdleMwh(storage, hours);
        var spilled = hours * storage.InflowMw[0];
        var discharge = Math.Clamp((idle - storage.MinMwh[0]) * storage.DischargeEfficiency[0] / hours, 0, resource.MaxMw[0]);
        var charge = Math.Clamp((storage.MaxMwh[0] - idle + spilled) / storage.ChargeEfficiency[0] / hours, 0, storage.MaxChargeMw[0]);

        // A battery that cannot pass smoothly through 0 MW stays in its scheduled mode.
        return (resource.MinMw[0], storage.MinChargeMw[0], position.ScheduledMw) switch
        {
            (0, 0, _) => (-charge, discharge),
            (var least, _, > 0) when least <= discharge => (least, discharge),
            (_, var least, < 0) when least <= charge => (-charge, -least),
            _ => (0, 0),
        };
    }

    /// <summary>Where a limit and a ramp conflict, the limit holds.</summary>
    private static (double Least, double Most) Ramped(Resource resource, (double Least, double Most) limits, double minutes)
    {
        double Within(double mw) => Math.Clamp(mw, limits.Least, limits.Most);
        if (resource.InitialHours() <= 0)
        {
            return (limits.Least, Within(resource.StartupLimitMw(0, minutes)));
        }

        return resource.InitialMw is { } from
            ? (Within(from - (resource.RampRate(0, raising: false) * minutes)),
                Within(from + (resource.RampRate(0, raising: true) * minutes)))
            : limits;
    }

    /// <summary>A battery keeps the energy that its final level needs, unless its reserves are called.</summary>
    private static double PlannedMostMw(Resource resource, BalancingPosition position, double hours) =>
        resource.Storage is { FinalMinMwh: { } final } storage
            ? Math.Max(position.ScheduledMw, (IdleMwh(storage, hours) - final) * storage.DischargeEfficiency[0] / hours)
                + position.Reserves.Sum(held => held.Mw)
            : double.PositiveInfinity;
}
