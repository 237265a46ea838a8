using System.Diagnostics;
using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// The operator's own constraints, and their variables. One that holds a branch's flow touches every bus, so it joins a model only once
/// it is broken.
/// </summary>
internal sealed class OperatorConstraints
{
    private readonly Problem problem;
    private readonly List<MarketRow> standing = [], waiting = [];
    private readonly Dictionary<(string Id, int Period), (double[] Coefficients, double Constant)> sums = [];
    private readonly Dictionary<string, int> variables, dcLines;
    private readonly Dictionary<string, Series> loads;

    public OperatorConstraints(Problem problem)
    {
        this.problem = problem;
        variables = problem.Variables.Index().ToDictionary(pair => pair.Item.Id, pair => pair.Index);
        dcLines = problem.DcLines.Index().ToDictionary(pair => pair.Item.Id, pair => pair.Index);
        loads = problem.Case.Constraints.Count == 0 ? [] : problem.Loads.ToDictionary(load => load.Id, load => load.Mw);
        foreach (var constraint in problem.Case.Constraints.OrderBy(constraint => constraint.Id, StringComparer.Ordinal))
        {
            for (var t = 0; t < problem.Periods; t++)
            {
                AddRows(constraint, t);
            }
        }
    }

    public IReadOnlyList<MarketRow> StandingRows => standing;

    public static void AddVariables(MarketModel model)
    {
        foreach (var (index, variable) in model.Problem.Variables.Index())
        {
            for (var t = 0; t < model.Problem.Periods; t++)
            {
                var column = variable.Binary ? model.Program.AddBinary() : model.Program.AddColumn(0, 0);
                model.Program.SetBounds(column, variable.Min[t], variable.Max?[t] ?? (variable.Binary ? 1 : CaseLimits.Mw));
                model.Deliver(t, model.Problem.Named.Variable(index), Term.Of(column));
                if (variable.Binary)
                {
                    model.Binaries.Add(column);
                }
            }
        }
    }

    /// <summary>The rows that are not standing, and that some amounts break.</summary>
    /// <param name="amounts">By period, then commodity.</param>
    public IEnumerable<MarketRow> Broken(double[][] amounts) => waiting.Where(row =>
        row.Activity(amounts[row.Period]) is var value && Math.Max(row.Lower - value, value - row.Upper) > Tolerances.PublishedMw);

    /// <param name="amounts">By commodity.</param>
    public double Value(string id, int t, double[] amounts)
    {
        var (coefficients, constant) = sums[(id, t)];
        return constant + coefficients.Zip(amounts, (coefficient, amount) => coefficient * amount).Sum();
    }

    public double VariableValue(string id, double[] amounts) => amounts[problem.Named.Variable(variables[id])];

    private void AddRows(OperatorConstraint constraint, int t)
    {
        var (coefficients, constant) = Sum(constraint, t);
        sums[(constraint.Id, t)] = (coefficients, constant);
        var key = new RowKey(ConstraintKind.Constraint, constraint.Id, t);
        var isIdle = constraint.Terms.All(term => term.Factor[t] == 0);
        var waits = isIdle || constraint.Terms.Any(term => term.Kind == TermKind.Flow);
        List<MarketRow> ListFor(double bound) => waits || Math.Abs(bound) >= CaseLimits.Mw ? waiting : standing;

        if (constraint.Min?[t] is { } least)
        {
            // Σ factor·term + breach ≥ min
            ListFor(least).Add(new MarketRow(key, coefficients) { Lower = least - constant, Relief = Breach(key, constraint) });
        }

        if (constraint.Max?[t] is { } most)
        {
            // Σ factor·term − breach ≤ max
            ListFor(most).Add(new MarketRow(key, coefficients) { Upper = most - constant, Relief = Breach(key, constraint) });
        }
    }

    private Relief Breach(RowKey key, OperatorConstraint constraint)
    {
        var t = key.Period;
        var steps = new List<(double Mw, double Price)>();
        var from = 0.0;
        foreach (var step in constraint.PenaltySteps)
        {
            steps.Add((Math.Max(0, step.UpToMw[t] - from), step.Price[t]));
            from = Math.Max(from, step.UpToMw[t]);
        }

        return new Relief(key, [.. steps, (double.PositiveInfinity, (constraint.Penalty ?? problem.Case.Penalties.Overload)[t])]);
    }

    private (double[] Coefficients, double Constant) Sum(OperatorConstraint constraint, int t)
    {
        var named = problem.Named;
        var coefficients = new double[problem.Commodities];
        var constant = 0.0;
        var flows = new List<(int Branch, double Weight)>();
        foreach (var term in constraint.Terms.Where(term => term.Factor[t] != 0))
        {
            var factor = term.Factor[t];
            switch (term.Kind)
            {
                case TermKind.Flow:
                    flows.Add((problem.Grid.Branch(term.Of), factor));
                    break;
                case TermKind.InitialEnergy:
                    constant += factor * named.Unit(term.Of).Resource.InitialMw!.Value;
                    break;
                case TermKind.Load:
                    constant += factor * loads[term.Of][t];
                    break;
                default:
                    foreach (var commodity in CommoditiesOf(term))
                    {
                        coefficients[commodity] += factor;
                    }

                    break;
            }
        }

        if (flows.Count > 0)
        {
            var powerFlow = problem.Network.At(t).PowerFlow;
            powerFlow.ShiftFactors(flows).CopyTo(coefficients, 0);
            constant += flows.Sum(flow => flow.Weight * powerFlow.IdleFlows[flow.Branch]);
        }

        return (coefficients, constant);
    }

    private IEnumerable<int> CommoditiesOf(ConstraintTerm term)
    {
        var named = problem.Named;
        var buses = term.Kind == TermKind.RegionReserve ? problem.BusesOf(term.Of) : [];
        return term.Kind switch
        {
            TermKind.Energy => [named.Output(named.Unit(term.Of))],
            TermKind.Reserve => named.Unit(term.Of).Offers.Where(offer => offer.Product.Id == term.Product).Select(named.Reserve),
            TermKind.RegionReserve =>
                problem.Offers.Where(offer => offer.Product.Id == term.Product && buses.Contains(offer.Bus))
                    .Select(offer => offer.Commodity),
            TermKind.DcFlow => [named.DcFlow(dcLines[term.Of])],
            TermKind.DcLoss => [named.DcLoss(dcLines[term.Of])],
            TermKind.Variable => [named.Variable(variables[term.Of])],
            _ => throw new UnreachableException($"A {term.Kind} term is no commodity."),
        };
    }
}
