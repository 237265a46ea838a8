using Headroom.Market;

namespace Headroom.Clearing;

/// <summary>
/// What a result says of the contingencies that lose supply in one period. Each cut is a mix of the rows that hold after one, so its
/// shadow price is shared out among those, and the result reads as if every row had been in the model.
/// </summary>
internal sealed class PublishedOutages
{
    private readonly Problem problem;
    private readonly int t;
    private readonly (SupplyOutage Outage, Deployment Deployment)[] responses;
    private readonly (MarketRow Row, double Price)[] cuts;
    private readonly OutagePrices[] prices;

    /// <param name="amounts">By commodity.</param>
    /// <param name="rows">The period's rows with a shadow price.</param>
    public PublishedOutages(Problem problem, int t, double[] amounts, IEnumerable<(MarketRow Row, double Price)> rows)
    {
        this.problem = problem;
        this.t = t;
        responses = [.. problem.Deliverable.Responses(t, amounts).OrderBy(each => each.Outage.Id, StringComparer.Ordinal)];
        cuts = [.. rows.Where(pair => pair.Row.OutagePrices is not null)];
        prices = [.. cuts.GroupBy(pair => pair.Row.Subject, (_, own) => Mixed([.. own]))];
    }

    public IReadOnlyDictionary<string, ReserveDeployment>? Deployments => responses.Length == 0 ? null : responses
        .Where(each => !each.Deployment.IsProRata)
        .ToDictionary(each => each.Outage.Id, each => new ReserveDeployment(
            NonZero(problem.Units.Select(unit => unit.Id), each.Deployment.DeployedMw),
            NonZero(each.Outage.Sites.Select(site => site.Id), each.Deployment.UnmetMw)));

    /// <summary>In parts that add up. An island's is the price at its reference bus, which need not be the model's slack.</summary>
    public IEnumerable<(RowKey Key, double Price)> ShadowPrices => prices.SelectMany(own => problem.GridAt(t).References
        .Select(bus => (new RowKey(ConstraintKind.Contingency, own.Outage.Id, t, problem.Grid.Buses[bus]), own.At(problem, bus)))
        .Concat(own.Limits.Select(row => (new RowKey(row.Limit.Kind, row.Limit.Subject, t, own.Outage.Id), row.Price))));

    /// <summary>The shortage and the overloads that a contingency's relief stands for.</summary>
    public IEnumerable<(RowKey Key, double Mw, double Price)> Violations(string id)
    {
        var (outage, deployment) = Array.Find(responses, each => each.Outage.Id == id);
        return deployment.Overloads.Select(over => (new RowKey(over.Limit.Kind, over.Limit.Subject, t, id), over.Mw, over.Limit.Price[t]))
            .Append((outage.Relief.Key, Mw: deployment.UnmetMw.Sum(mw => Math.Max(0, mw)), outage.Penalty))
            .Where(violation => violation.Mw > Tolerances.PublishedMw / 2);
    }

    /// <summary>The shadow price of a unit's own loss.</summary>
    public double PriceOfLoss(Unit unit) => prices.Where(own => own.Outage.Units.Contains(unit)).Sum(own => own.At(problem, unit.Bus));

    /// <summary>
    /// What to add to the price that the cuts give a reserve. They can disagree on whether one that nobody holds would be deployed, and
    /// its price is then that of the mix.
    /// </summary>
    public double ReserveCorrection(Offer offer) => offer.Product.Direction != ReserveDirection.Up ? 0
        : prices.Where(own => !own.Outage.Units.Contains(offer.Unit)).Sum(own => Math.Max(0, own.At(problem, offer.Unit.Bus)))
            - cuts.Sum(pair => pair.Price * pair.Row.Coefficient(offer.Commodity));

    private static Dictionary<string, double> NonZero(IEnumerable<string> ids, double[] mw) =>
        ids.Zip(mw.Select(Publication.Mw)).Where(pair => pair.Second != 0).ToDictionary();

    private static OutagePrices Mixed((MarketRow Row, double Price)[] own)
    {
        var first = own[0].Row.OutagePrices!;
        var parts = Array.ConvertAll(own, pair => (Prices: pair.Row.OutagePrices!, Weight: pair.Price / first.Outage.Penalty));
        return new OutagePrices(
            first.Outage,
            [.. first.Islands.Select((_, island) => parts.Sum(part => part.Weight * part.Prices.Islands[island]))],
            [.. parts.SelectMany(part => part.Prices.Limits.Select(row => row with { Price = part.Weight * row.Price }))]);
    }
}
