using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>Turns a dispatch into the periods and violations of a result, listed in the order of the case.</summary>
internal sealed class Publication
{
    private readonly Dispatch dispatch;
    private readonly MarketModel model;
    private readonly Problem problem;
    private readonly double[] values, duals;
    private readonly double[][] amounts, flows;
    private readonly Dictionary<RowKey, (double Mw, double Cost)> paid = [];
    private readonly Dictionary<string, UnitVariables> units;
    private readonly PublishedLosses losses;
    private readonly PublishedOutages[] outages;
    private double[][] prices;
    private ILookup<int, (MarketRow Row, double Price)> pricedRows;
    private ILookup<int, (RowKey Key, int Index)> resourceRows;

    public Publication(Dispatch dispatch)
    {
        this.dispatch = dispatch;
        model = dispatch.Model;
        problem = dispatch.Model.Problem;
        (values, duals) = dispatch.Publishable();
        amounts = model.Amounts(values);
        prices = model.Prices(duals);
        flows = problem.Network.Flows(amounts);
        losses = new PublishedLosses(model, values, duals, flows);
        pricedRows = model.MarketRows.Where(pair => duals[pair.Index] != 0 || pair.Row.Kind == ConstraintKind.Balance)
            .ToLookup(pair => pair.Row.Period, pair => (pair.Row, duals[pair.Index]));
        outages = [.. amounts.Select((period, t) => new PublishedOutages(problem, t, period, pricedRows[t]))];
        resourceRows = model.ResourceRows.Where(pair => duals[pair.Index] != 0).ToLookup(pair => pair.Key.Period);
        units = model.Units.OfType<UnitVariables>().ToDictionary(v => v.Unit.Id);

        // One relief stands for a branch's overloads in all outages, so those are listed from the flows.
        var afterOutages = false;
        var others = new List<(RowKey Key, double Mw, double Price)>();
        foreach (var (key, column, price) in model.Penalties.Where(penalty => IsListed(penalty.Column)))
        {
            afterOutages |= key is { Kind: ConstraintKind.Flow, Detail: not null };
            others.AddRange(key switch
            {
                { Kind: ConstraintKind.Flow, Detail: not null } => [],
                { Kind: ConstraintKind.Contingency } => outages[key.Period].Violations(key.Subject),
                _ => [(key, values[column], price)],
            });
        }

        foreach (var (key, mw, price) in others.Concat(afterOutages ? problem.Network.OutageOverloads(flows) : []))
        {
            var before = paid.GetValueOrDefault(key);
            paid[key] = (before.Mw + mw, before.Cost + (mw * price * problem.Hours));
        }
    }

    /// <summary>Dollars. It leaves out the penalties on amounts too small to be listed, as the awards do.</summary>
    public double Cost => Mw(problem.Hours
        * (dispatch.Cost + TieBreakCost() - model.Penalties.Sum(each => IsListed(each.Column) ? 0 : values[each.Column] * each.Price)));

    public IReadOnlyList<Violation> Violations =>
    [
        .. paid.Select(p => new Violation(p.Key.Kind, p.Key.Subject, p.Key.Period + 1, Mw(p.Value.Mw), Mw(p.Value.Cost), p.Key.Detail))
            .OrderBy(v => (v.Period, v.Kind)).ThenBy(v => v.Subject, StringComparer.Ordinal).ThenBy(v => v.Detail, StringComparer.Ordinal),
    ];

    public IReadOnlyList<PeriodResult> Periods => [.. Enumerable.Range(0, problem.Periods).Select(t => WithNodePrices(Period(t), t))];

    // Adding 0 turns −0 into 0.
    public static double Mw(double value) => Math.Round(value, 6) + 0.0;

    /// <summary>The same awards at other shadow prices of the market's rows, and none of any resource's own.</summary>
    public Publication At((MarketRow Row, double Price)[] shadowPrices)
    {
        var other = (Publication)MemberwiseClone();
        var balances = problem.StandingRows.Where(row => row.Kind == ConstraintKind.Balance).Select(row => (Row: row, Price: 0.0));
        other.pricedRows = shadowPrices.UnionBy(balances, pair => pair.Row).ToLookup(pair => pair.Row.Period);
        other.resourceRows = model.ResourceRows.Take(0).ToLookup(pair => pair.Key.Period);
        other.prices = Array.ConvertAll(prices, period => new double[period.Length]);
        Array.ForEach(shadowPrices, pair => pair.Row.AddTo(other.prices[pair.Row.Period], pair.Price));
        return other;
    }

