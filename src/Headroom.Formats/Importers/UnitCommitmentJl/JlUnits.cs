using Headroom.Market;

namespace Headroom.Formats;

/// <summary>A UnitCommitment.jl instance's generators, stores and price-sensitive loads.</summary>
/// <param name="namesReserves">From format 0.3, a unit lists the reserves that it may hold.</param>
internal sealed class JlUnits(JlHorizon horizon, bool namesReserves, HashSet<string> products, ImportWarnings warnings)
{
    private int Periods => horizon.Periods;

    public Resource Generator(string id, JsonFields unit) =>
        (unit.Find("Type") is null ? "THERMAL" : unit.Text("Type").ToUpperInvariant()) switch
        {
            "THERMAL" => Thermal(id, unit),
            "PROFILED" => Flat(id, unit, "renewables", "Maximum power (MW)", "Cost ($/MW)") with
            {
                MinMw = unit.OptionalSeries("Minimum power (MW)", Periods) ?? 0,
            },
            _ => throw unit.Wrong("Type", "Thermal or Profiled"),
        };

    public Resource Demand(string id, JsonFields load) =>
        Flat(id, load, "load", "Demand (MW)", "Revenue ($/MW)") with { Kind = ResourceKind.Demand };

    public Resource Store(string id, JsonFields unit)
    {
        if (horizon.Flags(unit, "Allow simultaneous charging and discharging")?.All(allowed => allowed == false) != true)
        {
            warnings.Add("These stores may charge and discharge at once in the source, but never do here", id);
        }

        return Flat(id, unit, "storage", "Maximum discharge rate (MW)", "Discharge cost ($/MW)") with
        {
            Kind = ResourceKind.Storage,
            MinMw = unit.OptionalSeries("Minimum discharge rate (MW)", Periods) ?? 0,
            Storage = new EnergyStore
            {
                MaxMwh = unit.Series("Maximum level (MWh)", Periods),
                MinMwh = unit.OptionalSeries("Minimum level (MWh)", Periods) ?? 0,
                InitialMwh = unit.OptionalNumber("Initial level (MWh)") ?? 0,
                FinalMinMwh = unit.OptionalNumber("Last period minimum level (MWh)"),
                FinalMaxMwh = unit.OptionalNumber("Last period maximum level (MWh)"),
                MaxChargeMw = unit.Series("Maximum charge rate (MW)", Periods),
                MinChargeMw = unit.OptionalSeries("Minimum charge rate (MW)", Periods) ?? 0,
                ChargePrice = horizon.Map(horizon.Hourly(unit.Series("Charge cost ($/MW)", Periods)), cost => 0 - cost),
                ChargeEfficiency = unit.OptionalSeries("Charge efficiency", Periods) ?? 1,
                DischargeEfficiency = unit.OptionalSeries("Discharge efficiency", Periods) ?? 1,
                LossPerHour = horizon.Map(
                    unit.OptionalSeries("Loss factor", Periods) ?? 0, lost => Math.Round(1 - Math.Pow(1 - lost, 60 / horizon.Minutes), 12)),
            },
        };
    }

    private Resource Flat(string id, JsonFields unit, string coordinator, string maximum, string price)
    {
        var max = unit.Series(maximum, Periods);
        return new Resource
        {
            Id = id,
            Bus = unit.Text("Bus"),
            Coordinator = coordinator,
            MaxMw = max,
            Energy = [new() { UpToMw = max, Price = horizon.Hourly(unit.Series(price, Periods)) }],
        };
    }

