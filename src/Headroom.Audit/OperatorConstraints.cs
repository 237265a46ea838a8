using Headroom.Audit.Network;
using Headroom.Audit.Reserves;
using Headroom.Market;

namespace Headroom.Audit;

/// <summary>
/// Each of the operator's own constraints holds or pays its penalty, and at their shadow prices no variable would rather move. A binary is
/// taken as given, as a commitment is. This runs first, because every other rule needs what these rows pay.
/// </summary>
internal sealed class OperatorConstraints
{
    private readonly AuditContext audit;
    private readonly Dictionary<string, Load> loads;
    private readonly Dictionary<string, DcLine> dcLines;
    private readonly Dictionary<(string Region, string Product), ReserveHolding[]> regionHoldings = [];

    private OperatorConstraints(AuditContext audit)
    {
        this.audit = audit;
        loads = audit.Case.Loads.ToDictionary(load => load.Id);
        dcLines = audit.Case.DcLines.ToDictionary(line => line.Id);
    }

    public static void Check(AuditContext audit)
    {
        if (audit.Case is { Constraints: [], Variables: [] })
        {
            return;
        }

        var rule = new OperatorConstraints(audit);
        for (var t = 0; t < audit.Case.Periods; t++)
        {
            foreach (var constraint in audit.Case.Constraints)
            {
                rule.CheckRow(constraint, t);
            }

            foreach (var variable in audit.Case.Variables)
            {
                rule.CheckVariable(variable, t);
            }
        }
    }

    private void CheckRow(OperatorConstraint constraint, int t)
    {
        var key = new RowKey(ConstraintKind.Constraint, constraint.Id, t);
        var value = constraint.Terms.Sum(term => term.Factor[t] * Value(term, t));
        var bounds = ClosedRange.Between(constraint.Min?[t], constraint.Max?[t]);
        var breach = bounds.Excess(value);
        var row = new Row(audit.Rows.ClaimPrice(key), bounds.IsAtLower(value), bounds.IsAtUpper(value));
        audit.Rows.ExpectViolation(key, breach, MeanPenalty(constraint, t, audit.Rows.ListedMw(key)));

        // The price lies between what one unit less of breach would save and what one more would cost.
        var saved = PenaltyAt(constraint, t, breach - Tolerance.Mw);
        var lost = PenaltyAt(constraint, t, breach + Tolerance.Mw);
        var allowed = breach <= Tolerance.Mw ? new ClosedRange(row.AtUpper ? -lost : 0, row.AtLower ? lost : 0)
            : value < bounds.Lower ? new ClosedRange(saved, lost) : new ClosedRange(-lost, -saved);
        audit.Rows.ExpectPrice(key, row.Price, allowed, value, bounds);

        var published = audit.Result.Periods[t].Constraints![constraint.Id];
        audit.Findings.ExpectMw(constraint.Id, t, "its value", published.Value, value);
        audit.Findings.ExpectPrice(constraint.Id, t, "its price", published.Price, row.Price);
        foreach (var term in constraint.Terms)
        {
            Pay(term, t, row);
        }
    }

    private void CheckVariable(ConstraintVariable variable, int t)
    {
        var value = audit.Result.Periods[t].Variables![variable.Id];
        var bounds = new ClosedRange(variable.Min[t], variable.Max?[t] ?? (variable.Binary ? 1 : CaseLimits.Mw));
        if (!variable.Binary)
        {
            var worth = audit.TermPrice(TermKind.Variable, variable.Id, t);
            audit.Findings.ExpectBest(variable.Id, t, "its value", value, bounds, ClosedRange.Exactly(0), worth);
        }
        else if (value is not (0 or 1) || bounds.Excess(value) > 0)
        {
            audit.Findings.Add(FindingKind.Limit, variable.Id, t, $"it is {value:0.######}, but must be a whole number {bounds}.");
        }
    }

    private double Value(ConstraintTerm term, int t)
    {
        var period = audit.Result.Periods[t];
        return term.Kind switch
        {
            TermKind.Energy => period.Resources[term.Of].EnergyMw,
            TermKind.InitialEnergy => audit.ScheduleOf(term.Of).Resource.InitialMw!.Value,
            TermKind.Reserve or TermKind.RegionReserve => HoldingsIn(term).Sum(holding => holding.Awards[t].Mw),
            TermKind.Flow => period.Branches[term.Of].FlowMw,
            TermKind.DcFlow => period.DcLines[term.Of].FlowMw,
            TermKind.DcLoss => (LineLoss.Of(dcLines[term.Of], t) with { NoLoadMw = 0 }).TotalMw(period.DcLines[term.Of].FlowMw),
            TermKind.Load => loads[term.Of].Mw[t],
            _ => period.Variables![term.Of],
        };
    }

    private void Pay(ConstraintTerm term, int t, Row row)
    {
        var factor = term.Factor[t];
        if (term.Kind == TermKind.Energy)
        {
            audit.ScheduleOf(term.Of).OwnPrices[t] += factor * row.Price;
        }
        else if (term.Kind is TermKind.Reserve or TermKind.RegionReserve)
        {
            Array.ForEach(HoldingsIn(term), holding => holding.EnterIn(t, row, factor, isPaid: term.Kind == TermKind.RegionReserve));
        }
        else
        {
            audit.TermPrices[(term.Kind, term.Of, t)] = audit.TermPrice(term.Kind, term.Of, t) + (factor * row.Price);
        }
    }

    private ReserveHolding[] HoldingsIn(ConstraintTerm term)
    {
        if (term.Kind == TermKind.Reserve)
        {
            return Array.FindAll(audit.ScheduleOf(term.Of).Holdings, holding => holding.Product.Id == term.Product);
        }

        if (!regionHoldings.TryGetValue((term.Of, term.Product!), out var holdings))
        {
            holdings = [.. audit.Holdings.Where(Coverage.Of(audit.Case, term).Counts)];
            regionHoldings[(term.Of, term.Product!)] = holdings;
        }

        return holdings;
    }

    private double PenaltyAt(OperatorConstraint constraint, int t, double breach) =>
        (constraint.PenaltySteps.FirstOrDefault(step => breach < step.UpToMw[t])?.Price ?? Penalty(constraint))[t];

    private double MeanPenalty(OperatorConstraint constraint, int t, double breach)
    {
        var from = 0.0;
        var cost = 0.0;
        foreach (var step in constraint.PenaltySteps)
        {
            var to = Math.Max(from, Math.Min(breach, step.UpToMw[t]));
            cost += (to - from) * step.Price[t];
            from = to;
        }

        return breach > 0 ? (cost + ((breach - from) * Penalty(constraint)[t])) / breach : PenaltyAt(constraint, t, 0);
    }

    private Series Penalty(OperatorConstraint constraint) => constraint.Penalty ?? audit.Case.Penalties.Overload;
}
