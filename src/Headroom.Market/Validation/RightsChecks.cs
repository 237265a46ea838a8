namespace Headroom.Market;

/// <summary>What a rights auction's case, and a rulebook's rules for rights, must meet.</summary>
internal static class RightsChecks
{
    /// <summary>Far above any real bid, and low enough to leave the solver its precision.</summary>
    private const double MostMw = 1e6, MostPrice = 1e6;

    private const int MostStretches = 1_000;

    /// <exception cref="InputException">With every problem found, up to 100.</exception>
    public static void Check(RightsCase auction)
    {
        var network = auction.Network;
        CaseValidation.Check(network);
        var check = new FieldChecks([], auction.Stretches);
        var isReduced = network.Periods == 1 && network.Branches.All(branch => branch.Intertie is null)
            && !network.Contingencies.Any(SupplyContingencies.LosesSupply);
        check.Require(isReduced, "network", "must have one period, no intertie and no contingency that loses supply.");
        check.Between("stretches", auction.Stretches, 1, MostStretches);
        check.Between("minShiftFactor", auction.MinShiftFactor, 0, 1);
        check.ThrowIfAny();

        var paths = new RightPaths(network);
        check.Ids("held", auction.Held.Select(right => right.Id));
        foreach (var right in auction.Held)
        {
            Held(check.At($"held[{right.Id}]"), right, paths);
        }

        check.Ids("bids", auction.Bids.Select(bid => bid.Id));
        foreach (var bid in auction.Bids)
        {
            Bid(check.At($"bids[{bid.Id}]"), bid, paths);
        }

        check.ThrowIfAny();
        foreach (var (bid, field, fault) in FaultySales(auction.Bids, auction.Held))
        {
            check.Refuse($"bids[{bid.Id}].{field}", fault);
        }

        check.ThrowIfAny();
    }

    private static void Bid(FieldChecks check, RightBid bid, RightPaths paths)
    {
        check.Id("coordinator", bid.Coordinator);
        Path(check, bid.Source, bid.Sink, paths);
        check.Between("mw", bid.Mw, 0, MostMw);
        check.Between("price", bid.Price, -MostPrice, MostPrice);
    }

    /// <summary>The offers to sell what the bidder does not hold throughout the term, its earlier offers counted.</summary>
    public static IEnumerable<(RightBid Bid, string Field, string Fault)> FaultySales(
        IEnumerable<RightBid> bids, IEnumerable<HeldRight> held)
    {
        var byId = held.ToDictionary(right => right.Id);
        var offeredMw = new Dictionary<string, double>();
        foreach (var sale in bids.Where(bid => bid.Sells is not null))
        {
            if (!byId.TryGetValue(sale.Sells!, out var right) || right.Coordinator != sale.Coordinator)
            {
                yield return (sale, "sells", $"'{sale.Coordinator}' holds no right '{sale.Sells}' in this auction's term and hours.");
                continue;
            }

            var totalMw = offeredMw.GetValueOrDefault(right.Id) + sale.Mw;
            var heldMw = right.Mw.Figures().Min();
            if (right.Source != sale.Source || right.Sink != sale.Sink)
            {
                yield return (sale, "sells", $"'{right.Id}' runs from '{right.Source}' to '{right.Sink}', and so must its sale.");
            }
            else if (totalMw > heldMw + FieldChecks.Rounding(heldMw))
            {
                yield return (sale, "mw", $"{totalMw} MW of '{right.Id}' are offered, but only {heldMw} are held throughout the term.");
            }
            else
            {
                offeredMw[right.Id] = totalMw;
            }
        }
    }

    public static void Rules(FieldChecks check, RightsRules? rules)
    {
        if (rules is null)
        {
            return;
        }

        check.Between("peakStartHour", rules.PeakStartHour, 0, 23);
        check.Between("peakEndHour", rules.PeakEndHour, rules.PeakStartHour + 1, 24);
        check.Between("peakDaysPerWeek", rules.PeakDaysPerWeek, 1, 7);
        check.Between("maxBids", rules.MaxBids, 1, CaseLimits.ListLength);
        check.Between("maxBidMw", rules.MaxBidMw, 0, MostMw);
        check.Between("minBidMw", rules.MinBidMw, 0, rules.MaxBidMw);
        check.Between("maxBidPrice", rules.MaxBidPrice, 0, MostPrice);
        check.Between("minShiftFactor", rules.MinShiftFactor, 0, 1);
        check.Between("solveSeconds", rules.SolveSeconds, 0.001, 86_400);
    }

    private static void Held(FieldChecks check, HeldRight right, RightPaths paths)
    {
        check.Id("coordinator", right.Coordinator);
        Path(check, right.Source, right.Sink, paths);
        check.Between("mw", right.Mw, 0, MostMw);
    }

    public static void Path(FieldChecks check, string source, string sink, RightPaths paths)
    {
        check.Require(paths.Has(source), "source", $"unknown bus or node '{source}'.");
        check.Require(paths.Has(sink), "sink", $"unknown bus or node '{sink}'.");
        check.Require(source != sink, "sink", $"'{sink}' is also the source. A right runs between two places.");
    }
}
