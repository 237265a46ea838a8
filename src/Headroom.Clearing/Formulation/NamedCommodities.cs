using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// The commodities that let a row name one resource's award, one DC line or one variable. They are apart from those of buses and reserves,
/// so such a row's shadow price moves the award and is no part of the price that it is paid. A case that names nothing has none.
/// </summary>
internal sealed class NamedCommodities
{
    private readonly Dictionary<string, Unit> units = [];
    private readonly Dictionary<Offer, int> reserves = [];
    private readonly int firstOutput, firstDcFlow, firstDcLoss, firstVariable;

    /// <param name="first">The number of commodities that come before these.</param>
    public NamedCommodities(Problem problem, int first)
    {
        var marketCase = problem.Case;
        HashSet<string> named =
        [
            .. marketCase.Constraints.SelectMany(constraint => constraint.Terms)
                .Where(term => term.Kind is TermKind.Energy or TermKind.Reserve).Select(term => term.Of),
            .. marketCase.Requirements.SelectMany(requirement => LargestRisks.Of(problem, requirement)).SelectMany(risk => risk.Members),
        ];
        var contingencies = SupplyContingencies.Of(marketCase).ToList();
        if (named.Count == 0 && contingencies.Count == 0 && marketCase is { Constraints: [], Variables: [] })
        {
            return;
        }

        units = problem.Units.ToDictionary(unit => unit.Id);
        foreach (var id in named)
        {
            units[id].IsNamed = true;
        }

        reserves = problem.Offers.Index().ToDictionary(pair => pair.Item, pair => first + pair.Index);
        firstOutput = first + reserves.Count;
        firstDcFlow = firstOutput + units.Count;
        firstDcLoss = firstDcFlow + problem.DcLines.Length;
        firstVariable = firstDcLoss + problem.DcLines.Length;
        Count = firstVariable + marketCase.Variables.Count - first;
        foreach (var unit in contingencies.SelectMany(contingency => contingency.Resources ?? []).Select(Unit))
        {
            unit.LostOutput = Output(unit);
        }
    }

    /// <summary>Delivers the awards of a unit that some row names.</summary>
    public static ConstraintFamily Family { get; } = new(unit => unit.IsNamed, DeliverAwards);

    public int Count { get; }

    public Unit Unit(string id) => units[id];

    public int Output(Unit unit) => firstOutput + unit.Index;

    public int Reserve(Offer offer) => reserves[offer];

    /// <param name="line">Its place in <see cref="Problem.DcLines"/>.</param>
    public int DcFlow(int line) => firstDcFlow + line;

    public int DcLoss(int line) => firstDcLoss + line;

    /// <param name="variable">Its place in <see cref="Problem.Variables"/>.</param>
    public int Variable(int variable) => firstVariable + variable;

    /// <summary>What the rows that name a DC line pay for one more MW of its flow in a stretch.</summary>
    public double DcWorth(int line, FlowStretch stretch, double[] prices) =>
        Count == 0 ? 0 : prices[DcFlow(line)] + ((stretch.LossAtFrom + stretch.LossAtTo) * prices[DcLoss(line)]);

    /// <param name="part">The line's flow within the stretch.</param>
    public void DeliverLine(MarketModel model, int line, int t, FlowStretch stretch, Term part)
    {
        if (Count > 0)
        {
            model.Deliver(t, DcFlow(line), part);
            model.Deliver(t, DcLoss(line), part, stretch.LossAtFrom + stretch.LossAtTo);
        }
    }

    private static void DeliverAwards(UnitVariables v)
    {
        var named = v.Model.Problem.Named;
        for (var t = 0; t < v.Unit.Periods; t++)
        {
            v.Model.Deliver(t, named.Output(v.Unit), v.Output[t]);
            foreach (var (k, offer) in v.Unit.Offers.Index())
            {
                v.Model.Deliver(t, named.Reserve(offer), v.OnlineReserve[k][t]);
                v.Model.Deliver(t, named.Reserve(offer), v.OfflineReserve[k][t]);
            }
        }
    }
}