    public static double Price(double value) => Math.Round(value, 9) + 0.0;

    /// <summary>Such a row's price is published per MWh, and not per hour as the objective has it.</summary>
    private static bool IsInMwh(ConstraintKind kind) => kind is ConstraintKind.MaximumEnergy
        or ConstraintKind.StoredEnergy or ConstraintKind.StoredReserveUp or ConstraintKind.StoredReserveDown;

    private PeriodResult WithNodePrices(PeriodResult period, int t) => problem.Case.Nodes.Count == 0
        ? period
        : period with { Nodes = problem.Case.Nodes.ToDictionary(node => node.Id, node => node.Price(t, bus => period.Buses[bus])) };

    /// <summary>Breaking ties keeps each row only to a tolerance, which at a penalty's price can come to cents. Less is left out.</summary>
    private double TieBreakCost()
    {
        const double NoiseDollars = 1e-4;
        var perHour = dispatch.Solution.Values.Select((solved, column) => model.Program.Costs[column] * (values[column] - solved)).Sum();
        return Math.Abs(perHour) * problem.Hours > NoiseDollars ? perHour : 0;
    }

    private bool IsListed(int penaltyColumn) => values[penaltyColumn] > Tolerances.PublishedMw / 2;

    private PeriodResult Period(int t)
    {
        var marketCase = problem.Case;
        var grid = problem.GridAt(t);
        var rowsOf = pricedRows[t].ToLookup(pair => (pair.Row.Kind, pair.Row.Subject));
        double Size(string id, params ConstraintKind[] kinds) =>
            Price(kinds.Sum(kind => rowsOf[(kind, id)].Where(pair => pair.Row.Key.Detail is null).Sum(pair => Math.Abs(pair.Price))));
        RequirementResult Outcome(ConstraintKind kind, string id) =>
            new(Mw(paid.GetValueOrDefault(new RowKey(kind, id, t)).Mw), Price(rowsOf[(kind, id)].Sum(pair => pair.Price)));

        var balances = BalancePrices(t);
        var lossFactors = Balance.LossFactors(problem, t);
        var marginalLosses = losses.InPrices(t, pricedRows[t]);
        var congestion = new double[problem.Commodities];
        foreach (var (row, price) in pricedRows[t]
            .Where(pair => pair.Row.Kind is ConstraintKind.IntertieImport or ConstraintKind.IntertieReserve))
        {
            row.AddTo(congestion, -price);
        }

        return new PeriodResult
        {
            Buses = marketCase.Buses.ToDictionary(id => id, id =>
            {
                var bus = grid.Bus(id);
                var island = grid.IslandOf[grid.Bus(id)];
                var lmp = Price(prices[t][bus]);
                var energy = Price(prices[t][grid.References[island]]);
                var loss = Price(marginalLosses[bus] - (balances[island] * lossFactors[bus]));
                return new BusPrice(lmp, energy, Price(lmp - energy - loss), loss);
            }),
            Resources = marketCase.Resources.ToDictionary(resource => resource.Id, resource => Award(units[resource.Id], t, congestion)),
            Branches = marketCase.Branches.ToDictionary(branch => branch.Id, branch => losses.OfBranch(
                grid.Branch(branch.Id),
                t,
                Size(branch.Id, ConstraintKind.Flow, ConstraintKind.IntertieImport, ConstraintKind.IntertieReserve))),
            DcLines = marketCase.DcLines.ToDictionary(line => line.Id, line => DcFlow(Array.IndexOf(problem.DcLines, line), t)),
            Interfaces = marketCase.Interfaces.ToDictionary(limit => limit.Id, limit => new LineFlow(
                Mw(FlowLimit.WeightsOf(limit, grid).Sum(term => term.Weight * flows[t][term.Branch])),
                Size(limit.Id, ConstraintKind.Interface))),
            Requirements = marketCase.Requirements.Select(r => (r.Id, Outcome(ConstraintKind.Requirement, r.Id)))
                .Concat(marketCase.ZoneEvents.Select(e => (e.Id, Outcome(ConstraintKind.ZoneEvent, e.Id)))).ToDictionary(),
            Contingencies = outages[t].Deployments,
            UnservedMw =
                Mw(paid.Where(pair => pair.Key.Kind == ConstraintKind.UnservedEnergy && pair.Key.Period == t).Sum(pair => pair.Value.Mw)),
            LossesMw = Mw(losses.OnBranchesMw(t) + (marketCase.Losses is null ? 0 : amounts[t].Take(grid.Buses.Length).Sum())),
            ShadowPrices = ShadowPrices(t, balances),
            Constraints = marketCase.Constraints is [] ? null : marketCase.Constraints.ToDictionary(
                each => each.Id, each => new ConstraintResult(
                Mw(problem.Constraints.Value(each.Id, t, amounts[t])), Outcome(ConstraintKind.Constraint, each.Id).Price)),
            Variables = marketCase.Variables is [] ? null
                : marketCase.Variables.ToDictionary(each => each.Id, each => Mw(problem.Constraints.VariableValue(each.Id, amounts[t]))),
        };
    }

