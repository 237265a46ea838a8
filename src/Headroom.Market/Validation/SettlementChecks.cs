namespace Headroom.Market;

/// <summary>What a case records for its bill has a figure for each period, and none that money cannot hold.</summary>
internal static class SettlementChecks
{
    public static void Check(FieldChecks check, CaseSettlement? settlement)
    {
        foreach (var (id, record) in settlement?.Commitments.AsEnumerable() ?? [])
        {
            var at = check.At($"settlement.commitments.{id}");
            at.OnePerPeriod("reasons", record.Reasons);
            at.OnePerPeriod("atRisk", record.AtRisk);
            if (record.Terms is { } terms)
            {
                Terms(at.At("terms"), terms);
            }
        }

        foreach (var export in settlement?.ExemptExports ?? [])
        {
            check.Mw($"settlement.exemptExports[{export.Id}].mw", export.Mw);
        }
    }

    /// <summary>Terms may be pieced together from several offers, so they need not make one that could be cleared.</summary>
    private static void Terms(FieldChecks check, Resource terms)
    {
        check.SignedMw("minMw", terms.MinMw);
        check.SignedMw("maxMw", terms.MaxMw);
        check.Mw("selfScheduleMw", terms.SelfScheduleMw);
        foreach (var (index, step) in terms.Energy.Index())
        {
            check.SignedMw($"energy[{index}].upToMw", step.UpToMw);
            check.Price($"energy[{index}].price", step.Price);
            check.Price($"energy[{index}].endPrice", step.EndPrice);
        }

        foreach (var (product, reserve) in terms.Reserves)
        {
            check.Price($"reserves.{product}.price", reserve.Price);
        }

        check.Cost("commitment.startupCost", terms.Commitment?.StartupCost);
        check.Price("commitment.noLoadCost", terms.Commitment?.NoLoadCost);
        foreach (var (index, tier) in (terms.Commitment?.StartupTiers ?? []).Index())
        {
            check.Cost($"commitment.startupTiers[{index}].cost", tier.Cost);
        }
    }
}
