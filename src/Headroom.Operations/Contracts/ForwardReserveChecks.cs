namespace Headroom.Operations;

/// <summary>What tenders, bids and contracts for forward reserve must respect beyond those for other services.</summary>
internal static class ForwardReserveChecks
{
    public static void Check(FieldChecks check, MarketRegister register, Tender tender)
    {
        Product(check, register, tender.Kind, tender.Product, tender.FirstDay);
        if (tender.Kind == ContractKind.ForwardReserve)
        {
            check.Require(
                tender.Closes <= register.Rulebooks[0].Day(tender.FirstDay.AddDays(-1)).Start,
                "firstDay",
                $"{tender.FirstDay:O} is traded on the day before it, so the tender must close before that day begins.");
            check.Require(tender.Needs.All(need => need.Mvar == 0), "needs", "reserve has no MVAr.");
        }
    }

    public static void Check(FieldChecks check, MarketRegister register, Contract contract, Registration unit)
    {
        Product(check, register, contract.Kind, contract.Product, contract.FirstDay);
        if (contract is { Kind: ContractKind.ForwardReserve, Product: { } product })
        {
            var certifiedMw = unit.CertifiedMw(product, register.Rulebooks[0].Day(contract.FirstDay).End);
            check.Require(contract.Mw >= 1, "mw", $"{contract.Mw} must be at least 1.");
            check.AtMost("mw", contract.Mw, $"what '{unit.Id}' is certified for in '{product}'", certifiedMw);
        }
    }

    private static void Product(FieldChecks check, MarketRegister register, ContractKind kind, string? product, DateOnly firstDay)
    {
        if (kind != ContractKind.ForwardReserve)
        {
            check.Require(product is null, "product", "is only for forward reserve.");
        }
        else if (product is null)
        {
            check.Refuse("product", "is required.");
        }
        else if (register.RulebookOn(firstDay).Contracts.ForwardProducts?.Contains(product) != true)
        {
            check.Refuse("product", $"the rulebook's contracts.forwardProducts does not list '{product}'.");
        }
    }
}
