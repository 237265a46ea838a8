namespace Headroom.Market;

/// <summary>Every rule that a case must meet before it is cleared. The engine trusts a case that passes.</summary>
public static class CaseValidation
{
    /// <exception cref="InputException">With every problem found, up to 100.</exception>
    public static void Check(MarketCase market)
    {
        if (Problems(market) is { Count: > 0 } problems)
        {
            throw new InputException(problems);
        }
    }

    public static IReadOnlyList<InputProblem> Problems(MarketCase market)
    {
        var check = new FieldChecks([], market.Periods);
        Size(check, market);
        if (check.Problems.Count > 0)
        {
            return check.Problems;
        }

        Settings(check, market);
        var buses = check.Ids("buses", market.Buses);
        var products = check.Ids("products", market.Products.Select(product => product.Id));
        GridChecks.Check(check, market, buses);
        AcChecks.Check(check.At("ac"), market, buses);
        ReserveChecks.Check(check, market, buses, products);
        var locations = NodeChecks.Check(check, market, buses);

        check.Ids("loads", market.Loads.Select(load => load.Id));
        foreach (var load in market.Loads)
        {
            var at = check.At($"loads[{load.Id}]");
            at.Known("bus", load.Bus, locations, "bus");
            at.Id("coordinator", load.Coordinator);
            at.SignedMw("mw", load.Mw);
            at.SignedMw("forecastMw", load.ForecastMw);
        }

        check.Ids("resources", market.Resources.Select(resource => resource.Id));
        foreach (var resource in market.Resources)
        {
            var at = check.At($"resources[{resource.Id}]");
            at.Known("bus", resource.Bus, locations, "bus");
            ResourceChecks.Check(at, resource, products);
        }

        LoadTotalChecks.Check(check, market);
        ConstraintChecks.Check(check, market);
        MitigationChecks.Check(check, market);
        DesignChecks.Check(check, market);
        BalancingChecks.Check(check, market);
        SettlementChecks.Check(check, market.Settlement);
        return check.Problems;
    }

    /// <summary>
    /// What is wrong with one resource and its offer, its bus aside. Fields are named from the resource: <c>energy[1].price</c>.
    /// </summary>
    public static IReadOnlyList<InputProblem> Problems(Resource resource, int periods, IEnumerable<Product> products)
    {
        var check = new FieldChecks([], periods);
        check.Id("id", resource.Id);
        ResourceChecks.Check(check, resource, products.Select(product => product.Id).ToHashSet());
        return check.Problems;
    }

    private static void Size(FieldChecks check, MarketCase market)
    {
        check.Require(
            market.Format == MarketCase.FormatName, "format",
            $"'{market.Format}' is not known. This version reads '{MarketCase.FormatName}'.");
        check.Between("periods", market.Periods, 1, CaseLimits.Periods);
        check.Require(market.Buses.Count > 0, "buses", "must name at least one bus.");

        (string Field, int Count, int Limit)[] lists =
        [
            ("buses", market.Buses.Count, CaseLimits.Buses),
            ("products", market.Products.Count, CaseLimits.Products),
            ("branches", market.Branches.Count, CaseLimits.ListLength),
            ("dcLines", market.DcLines.Count, CaseLimits.ListLength),
            ("interfaces", market.Interfaces.Count, CaseLimits.ListLength),
            ("contingencies", market.Contingencies.Count, CaseLimits.ListLength),
            ("nodes", market.Nodes.Count, CaseLimits.ListLength),
            ("loads", market.Loads.Count, CaseLimits.ListLength),
            ("resources", market.Resources.Count, CaseLimits.ListLength),
            ("regions", market.Regions.Count, CaseLimits.ListLength),
            ("requirements", market.Requirements.Count, CaseLimits.ListLength),
            ("zoneEvents", market.ZoneEvents.Count, CaseLimits.ListLength),
        ];
        var items = market.Resources.Sum(resource => resource.Energy.Count + resource.Reserves.Sum(offer => 1L + offer.Value.Steps.Count))
            + market.Nodes.Sum(node => (long)node.Weights.Count)
            + market.Constraints.Sum(constraint => 1L + constraint.Terms.Count) + market.Variables.Count;
        foreach (var (field, count, limit) in lists)
        {
            check.Require(count <= limit, field, $"has {count} entries; the limit is {limit}.");
            items += count;
        }

        check.Require(
            check.Problems.Count > 0 || items * market.Periods <= CaseLimits.Cells,
            "periods",
            $"{market.Periods} periods × {items} buses, branches, resources, steps and other entries "
            + $"is past the limit of {CaseLimits.Cells}.");
    }

    private static void Settings(FieldChecks check, MarketCase market)
    {
        check.Between("periodMinutes", market.PeriodMinutes, 0.01, 366 * 24 * 60);
        check.Between("baseMva", market.BaseMva, 0.001, CaseLimits.Mw);

        var rules = check.At("rules");
        rules.Member("design", market.Rules.Design);
        rules.Member("pricing", market.Rules.Pricing);
        rules.Member("energy", market.Rules.Energy);
        rules.Between("callProbability", market.Rules.CallProbability, 0, 1);
        rules.Duration("laterStartMinutes", market.Rules.LaterStartMinutes);
        rules.Cost("reservePriceCap", market.Rules.ReservePriceCap);
        if (market.Rules.Design == AuctionDesign.CoOptimised)
        {
            const string Rule = "needs a design that buys reserves after energy, not 'co-optimised'.";
            rules.Require(market.Rules.Energy == EnergyMarket.Nodal, "energy", $"any market but 'nodal' {Rule}");
            rules.Require(market.Rules.ReservePriceCap is null, "reservePriceCap", $"a cap {Rule}");
        }

        var penalties = check.At("penalties");
        penalties.Cost("unservedEnergy", market.Penalties.UnservedEnergy);
        penalties.Cost("surplusEnergy", market.Penalties.SurplusEnergy);
        penalties.Cost("overload", market.Penalties.Overload);
        penalties.Cost("resourceLimit", market.Penalties.ResourceLimit);
    }
}
