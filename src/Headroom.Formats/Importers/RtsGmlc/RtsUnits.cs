using Headroom.Market;

namespace Headroom.Formats;

/// <summary>gen.csv and storage.csv: each unit with its energy offer at cost.</summary>
internal sealed class RtsUnits(RtsFolder folder, RtsDay series, List<RtsBus> buses, ImportWarnings warnings)
{
    private static readonly string[] Categories =
        ["COAL", "CSP", "GASCC", "GASCT", "HYDRO", "NUCLEAR", "OILCT", "OILST", "SOLARPV", "SOLARRTPV", "STORAGE", "SYNCCOND", "WIND"];

    private readonly List<Reservoir> reservoirs = !folder.Has("storage.csv")
        ? []
        : folder.Rows("storage.csv", "GEN UID", "Storage", row => new Reservoir(
            row.Text("GEN UID"),
            row.Text("Storage"),
            Table.Key(row.Text("position")) == "HEAD",
            1000 * row.Number("Max Volume GWh"),
            1000 * row.Number("Initial Volume GWh")));

    public List<RtsUnit> Read() => folder.Rows("gen.csv", "GEN UID", "Bus ID", row =>
    {
        var (id, category) = (row.Text("GEN UID"), Table.Key(row.Text("Category")));
        var bus = buses.Find(bus => bus.Id == row.Id("Bus ID"))
            ?? throw row.Refuse("Bus ID", $"bus '{row.Id("Bus ID")}' is not in bus.csv.");
        if (!Categories.Contains(category))
        {
            warnings.Add("These categories are not known, so their units belong to the utility and store nothing", row.Text("Category"));
        }

        var unit = new Resource
        {
            Id = id,
            Bus = bus.Id,
            Coordinator = category switch
            {
                "GASCC" or "GASCT" or "OILCT" or "OILST" => $"merchant-{bus.Area}",
                "WIND" or "SOLARPV" or "CSP" or "STORAGE" => "renewables",
                _ => RtsGmlc.UtilityOf(bus.Area),
            },
            MinMw = series.Find("Generator", id, "PMin MW") ?? row.Number("PMin MW"),
            MaxMw = Maximum(row, id, category),
        };
        var offered = category is "CSP" or "STORAGE" ? Store(row, unit)
            : row.Number("Fuel Price $/MMBTU") > 0 ? Thermal(row, unit)
            : Fuelless(row, unit);
        return new RtsUnit(offered, category, bus.Area);
    });

    /// <summary>What a unit costs or emits in an hour, at each point of its heat curve.</summary>
    /// <param name="perMwh">From the column of a heat rate, in BTU/kWh. The first is an average, and the rest are incremental.</param>
    public static List<(double Mw, double Total)> Curve(TableRow row, Func<string, double> perMwh)
    {
        var points = new List<(double, double)>();
        var (mw, total) = (0.0, 0.0);
        for (var k = 0; (k == 0 ? row.Number("Output_pct_0") : row.OptionalNumber($"Output_pct_{k}")) is { } share; k++)
        {
            var next = Math.Round(share * row.Number("PMax MW"), 5);
            (mw, total) = (next, total + ((next - mw) * perMwh(k == 0 ? "HR_avg_0" : $"HR_incr_{k}")));
            points.Add((mw, total));
        }

        return points;
    }

    private Series Maximum(TableRow row, string id, string category)
    {
        var available = series.Find("Generator", id, "PMax MW");
        if (available is null && category is "WIND" or "SOLARPV" or "SOLARRTPV")
        {
            warnings.Add("These wind and solar units have no series, so they offer their PMax MW in every period", id);
        }

        if (available is { } mw && row.OptionalNumber("PMax MW") < Enumerable.Range(0, series.Periods).Max(t => mw[t]))
        {
            warnings.Add("These units have a series above their PMax MW, and the series is used", id);
        }

        return available ?? row.Number("PMax MW");
    }

    private static Resource Fuelless(TableRow row, Resource unit) =>
        unit.MaxMw == 0 ? unit : unit with { Energy = [new() { UpToMw = unit.MaxMw, Price = row.OptionalNumber("VOM") ?? 0 }] };

