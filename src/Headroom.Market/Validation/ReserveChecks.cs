namespace Headroom.Market;

/// <summary>Products, regions, requirements and zone events.</summary>
internal static class ReserveChecks
{
    public static void Check(FieldChecks check, MarketCase market, HashSet<string> buses, HashSet<string> products)
    {
        foreach (var product in market.Products)
        {
            var at = check.At($"products[{product.Id}]");
            at.Between("responseMinutes", product.ResponseMinutes, 0.001, 1e6);
            at.Member("direction", product.Direction);
            at.Between("callProbability", product.CallProbability, 0, 1);
            at.Require(
                product.Online || product is { SharesHeadroom: true, LimitedByRamp: true },
                "online",
                "false needs sharesHeadroom and limitedByRamp: an offline unit has only what it can start and ramp to.");
        }

        var regions = check.Ids("regions", market.Regions.Select(region => region.Id));
        check.Require(regions.Add(Region.System), "regions[system].id", "'system' always exists and holds every bus. Choose another id.");
        foreach (var region in market.Regions)
        {
            var at = check.At($"regions[{region.Id}]");
            at.AllKnown("buses", region.Buses, buses, "bus");
            at.Mw("importLimitMw", region.ImportLimitMw);
        }

        // A result lists both under "requirements", so they share their ids.
        var taken = check.Ids("requirements", market.Requirements.Select(requirement => requirement.Id));
        check.Ids("zoneEvents", market.ZoneEvents.Select(zoneEvent => zoneEvent.Id), taken);

        var down = market.Products.Where(product => product.Direction == ReserveDirection.Down).Select(product => product.Id).ToHashSet();
        foreach (var requirement in market.Requirements)
        {
            var at = check.At($"requirements[{requirement.Id}]");
            at.Known("region", requirement.Region, regions, "region");
            Requirement(at, requirement, products, down);
            if (requirement.LargestRisk is { } risk)
            {
                at.Require(!down.Contains(requirement.Product), "largestRisk", "needs an upward product.");
                LargestRisk(at.At("largestRisk"), risk, market);
            }
        }

        var unlimited = market.Regions.Where(region => region.ImportLimitMw is null).Select(region => region.Id).ToHashSet();
        foreach (var zoneEvent in market.ZoneEvents)
        {
            var at = check.At($"zoneEvents[{zoneEvent.Id}]");
            at.Known("zone", zoneEvent.Zone, regions, "region");
            at.Known("product", zoneEvent.Product, products, "product");
            at.Require(
                !down.Contains(zoneEvent.Product), "product", $"'{zoneEvent.Product}' is downward. An event needs an upward product.");
            at.Cost("shortagePrice", zoneEvent.ShortagePrice);
            at.AllKnown("needsMw", zoneEvent.NeedsMw.Keys, regions, "region");
            foreach (var (region, need) in zoneEvent.NeedsMw)
            {
                at.Mw($"needsMw.{region}", need);
                at.Require(
                    !unlimited.Contains(region), $"needsMw.{region}", $"region '{region}' needs an importLimitMw to be in a zone event.");
            }

            CorrectiveActions(at, zoneEvent);
        }
    }

    private static void CorrectiveActions(FieldChecks check, ZoneEvent zoneEvent)
    {
        var actions = zoneEvent.CorrectiveActions ?? [];
        check.Ids("correctiveActions", actions.Select(action => action.Id));
        foreach (var action in actions)
        {
            var at = check.At($"correctiveActions[{action.Id}]");
            at.Member("kind", action.Kind);
            at.Mw("mw", action.Mw);
            if (action.Regions is { } regions)
            {
                at.AllKnown("regions", regions, zoneEvent.NeedsMw.Keys.ToHashSet(), "region of this event");
            }

            at.Require(
                action.Kind == CorrectiveActionKind.LoadShedding || !(action.Regions ?? [zoneEvent.Zone]).Contains(Region.System),
                "regions",
                "only load shedding lowers the need of 'system': the others move power within it.");
        }
    }

    private static void LargestRisk(FieldChecks check, LargestRisk risk, MarketCase market)
    {
        const double MostFactor = 10;
        var suppliers = market.Resources.Where(resource => resource.Kind != ResourceKind.Demand).Select(each => each.Id).ToHashSet();
        check.Between("factor", risk.Factor, 0, MostFactor);
        check.SignedMw("offsetMw", risk.OffsetMw);
        if (risk.Resources is { Count: > 0 } alone)
        {
            check.AllKnown("resources", alone, suppliers, "generator or storage resource");
        }

        foreach (var (name, members) in risk.Groups)
        {
            check.Id("groups", name);
            check.Require(!suppliers.Contains(name), "groups", $"'{name}' is a resource's id. Give the group another name.");
            check.AllKnown($"groups.{name}", members, suppliers, "generator or storage resource");
        }
    }

    private static void Requirement(FieldChecks check, Requirement requirement, HashSet<string> products, HashSet<string> down)
    {
        check.Known("product", requirement.Product, products, "product");
        check.Require(requirement is not { MinMw: null, MaxMw: null, LargestRisk: null }, "", "needs minMw, maxMw or both.");
        check.Mw("minMw", requirement.MinMw);
        check.Mw("maxMw", requirement.MaxMw);
        check.AtMost("minMw", requirement.MinMw, "maxMw", requirement.MaxMw);
        if (requirement.Counts is { } counts)
        {
            check.AllKnown("counts", counts, products, "product");
            foreach (var other in counts.Where(id => products.Contains(id) && down.Contains(id) != down.Contains(requirement.Product)))
            {
                check.Refuse("counts", $"'{other}' and '{requirement.Product}' have opposite directions.");
            }
        }

        var steps = requirement.Shortage;
        check.Require(steps.Count > 0, "shortage", "needs at least one step. Leave it out for the default price.");
        for (var i = 0; i < steps.Count; i++)
        {
            var at = check.At($"shortage[{i}]");
            var last = i == steps.Count - 1;
            at.Require(last || steps[i].UpToMw is not null, "upToMw", "is missing. Only the last step is open-ended.");
            at.Require(!last || steps[i].UpToMw is null, "upToMw", $"{steps[i].UpToMw} must be left out: the last step is open-ended.");
            at.Mw("upToMw", steps[i].UpToMw);
            at.Cost("price", steps[i].Price);
            if (i > 0)
            {
                at.NeverFalls("upToMw", steps[i].UpToMw, steps[i - 1].UpToMw, "steps are listed in order of MW");
                at.NeverFalls("price", steps[i].Price, steps[i - 1].Price, "a deeper shortage never costs less");
            }
        }
    }
}
