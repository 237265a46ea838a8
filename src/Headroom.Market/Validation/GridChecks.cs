namespace Headroom.Market;

internal static class GridChecks
{
    public static void Check(FieldChecks check, MarketCase market, HashSet<string> buses)
    {
        if (market.ReferenceBus is { } reference)
        {
            check.Known("referenceBus", reference, buses, "bus");
        }

        var branches = check.Ids("branches", market.Branches.Select(branch => branch.Id));
        foreach (var branch in market.Branches)
        {
            Branch(check.At($"branches[{branch.Id}]"), branch, buses);
        }

        check.Ids("dcLines", market.DcLines.Select(line => line.Id));
        foreach (var line in market.DcLines)
        {
            DcLine(check.At($"dcLines[{line.Id}]"), line, buses);
        }

        check.Ids("interfaces", market.Interfaces.Select(limit => limit.Id));
        foreach (var limit in market.Interfaces)
        {
            Interface(check.At($"interfaces[{limit.Id}]"), limit, branches);
        }

        Contingencies(check, market, branches);
        ContingencyChecks.Check(check, market);
        if (market.Losses is { } losses)
        {
            Losses(check.At("losses"), market, losses, buses);
        }
    }

    private static void Ends(FieldChecks check, string from, string to, HashSet<string> buses)
    {
        check.Known("from", from, buses, "bus");
        check.Known("to", to, buses, "bus");
        check.Require(from != to, "to", $"'{to}' is also its from bus. A line joins two different buses.");
    }

    private static void Branch(FieldChecks check, Branch branch, HashSet<string> buses)
    {
        Ends(check, branch.From, branch.To, buses);
        check.Between("reactance", branch.Reactance, -1e9, 1e9);
        check.Require(!(Math.Abs(branch.Reactance) < 1e-9), "reactance", $"{branch.Reactance} must not be zero, or within 1e-9 of it.");
        check.Between("resistance", branch.Resistance, -1e9, 1e9);
        check.Mw("limitMw", branch.LimitMw);
        check.Mw("emergencyLimitMw", branch.EmergencyLimitMw);
        ReverseLimits(check, branch);
        LineLossChecks.Check(check, branch);
        check.Cost("overloadPrice", branch.OverloadPrice);
        check.OnePerPeriod("inService", branch.InService);
        check.Between("phaseShiftDegrees", branch.PhaseShiftDegrees, -360, 360);
        check.Between("minAngleDegrees", branch.MinAngleDegrees, -360, 360);
        check.Between("maxAngleDegrees", branch.MaxAngleDegrees, -360, 360);
        check.AtMost("minAngleDegrees", branch.MinAngleDegrees, "maxAngleDegrees", branch.MaxAngleDegrees);
        if (branch.Intertie?.ExternalBuses is { } external)
        {
            check.AllKnown("intertie.externalBuses", external, buses, "bus");
            check.Require(
                external.Contains(branch.From) != external.Contains(branch.To),
                "intertie.externalBuses",
                $"must hold exactly one of the branch's ends, '{branch.From}' or '{branch.To}'.");
        }
    }

    private static void ReverseLimits(FieldChecks check, Branch branch)
    {
        const string NeedsForward = "needs a limit in the other direction too";
        check.Mw("reverseLimitMw", branch.ReverseLimitMw);
        check.Mw("reverseEmergencyLimitMw", branch.ReverseEmergencyLimitMw);
        check.Require(branch is not { ReverseLimitMw: not null, LimitMw: null }, "reverseLimitMw", $"{NeedsForward}: give limitMw.");
        check.Require(
            branch is not { ReverseEmergencyLimitMw: not null, EmergencyLimitMw: null, LimitMw: null },
            "reverseEmergencyLimitMw",
            $"{NeedsForward}: give emergencyLimitMw or limitMw.");
        check.Require(
            branch is not { ReverseLimitMw: not null, Intertie: not null },
            "reverseLimitMw",
            "is not for an intertie. Give its import limit as limitMw, and limit its exports with an interface.");
    }

    private static void DcLine(FieldChecks check, DcLine line, HashSet<string> buses)
    {
        Ends(check, line.From, line.To, buses);
        check.Between("maxMw", line.MaxMw, line.MinMw is null ? 0 : -CaseLimits.Mw, CaseLimits.Mw);
        check.SignedMw("minMw", line.MinMw);
        check.AtMost("minMw", line.MinMw, "maxMw", line.MaxMw);
        LineLossChecks.Check(check, line);
        check.Price("price", line.Price);
        check.Price("reversePrice", line.ReversePrice);
        check.Compare("reversePrice", line.ReversePrice, line.Price, (back, there) =>
            back + there < 0 ? $"and the price of {there} add up to less than 0, which would pay for sending power both ways" : null);
    }

    private static void Interface(FieldChecks check, BranchInterface limit, HashSet<string> branches)
    {
        check.AllKnown("branches", limit.Branches.Keys, branches, "branch");
        foreach (var (branch, weight) in limit.Branches)
        {
            check.Between($"branches.{branch}", weight, -1000, 1000);
        }

        check.SignedMw("minMw", limit.MinMw);
        check.SignedMw("maxMw", limit.MaxMw);
        check.AtMost("minMw", limit.MinMw, "maxMw", limit.MaxMw);
        check.SignedMw("emergencyMinMw", limit.EmergencyMinMw);
        check.SignedMw("emergencyMaxMw", limit.EmergencyMaxMw);
        if ((limit.EmergencyMinMw ?? limit.EmergencyMaxMw) is not null)
        {
            check.AtMost("emergencyMinMw", limit.EmergencyMinMw ?? limit.MinMw, "emergencyMaxMw", limit.EmergencyMaxMw ?? limit.MaxMw);
        }
    }

    private static void Contingencies(FieldChecks check, MarketCase market, HashSet<string> branches)
    {
        check.Ids("contingencies", market.Contingencies.Select(contingency => contingency.Id));
        var prefix = Contingency.OutageId("");
        foreach (var contingency in market.Contingencies)
        {
            var at = check.At($"contingencies[{contingency.Id}]");
            if (contingency.Branches.Count > 0 || !contingency.LosesSupply())
            {
                at.AllKnown("branches", contingency.Branches, branches, "branch");
            }

            if (contingency.Id.StartsWith(prefix, StringComparison.Ordinal)
                && branches.TryGetValue(contingency.Id[prefix.Length..], out var own))
            {
                at.Require(contingency.Branches.SequenceEqual([own]), "id", $"'{contingency.Id}' is kept for the outage of '{own}' alone.");
            }
        }
    }

    private static void Losses(FieldChecks check, MarketCase market, Losses losses, HashSet<string> buses)
    {
        var references = Islands.ReferenceOf(market, _ => true).Values.ToHashSet();
        foreach (var (bus, factor) in losses.Factors)
        {
            check.Known("factors", bus, buses, "bus");
            check.Between($"factors.{bus}", factor, -10, 0.999);
            if (references.Contains(bus))
            {
                check.Zero($"factors.{bus}", factor, "losses are measured from this bus, the reference of its island");
            }
        }

        foreach (var (bus, offset) in losses.OffsetsMw)
        {
            check.Known("offsetsMw", bus, buses, "bus");
            check.SignedMw($"offsetsMw.{bus}", offset);
        }
    }
}
