namespace Headroom.Market;

/// <summary>A resource's limits and its offers.</summary>
internal static class ResourceChecks
{
    public static void Check(FieldChecks check, Resource resource, HashSet<string> products)
    {
        check.Member("kind", resource.Kind);
        check.Id("coordinator", resource.Coordinator);
        Limits(check, resource);
        Energy(check, resource);
        foreach (var (product, offer) in resource.Reserves)
        {
            check.Known("reserves", product, products, "product");
            var at = check.At($"reserves.{product}");
            at.Mw("mw", offer.Mw);
            at.Price("price", offer.Price);
            at.Mw("selfProvidedMw", offer.SelfProvidedMw);
            at.Price("energyPrice", offer.EnergyPrice);
            foreach (var (index, step) in offer.Steps.Index())
            {
                ReserveStep(at.At($"steps[{index}]"), resource, step);
            }
        }

        if (resource.Commitment is { } commitment)
        {
            CommitmentChecks.Check(check.At("commitment"), resource.InitialMw, commitment);
        }

        if (resource.Reference is { } reference)
        {
            MitigationChecks.Reference(check.At("reference"), reference, resource.Kind, products);
        }

        StorageChecks.Check(check, resource);
        if (resource.HourlyBlock)
        {
            HourlyBlock(check, resource);
        }

        if (resource.Virtual)
        {
            Virtual(check, resource);
        }
    }

    /// <summary>Energy steps are in order of MW and of price.</summary>
    public static void Steps(FieldChecks check, IReadOnlyList<EnergyStep> steps, ResourceKind kind)
    {
        for (var i = 0; i < steps.Count; i++)
        {
            var (at, step) = (check.At($"energy[{i}]"), steps[i]);
            at.SignedMw("upToMw", step.UpToMw);
            at.Price("price", step.Price);
            at.Price("endPrice", step.EndPrice);
            if (i > 0)
            {
                at.Compare("upToMw", step.UpToMw, steps[i - 1].UpToMw, (end, start) =>
                    end < start ? $"falls below the {start} before it: steps are listed in order of MW" : null);
                PriceOrder(at, kind, "price", step.Price, steps[i - 1].EndPrice ?? steps[i - 1].Price);
            }

            PriceOrder(at, kind, "endPrice", step.EndPrice, step.Price);
        }
    }

    private static void ReserveStep(FieldChecks check, Resource resource, ReserveStep step)
    {
        const double MostShare = 100;
        check.Mw("mw", step.Mw);
        check.Price("price", step.Price);
        check.Between("outputShare", step.OutputShare, 0, MostShare);
        check.Require(
            step.OutputShare is null || (resource.Kind != ResourceKind.Storage && Least(resource.MinMw) >= 0),
            "outputShare",
            "must be left out for a resource whose output can be negative.");
    }

    private static void Limits(FieldChecks check, Resource resource)
    {
        var mayDraw = resource is { Kind: ResourceKind.Generator, ReservesUseRamp: false };
        var draws = mayDraw && Least(resource.MinMw) < 0;
        check.Between("minMw", resource.MinMw, mayDraw ? -CaseLimits.Mw : 0, CaseLimits.Mw);
        check.Between("maxMw", resource.MaxMw, draws ? -CaseLimits.Mw : 0, CaseLimits.Mw);
        if (draws || Least(resource.MaxMw) >= 0)
        {
            check.AtMost("minMw", resource.MinMw, "maxMw", resource.MaxMw);
        }

        check.Mw("rampMwPerMinute", resource.RampMwPerMinute);
        check.Mw("rampDownMwPerMinute", resource.RampDownMwPerMinute);
        check.Between("initialMw", resource.InitialMw, draws || resource.Kind == ResourceKind.Storage ? -CaseLimits.Mw : 0, CaseLimits.Mw);
        check.Mwh("maxEnergyMwh", resource.MaxEnergyMwh);
        check.Mw("selfScheduleMw", resource.SelfScheduleMw);
        check.Compare(
            "selfScheduleMw", resource.SelfScheduleMw, resource.MaxMw, (mw, max) => mw > 0 && mw > max ? $"is above maxMw, {max}" : null);
        check.Require(
            !resource.ReservesUseRamp || resource.Kind == ResourceKind.Generator, "reservesUseRamp", "applies only to a generator.");
    }

    private static void Energy(FieldChecks check, Resource resource)
    {
        var steps = resource.Energy;
        if (steps.Count == 0)
        {
            check.Compare("maxMw", resource.MaxMw, resource.SelfScheduleMw, (max, scheduled) =>
                max > scheduled ? "has no energy steps to price it: they must reach maxMw" : null);
            check.Compare("minMw", resource.MinMw, 0, (min, _) => min < 0 ? "has no energy steps to price it" : null);
            return;
        }

        Steps(check, steps, resource.Kind);
        check.Compare("energy[0].upToMw", steps[0].UpToMw, resource.MinMw, (end, min) =>
            end < Math.Min(0, min) ? $"is below {Math.Min(0, min)}, where the steps start" : null);
        check.Compare($"energy[{steps.Count - 1}].upToMw", steps[^1].UpToMw, resource.MaxMw, (end, max) =>
            end < max - FieldChecks.Rounding(max) ? $"is short of maxMw, {max}: the steps must reach the maximum"
            : end < 0 ? "is short of 0 MW, from which cost is counted"
            : null);
    }

    private static void PriceOrder(FieldChecks check, ResourceKind kind, string field, Series? price, Series before)
    {
        if (kind == ResourceKind.Demand)
        {
            check.NeverRises(field, price, before, "a demand's prices never rise");
        }
        else
        {
            check.NeverFalls(field, price, before, "an offer's prices never fall");
        }
    }

    private static void HourlyBlock(FieldChecks check, Resource block)
    {
        const string Absent = "must be left out: real time does not move an hourly block.";
        check.Require(block is { Virtual: false, Kind: not ResourceKind.Storage }, "hourlyBlock", "is for a real import or export.");
        check.Require(block.Reserves.Count == 0, "reserves", Absent);
        check.Require(block.Commitment is null, "commitment", Absent);
    }

    private static void Virtual(FieldChecks check, Resource bid)
    {
        const string Rule = "a virtual bid has only energy steps";
        const string Absent = $"must be left out: {Rule}.";
        check.Require(bid.Kind != ResourceKind.Storage, "kind", "a virtual bid is a generator or a demand.");
        check.Zero("minMw", bid.MinMw, Rule);
        check.Zero("selfScheduleMw", bid.SelfScheduleMw, Rule);
        check.Require(bid.Reserves.Count == 0, "reserves", Absent);
        check.Require(bid.MaxEnergyMwh is null, "maxEnergyMwh", Absent);
        check.Require(bid.Commitment is null, "commitment", Absent);
        check.Require(bid.RampMwPerMinute is null, "rampMwPerMinute", Absent);
        check.Require(bid.RampDownMwPerMinute is null, "rampDownMwPerMinute", Absent);
    }

    private static double Least(Series series)
    {
        var least = double.PositiveInfinity;
        foreach (var figure in series)
        {
            least = Math.Min(least, figure);
        }

        return least;
    }
}
