using Headroom.Market;

namespace Headroom.Clearing;

public sealed record VoltageStudyOptions
{
    /// <summary>Adds the loss of each single branch and unit to the case's contingencies.</summary>
    public bool EveryOutage { get; init; }

    /// <summary>As in <see cref="PowerFlowOptions"/>.</summary>
    public bool DistributedSlack { get; init; }

    /// <summary>By how much more a voltage may stray, on either side, after an outage.</summary>
    public double EmergencyMarginPu { get; init; }

    /// <summary>Resource → the band within which it is held. The need is then what must be had beyond those bands.</summary>
    public IReadOnlyDictionary<string, ReactiveBand> Bands { get; init; } = new Dictionary<string, ReactiveBand>();
}

/// <summary>The voltage security of a valid case that has <see cref="MarketCase.Ac"/>. See docs/voltage.md.</summary>
public static class VoltageStudy
{
    private const double MostMarginPu = 0.5;

    /// <summary>Studies the network's own operating point.</summary>
    /// <exception cref="InputException">The case has no AC data, or an option is out of range.</exception>
    public static VoltageStudyResult Of(MarketCase market, VoltageStudyOptions? options = null, CancellationToken cancellation = default)
    {
        var network = AcPowerFlow.OwnNetwork(market);
        AcNetwork? Without(Contingency outage) => outage.DcLines?.Count > 0 ? null : network with
        {
            Generators = [.. network.Generators.Where(one => one.Resource is null || outage.Resources?.Contains(one.Resource) != true)],
        };
        return Study(market, network, Without, options ?? new(), cancellation);
    }

    /// <summary>Studies one period of a cleared dispatch. Generators make up losses and lost units in proportion to their output.</summary>
    /// <param name="period">Counted from 1.</param>
    /// <exception cref="InputException">As for <see cref="AcPowerFlow.Check"/>, or an option is out of range.</exception>
    public static VoltageStudyResult OfDispatch(
        MarketCase market, MarketResult result, int period, VoltageStudyOptions? options = null, CancellationToken cancellation = default)
    {
        AcPowerFlow.RequireDispatch(market, result, period);
        AcNetwork Without(Contingency? outage) => DispatchedNetwork.Network(market, result, period - 1, outage);
        var shared = (options ?? new()) with { DistributedSlack = true };
        return Study(market, Without(null), Without, shared, cancellation) with { Period = period };
    }

    /// <param name="withoutSupply">The network without an outage's resources and DC lines. Null where it cannot tell them.</param>
    private static VoltageStudyResult Study(
        MarketCase market, AcNetwork intact, Func<Contingency, AcNetwork?> withoutSupply, VoltageStudyOptions options,
        CancellationToken cancellation)
    {
        var check = new FieldChecks([], Periods: 1);
        check.Between("emergencyMarginPu", options.EmergencyMarginPu, 0, MostMarginPu);
        check.ThrowIfAny();

        var solver = new VoltageStates(intact, market.BaseMva, options, cancellation);
        var states = new List<VoltageState> { solver.Intact };
        var skipped = new List<string>();
        var outages = Outages(market, intact, options).ToList();
        foreach (var outage in outages)
        {
            var state = (outage.LosesSupply() ? withoutSupply(outage) : intact) is { } network ? solver.After(outage, network) : null;
            if (state is null)
            {
                skipped.Add(outage.Id);
            }
            else if (!IsSecure(state))
            {
                states.Add(state);
            }
        }

        return new VoltageStudyResult
        {
            Secure = solver.IsEnergised && states.TrueForAll(IsSecure),
            OutagesStudied = outages.Count - skipped.Count,
            Needs = [.. market.Regions.Prepend(new Region { Id = Region.System, Buses = market.Buses }).Select(one => Need(one, states))],
            States = states,
            Warnings = [.. solver.Warnings, .. Warnings(intact, states, skipped)],
        };
    }

    private static bool IsSecure(VoltageState state) => state is { Converged: true, Violations: [] };

    private static IEnumerable<Contingency> Outages(MarketCase market, AcNetwork intact, VoltageStudyOptions options)
    {
        var branches = intact.Branches.Where(_ => options.EveryOutage || market.Rules.EveryOutage)
            .Select(branch => new Contingency { Id = branch.Id, Branches = [branch.Id] });
        var units = intact.Generators.Select(generator => generator.Resource).OfType<string>().Distinct()
            .Where(_ => options.EveryOutage || market.Rules.EveryUnit == true)
            .Select(id => new Contingency { Id = Contingency.TripId(id), Resources = [id] });
        static string Lost(IEnumerable<string>? ids) => string.Join('\n', (ids ?? []).Order(StringComparer.Ordinal));
        return market.Contingencies.Concat(branches).Concat(units)
            .DistinctBy(outage => (Lost(outage.Branches), Lost(outage.Resources), Lost(outage.DcLines)));
    }

    private static ReactiveNeed Need(Region region, List<VoltageState> states)
    {
        var buses = region.Buses.ToHashSet();
        (double Mvar, string? Outage) Worst(int sign) => states.Select(state =>
            (Mvar: state.SupportMvar?.Where(at => buses.Contains(at.Key)).Sum(at => Math.Max(0, sign * at.Value)) ?? 0, state.Outage))
            .MaxBy(need => need.Mvar);
        var supply = Worst(1);
        var absorb = Worst(-1);
        return new ReactiveNeed(region.Id, Math.Round(supply.Mvar, 3) + 0.0, Math.Round(absorb.Mvar, 3) + 0.0)
        {
            SupplyOutage = supply.Outage,
            AbsorbOutage = absorb.Outage,
        };
    }

    private static IEnumerable<string> Warnings(AcNetwork intact, List<VoltageState> states, List<string> skipped)
    {
        if (intact.Buses.All(bus => bus is { MinVoltagePu: null, MaxVoltagePu: null }))
        {
            yield return "No bus has a voltage limit, so none can be broken.";
        }

        if (skipped.Count > 0)
        {
            yield return "These outages are not studied, since they split the grid, leave nothing to hold a voltage, or lose a DC line "
                + $"outside a dispatch: {AcSystem.Few(skipped)}.";
        }

        if (states.Where(state => state.SupportMvar is null).Select(state => state.Outage ?? "intact").ToList() is [_, ..] unsolved)
        {
            yield return $"No reactive support gives these states a solution, so the needs leave them out: {AcSystem.Few(unsolved)}.";
        }
    }
}
