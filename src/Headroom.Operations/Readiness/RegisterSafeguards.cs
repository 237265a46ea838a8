namespace Headroom.Operations;

/// <summary>Why a safeguard that rests on the register or the rulebook is off. Each gives null while it is on.</summary>
internal static class RegisterSafeguards
{
    public static string? CostBounds(ReadinessFacts market) => Safeguards.Lacking(
        from resource in market.Register.Resources
        where resource is { Kind: ResourceKind.Generator, Virtual: false } and ({ MaxStartupCost: null } or { MaxNoLoadCost: null })
        select resource.Id,
        "bound on start-up or no-load cost",
        "Register maxStartupCost and maxNoLoadCost: the rulebook's bounds are far looser.");

    public static string? LoadSizes(ReadinessFacts market) => Safeguards.Lacking(
        market.Register.Coordinators.SelectMany(one => one.Loads).Where(load => load.MaxMw is null).Select(load => load.Id),
        "size",
        $"Register maxMw: until then each may schedule {market.Rulebook.Offers.MaxLoadMw} MW.");

    public static string? Contingencies(ReadinessFacts market) => market.Register.NetworkAt(market.Rulebook.Day(market.Day).Start) switch
    {
        null => "The market has no network yet.",
        { Value: { Branches.Count: > 0, Contingencies.Count: 0 } } =>
            "The network lists no contingency, so one outage can overload a line. Put a network with contingencies.",
        _ => null,
    };

    public static string? NoPay(ReadinessFacts market) => market.Rulebook.Settlement.NoPay
        ? null
        : "Reserve that is not held or delivered is still paid. Set the rulebook's settlement.noPay.";

    public static string? FinalMeters(ReadinessFacts market) => market.Rulebook.Settlement.FinalMeterDays is null
        ? "A producer that sends no reading is paid on an estimate for ever. Set the rulebook's settlement.finalMeterDays."
        : null;
}