    private Resource Store(TableRow row, Resource unit)
    {
        var head = reservoirs.Find(reservoir => reservoir.IsHead && reservoir.Unit.Equals(unit.Id, StringComparison.OrdinalIgnoreCase))
            ?? throw row.Refuse("GEN UID", $"'{unit.Id}' has no head reservoir in storage.csv.");
        var efficiency = row.OptionalNumber("Storage Roundtrip Efficiency") is > 0 and { } percent ? Math.Sqrt(percent / 100) : 1;
        if (row.OptionalNumber("Non Fuel Start Cost $") > 0)
        {
            warnings.Add("A store has no commitment, so its start-up and shut-down costs and its minimum times are left out", unit.Id);
        }

        var inflow = series.Find("Generator", head.Id, "Natural_Inflow");
        if (inflow is null && Table.Key(row.Text("Category")) == "CSP")
        {
            warnings.Add("These solar-thermal units have no series, so nothing flows into their stores", unit.Id);
        }

        return Fuelless(row, unit) with
        {
            Kind = ResourceKind.Storage,
            RampMwPerMinute = row.Number("Ramp Rate MW/Min"),
            Storage = new EnergyStore
            {
                MaxMwh = head.MaxMwh,
                InitialMwh = head.InitialMwh,
                FinalMinMwh = head.InitialMwh > 0 ? head.InitialMwh : null,
                MaxChargeMw = row.OptionalNumber("Pump Load MW") ?? 0,
                ChargeEfficiency = efficiency,
                DischargeEfficiency = efficiency,
                InflowMw = inflow ?? 0,
            },
        };
    }

    private Resource Thermal(TableRow row, Resource unit)
    {
        double PriceOf(string heatRate) =>
            (row.Number(heatRate) * row.Number("Fuel Price $/MMBTU") / 1000) + (row.OptionalNumber("VOM") ?? 0);

        var points = Curve(row, PriceOf).ConvertAll(point => ((Series)point.Mw, (Series)point.Total));
        var curve = CostCurve.Through(unit.Id, points, unit.MinMw, unit.MaxMw, warnings);
        return unit with
        {
            RampMwPerMinute = row.Number("Ramp Rate MW/Min"),
            Energy = [.. curve.Steps.Select(step => step with { Price = Series.From(series.Periods, t => Math.Round(step.Price[t], 6)) })],
            Commitment = Starts(row, unit.Id) with { NoLoadCost = Series.From(series.Periods, t => Math.Round(curve.NoLoadCost[t], 6)) },
        };
    }

    private Commitment Starts(TableRow row, string id)
    {
        double CostWhen(string state) =>
            Math.Round(
                (row.Number($"Start Heat {state} MBTU") * row.Number("Fuel Price $/MMBTU")) + row.Number("Non Fuel Start Cost $"), 6);

        if (row.OptionalNumber("Non Fuel Shutdown Cost $") > 0)
        {
            warnings.Add("Shut-down costs are left out", id);
        }

        var (minUp, minDown) = (row.Number("Min Up Time Hr"), row.Number("Min Down Time Hr"));
        var (hot, warm, cold) = (row.Number("Start Time Hot Hr"), row.Number("Start Time Warm Hr"), row.Number("Start Time Cold Hr"));

        // Equal times, as the nuclear unit has, mean that every start is cold.
        (double Hours, double Cost)[] starts = hot >= cold ? [(0, CostWhen("Cold"))]
            : warm >= cold ? [(0, CostWhen("Hot")), (cold, CostWhen("Cold"))]
            : [(0, CostWhen("Hot")), (warm, CostWhen("Warm")), (cold, CostWhen("Cold"))];
        var soonest = Math.Max(0, minDown);
        return new Commitment
        {
            // The data has no initial state, so a unit begins online and free to stop.
            InitialHours = Math.Max(24, Math.Ceiling(minUp)),
            MinUpHours = minUp,

            // Nor has it the time that a start takes. A combustion turbine is given ten minutes, so that real time can start it.
            StartMinutes = Table.Key(row.Text("Category")) is "GASCT" or "OILCT" ? 10 : null,
            MinDownHours = minDown,
            StartupCost = starts.Last(start => start.Hours <= soonest).Cost,
            StartupTiers = [.. starts.Where(start => start.Hours > soonest)
                .Select(start => new StartupTier { OfflineHours = start.Hours, Cost = start.Cost })],
        };
    }

    private sealed record Reservoir(string Unit, string Id, bool IsHead, double MaxMwh, double InitialMwh);
}

/// <param name="Category">In capitals, without spaces: GASCC.</param>
internal sealed record RtsUnit(Resource Resource, string Category, string Area);
