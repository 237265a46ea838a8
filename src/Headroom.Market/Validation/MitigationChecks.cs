namespace Headroom.Market;

/// <summary>References, and the thresholds by which offers are tested against them.</summary>
internal static class MitigationChecks
{
    private const double MostShare = 100;

    public static void Check(FieldChecks check, MarketCase market)
    {
        if (market.Rules.Mitigation is not { } rules)
        {
            return;
        }

        Thresholds(check, rules);
        var regions = market.Regions.Select(region => region.Id).ToHashSet();
        foreach (var region in rules.Regions.Keys)
        {
            check.Require(
                regions.Contains(region),
                "rules.mitigation.regions",
                region == Region.System ? "the system's thresholds are rules.mitigation.thresholds." : $"unknown region '{region}'.");
        }
    }

    /// <summary>For a rulebook too, which is written before its market's regions are.</summary>
    public static void Thresholds(FieldChecks check, MitigationRules? rules)
    {
        if (rules is null)
        {
            return;
        }

        var regional = rules.Regions.Select(each => ($"regions.{each.Key}", each.Value));
        foreach (var (field, own) in regional.Prepend(("thresholds", rules.Thresholds)))
        {
            var at = check.At($"rules.mitigation.{field}");
            at.Between("priceShare", own.PriceShare, 0, MostShare);
            at.Cost("minPrice", own.MinPrice);
            at.Cost("maxPrice", own.MaxPrice);
            at.AtMost("minPrice", own.MinPrice, "maxPrice", own.MaxPrice);
            at.Between("costShare", own.CostShare, 0, MostShare);
            at.Between("makeWholeShare", own.MakeWholeShare, 0, MostShare);
            at.Between("limitFactor", own.LimitFactor, 1, CaseLimits.Mw);
            at.Duration("hours", own.Hours);
        }
    }

    public static void Reference(FieldChecks check, ReferenceOffer reference, ResourceKind kind, IReadOnlySet<string> products)
    {
        check.Mw("minMw", reference.MinMw);
        check.Mw("maxMw", reference.MaxMw);
        check.AtMost("minMw", reference.MinMw, "maxMw", reference.MaxMw);
        check.Mw("rampMwPerMinute", reference.RampMwPerMinute);
        ResourceChecks.Steps(check, reference.Energy, kind);
        foreach (var (product, reserve) in reference.Reserves)
        {
            check.Known("reserves", product, products, "product");
            check.Mw($"reserves.{product}.mw", reserve.Mw);
            check.Price($"reserves.{product}.price", reserve.Price);
            check.Price($"reserves.{product}.energyPrice", reserve.EnergyPrice);
        }

        if (reference.Commitment is { } unit)
        {
            CommitmentChecks.Check(check.At("commitment"), initialMw: null, unit.Offered());
            check.Require(
                unit.StartupTiers.Count == 0 || unit.StartupCost is not null,
                "commitment.startupCost",
                "is missing. Tiers need the cost of the warmest start.");
        }
    }
}
