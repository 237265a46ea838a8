namespace Headroom.Operations;

/// <summary>A unit's standing offer of reactive power beyond its compulsory band. One of 0 Mvar withdraws it.</summary>
/// <param name="Price">$ per Mvar and hour, for what is instructed and delivered.</param>
public sealed record ReactiveOffer(string Resource, string Coordinator, double SupplyMvar, double AbsorbMvar, double Price)
{
    /// <exception cref="InputException">With every problem found.</exception>
    public void Check(MarketRegister register, DateTimeOffset now)
    {
        var unit = register.Owned(Coordinator, Resource, register.DayOf(now));
        var rules = ReactiveTerms.RulesOn(register, register.DayOf(now));
        var check = new FieldChecks([], Periods: 1);
        check.Require(!unit.Virtual, "resourceId", $"'{Resource}' is virtual, and has no reactive power.");
        check.Mw("supplyMvar", SupplyMvar);
        check.Mw("absorbMvar", AbsorbMvar);
        check.Between("price", Price, 0, rules.MaxPrice);
        check.ThrowIfAny();
    }
}

/// <summary>What a unit owes in reactive power on a day, and what it offers beyond that.</summary>
public sealed record ReactiveTerms(string Resource, string Coordinator, ReactiveBand Band, ReactiveBand Offered, double Price)
{
    /// <summary>Those of every physical resource. None under a rulebook without voltage rules.</summary>
    public static IReadOnlyList<ReactiveTerms> On(
        MarketRegister register, DateOnly day, IEnumerable<ReactiveOffer> offers, IEnumerable<Contract> contracts)
    {
        var offered = offers.ToDictionary(offer => (offer.Resource, offer.Coordinator));
        var contracted = contracts.Where(one => one.Kind == ContractKind.VoltageSupport && one.FirstDay <= day && day <= one.LastDay)
            .ToLookup(contract => contract.Resource, contract => contract.Mvar);
        return register.RulebookOn(day).Voltage is not { } rules ? [] :
        [
            .. from unit in register.On(day).Resources
               where !unit.Virtual
               let own = unit.ReactiveBand ?? ReactiveBand.Of(unit.Kind == ResourceKind.Demand ? 0 : unit.CapacityMw, rules.PowerFactor)

               // A contract's Mvar are paid for by the month, and so not again by the hour.
               let band = own with { SupplyMvar = contracted[unit.Id].Append(own.SupplyMvar).Max() }
               let offer = offered.GetValueOrDefault((unit.Id, unit.Coordinator)) ?? new(unit.Id, unit.Coordinator, 0, 0, 0)
               select new ReactiveTerms(
                   unit.Id, unit.Coordinator, band, new(offer.SupplyMvar, offer.AbsorbMvar), Math.Min(offer.Price, rules.MaxPrice)),
        ];
    }

    internal static VoltageRules RulesOn(MarketRegister register, DateOnly day) => register.RulebookOn(day).Voltage
        ?? throw new RefusalException(Refusal.WrongState, $"The rulebook for {day:O} has no rules for voltage support.");
}
