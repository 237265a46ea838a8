using Headroom.Market;

namespace Headroom.Audit.Reserves;

/// <summary>Self-provision is cut only as far as the rules say, and what is left is held.</summary>
internal static class SelfProvision
{
    /// <summary>
    /// Runs after every row that a reserve is in, because self-provision is given up only when holding it costs the penalty.
    /// </summary>
    public static void Check(AuditContext audit)
    {
        var cuts = audit.Result.SelfProvisionCuts
            .GroupBy(cut => (cut.Resource, cut.Product, Period: cut.Period - 1))
            .ToDictionary(group => group.Key, group => group.Sum(cut => cut.Mw));
        var limits = new SelfProvisionLimits(audit);
        for (var t = 0; t < audit.Case.Periods; t++)
        {
            var accepted = limits.AcceptedMw(t);
            foreach (var holding in audit.Holdings)
            {
                var id = holding.Schedule.Id;
                var product = holding.Product.Id;
                var offered = holding.Offer.SelfProvidedMw[t];
                if (cuts.Remove((id, product, t), out var cut) || offered != 0 || holding.Awards[t].SelfProvidedMw != 0)
                {
                    audit.Findings.ExpectMw(
                        id, t, $"the cut in its self-provided {product}", cut, offered - accepted.GetValueOrDefault(holding));
                    CheckHeld(audit, holding, t, offered - cut);
                }
            }
        }

        foreach (var (resource, product, t) in cuts.Keys)
        {
            audit.Findings.Add(FindingKind.Quantity, resource, t, $"a cut is listed in self-provided {product} that it never offered.");
        }
    }

    private static void CheckHeld(AuditContext audit, ReserveHolding holding, int t, double accepted)
    {
        var id = holding.Schedule.Id;
        var product = holding.Product.Id;
        var held = holding.Awards[t].SelfProvidedMw;
        var field = $"self-provided {product}";
        var penalty = audit.Case.Penalties.ResourceLimit[t];
        var bounds = new ClosedRange(0, holding.CanBeHeld(t) ? accepted : 0);
        audit.Rows.ExpectViolation(new RowKey(ConstraintKind.SelfProvision, id, t, product), Math.Max(0, accepted - held), penalty);
        if (held < accepted - Tolerance.Mw)
        {
            audit.Findings.ExpectBest(id, t, field, held, bounds, ClosedRange.Exactly(-penalty), holding.Standing[t].Worth);
        }
        else
        {
            audit.Findings.ExpectWithin(id, t, field, held, bounds);
        }
    }
}