    private Resource Thermal(string id, JsonFields unit)
    {
        List<Series> Curve(string name) => unit.List(name).ConvertAll(point => unit.ToSeries(name, point, Periods));
        double? Limit(string name) => unit.OptionalNumber(name) is { } mw and < 1e6 ? mw : null;

        var (mw, cost) = (Curve("Production cost curve (MW)"), Curve("Production cost curve ($)"));
        if (mw.Count == 0 || mw.Count != cost.Count)
        {
            throw unit.Refuse(
                "Production cost curve ($)", $"has {cost.Count} points for {mw.Count} in MW. They must match, and not be empty.");
        }

        var (min, max) = (mw[0], mw[^1]);
        var repair = new JlRepair(id, horizon, warnings);
        var curve = CostCurve.Through(id, [.. mw.Zip(repair.ConvexCosts(mw, cost).Select(horizon.Hourly))], min, max, warnings);
        var (rampUp, rampDown) = (Limit("Ramp up limit (MW)"), Limit("Ramp down limit (MW)"));
        var (startup, shutdown) = (repair.StartupLimit(Limit("Startup limit (MW)"), min), Limit("Shutdown limit (MW)"));
        var (hours, initialMw) = (unit.OptionalNumber("Initial status (h)"), unit.OptionalNumber("Initial power (MW)"));

        // Ramps apply to output above the minimum, except to a start in the first period. The shut-down limit omits reserve.
        double Within(double? limit, double? ramp, int t) => Math.Min(limit ?? CaseLimits.Mw, min[t] + ramp ?? CaseLimits.Mw);
        var first = horizon.Each(t => Math.Min(max[t], Within(startup, t == 0 ? null : rampUp, t)));
        var generator = new Resource
        {
            Id = id,
            Bus = unit.Text("Bus"),
            Coordinator = "thermal",
            MinMw = min,
            MaxMw = max,
            RampMwPerMinute = rampUp / horizon.Minutes,
            RampDownMwPerMinute = rampDown == rampUp ? null : (rampDown ?? CaseLimits.Mw) / horizon.Minutes,
            InitialMw = hours < 0 && !(initialMw > 1e-3) ? null : initialMw,
            Energy = curve.Steps,
            Commitment = Timing(unit, repair) with
            {
                InitialHours = hours,
                NoLoadCost = curve.NoLoadCost,
                StartupRampMw = (startup ?? rampUp) is null ? null : first,
                StartupMaxMw = first == max ? null : first,
                ShutdownRampMw = (shutdown ?? rampDown) is null ? null : horizon.Each(t => Within(shutdown, rampDown, t)),
            },
        };
        return WithReserves(generator, unit);
    }

    private Commitment Timing(JsonFields unit, JlRepair repair)
    {
        var costs = repair.StartupCosts(unit.Numbers("Startup costs ($)"));
        var delays = repair.StartupDelays(unit.Numbers("Startup delays (h)"));
        if (Math.Max(1, costs.Count) != Math.Max(1, delays.Count))
        {
            throw unit.Refuse("Startup costs ($)", $"has {costs.Count} figures for {delays.Count} delays.");
        }

        var (mustRun, status) = (horizon.Flags(unit, "Must run?"), horizon.Flags(unit, "Commitment status"));
        var always = mustRun?.All(runs => runs == true) == true;
        bool?[] held = [.. Enumerable.Range(0, Periods).Select(t => status?[t] ?? (!always && mustRun?[t] == true ? true : null))];
        return new Commitment
        {
            StartupCost = costs.FirstOrDefault(),
            StartupTiers = [.. delays.Zip(costs, (delay, cost) => new StartupTier { OfflineHours = delay, Cost = cost }).Skip(1)],
            MinUpHours = unit.OptionalNumber("Minimum uptime (h)") ?? 1,
            MinDownHours = unit.OptionalNumber("Minimum downtime (h)") ?? 1,
            MustRun = always,
            FixedOnline = held.Any(state => state is not null) ? held : null,
        };
    }

    private Resource WithReserves(Resource generator, JsonFields unit)
    {
        var provides = namesReserves ? null : horizon.Flags(unit, "Provides spinning reserves?");
        var offer = RampedReserve.Offer(generator, Periods, t => provides?[t] != false);
        var named = namesReserves ? unit.Texts("Reserve eligibility") : [JlInstance.Spin];
        foreach (var other in named.Where(name => namesReserves && !products.Contains(name)))
        {
            warnings.Add("Eligibility for reserves that are not listed, or not spinning, was left out", other);
        }

        var eligible = named.Intersect(products).ToList();
        return offer.Mw == 0 || eligible.Count == 0
            ? generator
            : generator with { ReservesUseRamp = true, Reserves = eligible.ToDictionary(product => product, _ => offer) };
    }
}
