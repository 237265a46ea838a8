using Headroom.Market;

namespace Headroom.Audit.Network;

/// <summary>Losses from resistance: an island loses what its published flows do, within 1%, and is priced at flows as near.</summary>
internal static class ResistiveLosses
{
    private const double MostError = 0.01;

    public static bool Apply(MarketCase marketCase) => marketCase.Losses?.FromResistance == true;

    /// <summary>
    /// Version 0.1 cleared on the case's own factors, and listed no losses by branch. Such a result is audited on those factors, and is
    /// right if its flows lose what it says.
    /// </summary>
    public static MarketCase AsCleared(MarketCase marketCase, MarketResult result, Findings findings)
    {
        var listsLosses = result.Periods.Any(period => period.Branches.Values.Any(flow => flow?.LossMw is not null));
        if (!Apply(marketCase) || listsLosses || marketCase is not { Balancing: null, Rules.Energy: EnergyMarket.Nodal })
        {
            return marketCase;
        }

        foreach (var (t, period) in result.Periods.Index())
        {
            var lostMw = marketCase.Branches.Sum(
                branch => LossMw(marketCase, branch, period.Branches.GetValueOrDefault(branch.Id)?.FlowMw ?? 0));
            ExpectNear(findings, "result", t, period.LossesMw, lostMw);
        }

        return marketCase with { Losses = marketCase.Losses! with { FromResistance = null } };
    }

    /// <param name="lostMw">By reference bus: what its island's injections leave over.</param>
    /// <param name="balancePrices">By reference bus.</param>
    /// <param name="flowPrices">By branch: what its loss row pays per MW of flow. This fills it in.</param>
    public static void Check(AuditContext audit, int t, double[] lostMw, double[] balancePrices, double[] flowPrices)
    {
        var topology = audit.TopologyAt(t);
        var trueMw = new double[lostMw.Length];
        var mispricing = new double[lostMw.Length];
        foreach (var (i, branch) in audit.Case.Branches.Index().Where(pair => !LineLoss.IsGivenFor(pair.Item)))
        {
            var published = audit.Result.Periods[t].Branches[branch.Id];
            var island = topology.ReferenceOf[topology.From[i]];
            trueMw[island] += LossMw(audit.Case, branch, published.FlowMw);
            audit.Findings.ExpectMw(branch.Id, t, "lossMw", published.LossMw ?? double.NaN, LossMw(audit.Case, branch, published.FlowMw));
            if (branch.Resistance != 0 && topology.InService[i])
            {
                // price = −balance price·2·resistance·f′ ÷ baseMva at some flow f′. This is balance price·(f − f′).
                flowPrices[i] = audit.Rows.ClaimPrice(new RowKey(ConstraintKind.Loss, branch.Id, t));
                var apart = (balancePrices[island] * published.FlowMw) + (flowPrices[i] * audit.Case.BaseMva / (2 * branch.Resistance));
                mispricing[island] += LossMw(audit.Case, branch, apart);
            }
        }

        foreach (var island in topology.ReferenceOf.Distinct())
        {
            var id = audit.Case.Buses[island];
            ExpectNear(audit.Findings, id, t, lostMw[island], trueMw[island]);

            // The tangent at f′ understates the losses at f by those of f − f′.
            var price = Math.Abs(balancePrices[island]) + Tolerance.Dollars(0);
            if (!(mispricing[island] <= price * price * Allowance(trueMw[island])))
            {
                audit.Findings.Add(FindingKind.Optimality, id, t, "its island's marginal losses are not those of the published flows.");
            }
        }
    }

    private static double LossMw(MarketCase marketCase, Branch branch, double flowMw) =>
        branch.Resistance * flowMw * flowMw / marketCase.BaseMva;

    private static double Allowance(double trueMw) => (MostError * Math.Max(0, trueMw)) + Tolerance.Mw;

    private static void ExpectNear(Findings findings, string subject, int t, double lostMw, double trueMw)
    {
        if (!(Math.Abs(lostMw - Math.Max(0, trueMw)) <= Allowance(trueMw)))
        {
            findings.Add(FindingKind.Quantity, subject, t, $"{lostMw:0.######} MW are lost, but the flows lose {trueMw:0.######} MW.");
        }
    }
}