    private LineFlow DcFlow(int index, int t)
    {
        var flowMw = Mw(model.DcFlows[index][t].In(values));
        return losses.OfDcLine(index, t, new LineFlow(flowMw, Price(DcLines.ShadowPrice(problem, index, t, flowMw, prices[t]))));
    }

    /// <summary>By island, as if flows were drawn at its reference bus, which need not be the slack that the model used.</summary>
    private double[] BalancePrices(int t) => Array.ConvertAll(problem.GridAt(t).References, bus =>
        prices[t][bus] - pricedRows[t].Where(pair => pair.Row.Kind == ConstraintKind.ZoneEvent)
            .Sum(pair => pair.Price * pair.Row.Coefficient(bus)));

    private Award Award(UnitVariables v, int t, double[] congestion) => new()
    {
        Online = v.Online[t].IsOne,
        EnergyMw = Mw(v.Output[t].In(values)),
        ContingencyPrice = v.Unit.LostOutput is null ? null : Price(outages[t].PriceOfLoss(v.Unit)),
        Reserves = v.Unit.Offers.ToDictionary(offer => offer.Product.Id, offer => new ReserveAward(
            Mw(amounts[t][offer.Commodity]),
            Price(prices[t][offer.Commodity] + congestion[offer.Commodity] + outages[t].ReserveCorrection(offer)),
            Price(congestion[offer.Commodity]),
            Mw(Math.Min(offer.SelfProvided[t], amounts[t][offer.Commodity])))),
        StoredMwh = v.Storage.Length > 0 ? Mw(v.Storage[t].Level.In(values)) : null,
        Mode = dispatch.Modes.TryGetValue((v.Unit.Index, t), out var mode) ? mode : null,
    };

    private ShadowPrice[] ShadowPrices(int t, double[] balances)
    {
        var marketCase = pricedRows[t].SelectMany(pair => pair.Row switch
        {
            { Island: var (_, island) } => [(pair.Row.Key, balances[island])],
            { Tangent: not null } or { OutagePrices: not null } => [],
            { Outages: { Length: > 0 } outages } =>
                outages.Select(outage => (Key: pair.Row.Key with { Detail = outage }, Price: pair.Price / outages.Length)),
            _ => [(pair.Row.Key, pair.Price)],
        });
        var own = resourceRows[t].Select(pair => (pair.Key, Price: duals[pair.Index]
            * (IsInMwh(pair.Key.Kind) ? problem.Hours : 1)));
        return
        [
            .. marketCase.Concat(own).Concat(losses.ShadowPrices(t, pricedRows[t])).Concat(outages[t].ShadowPrices).GroupBy(
                pair => pair.Key, (key, group) => new ShadowPrice(key.Kind, key.Subject, Price(group.Sum(pair => pair.Price)), key.Detail))
                .Where(shadow => shadow.Price != 0)
                .OrderBy(shadow => shadow.Kind).ThenBy(shadow => shadow.Subject, StringComparer.Ordinal)
                .ThenBy(shadow => shadow.Detail, StringComparer.Ordinal),
        ];
    }
}
