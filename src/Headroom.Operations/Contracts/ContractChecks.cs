namespace Headroom.Operations;

/// <summary>What tenders, bids, contracts and test records must respect. Each check throws with every problem that it finds.</summary>
public static class ContractChecks
{
    private const int LongestYears = 50;

    public static bool IsIn(MarketRegister register, string resource, string region) =>
        region == Region.System || register.Regions.Any(listed =>
            listed.Value.Id == region && register.Resources.Any(one =>
                one.Id == resource && new Locations(register.LatestNetwork().Nodes).BusesOf(one.Bus).All(listed.Value.Buses.Contains)));

    /// <summary>Another contract that already buys the same service from the same unit on some of the same days.</summary>
    public static Contract? Clash(Contract contract, IEnumerable<Contract> others) => others.FirstOrDefault(other =>
        other.Id != contract.Id && (other.Resource, other.Kind) == (contract.Resource, contract.Kind)
        && other.FirstDay <= other.LastDay && other.FirstDay <= contract.LastDay && contract.FirstDay <= other.LastDay);

    public static void Check(MarketRegister register, string id, Tender tender, DateTimeOffset now)
    {
        var check = new FieldChecks([], Periods: 1);
        Term(check, id, tender.FirstDay, tender.LastDay);
        check.Instant("closes", tender.Closes);
        check.ThrowIfAny();
        check.Require(tender.Kind != ContractKind.MustRun, "kind", "a must-run contract is agreed with one owner, not tendered.");
        check.Require(tender.Closes > now, "closes", $"{tender.Closes:u} has passed, so no bid could be sent.");
        check.Require(tender.Closes <= register.Rulebooks[0]
            .Day(tender.FirstDay).Start, "firstDay", $"{tender.FirstDay:O} starts before the tender closes.");
        check.Require(tender.Needs.Count > 0, "needs", "must list at least one.");
        ForwardReserveChecks.Check(check, register, tender);
        foreach (var (index, need) in tender.Needs.Index())
        {
            var at = check.At($"needs[{index}]");
            at.Known("region", need.Region, register.RegionIds().ToHashSet(), "region");
            at.Between("units", need.Units, 0, 10_000);
            at.Mw("mw", need.Mw);
            at.Mw("mvar", need.Mvar);
            at.Require(need is not { Units: 0, Mw: 0, Mvar: 0 }, "", "must ask for some units, MW or MVAr.");
        }

        check.ThrowIfAny();
    }

    public static void Check(MarketRegister register, TenderRecord tender, TenderBid bid, IEnumerable<Contract> contracts)
    {
        var check = new FieldChecks([], Periods: 1).At("bid");
        Supply(check, "resourceId", register, tender.ContractFor(bid), contracts);
        check.Require(
            tender.Tender.Needs.Any(need => IsIn(register.On(tender.Tender.FirstDay), bid.Resource, need.Region)), "resourceId",
            $"'{bid.Resource}' is in none of the tender's regions.");
        check.ThrowIfAny();
    }

    public static void Check(MarketRegister register, Contract contract, IEnumerable<Contract> contracts, DateOnly today)
    {
        var check = new FieldChecks([], Periods: 1);
        var mustRun = contract.Kind == ContractKind.MustRun;
        Term(check, contract.Id, contract.FirstDay, contract.LastDay);
        check.Require(contract.FirstDay >= today.AddYears(-1), "firstDay", $"{contract.FirstDay:O} is more than a year ago.");
        Supply(check, "resource", register, contract, contracts);
        check.Price("energyPrice", contract.EnergyPrice);
        check.Require(
            mustRun == contract.EnergyPrice is not null, "energyPrice", mustRun ? "is required." : "is only for a must-run contract.");
        check.ThrowIfAny();
    }

    public static void Check(MarketRegister register, string id, ContractTest test, DateOnly today)
    {
        var check = new FieldChecks([], Periods: 1);
        check.NewId("id", id);
        check.Known("resource", test.Resource, register.Resources.Select(resource => resource.Id).ToHashSet(), "resource");
        check.Date("day", test.Day);
        check.Require(test.Day <= today, "day", $"{test.Day:O} is still to come.");
        check.ThrowIfAny();
    }

    private static void Term(FieldChecks check, string id, DateOnly first, DateOnly last)
    {
        check.NewId("id", id);
        check.Require(!id.Contains(TenderRecord.Separator, StringComparison.Ordinal), "id", $"must not hold '{TenderRecord.Separator}'.");
        check.Date("firstDay", first);
        check.Require(last >= first
            && last.Year - first.Year <= LongestYears, "lastDay", $"{last:O} must be from the first day to {LongestYears} years later.");
    }

    private static void Supply(FieldChecks check, string field, MarketRegister register, Contract contract, IEnumerable<Contract> contracts)
    {
        check.Mw("mw", contract.Mw);
        check.Mw("mvar", contract.Mvar);
        check.Require(
            contract.MonthlyPrice is >= 0 and <= (decimal)CaseLimits.Price
                && decimal.Round(contract.MonthlyPrice, 2) == contract.MonthlyPrice,
            "monthlyPrice",
            $"{contract.MonthlyPrice} must be whole cents, from 0 to {CaseLimits.Price}.");
        if (register.On(contract.FirstDay)
            .Resources.FirstOrDefault(one => one.Id == contract.Resource && one.Coordinator == contract.Coordinator)
            is not { } unit)
        {
            check.Refuse(field, $"no resource '{contract.Resource}' is registered to '{contract.Coordinator}'.");
            return;
        }

        check.Require(!unit.Virtual, field, $"'{unit.Id}' is a virtual bid, with no plant behind it.");
        check.Require(
            unit.Kind != ResourceKind.Demand || contract.Kind is ContractKind.VoltageSupport or ContractKind.ForwardReserve, field,
            $"'{unit.Id}' is a demand, and cannot generate.");
        check.AtMost("mw", contract.Mw, "the registered capacity", unit.CapacityMw);
        ForwardReserveChecks.Check(check, register, contract, unit);
        if (Clash(contract, contracts) is { } other)
        {
            check.Refuse(
                field, $"'{unit.Id}' already gives this service under '{other.Id}', from {other.FirstDay:O} to {other.LastDay:O}.");
        }
    }
}
