using Headroom.Audit.Network;
using Headroom.Audit.Reserves;
using Headroom.Audit.Resources;

namespace Headroom.Audit.Explaining;

/// <summary>
/// A resource's energy offer in one period, plus the reserve profit that each MW displaces and less what it makes room for
/// (Zheng and Litvinov, §V-C). Ramps between periods aside, its best output is where this curve meets the LMP.
/// </summary>
internal sealed class AllInOffer
{
    private readonly ExplanationContext context;
    private readonly ResourceSchedule schedule;
    private readonly int t;
    private readonly Block[] raising;
    private readonly Block[] lowering;
    private readonly double top;
    private readonly double bottom;

    // What the rows that name the resource add to each MW.
    private readonly double named;

    public AllInOffer(ExplanationContext context, ResourceSchedule schedule, int t)
    {
        this.context = context;
        this.schedule = schedule;
        this.t = t;
        double SelfProvided(bool raises) =>
            schedule.Holdings.Where(each => each.Raises == raises).Sum(each => each.Awards[t].SelfProvidedMw);
        top = schedule.MaximumMw(t) - SelfProvided(true);
        bottom = schedule.MinimumMw(t) + SelfProvided(false);
        named = ConstraintAnswers.OnEnergy(context, schedule).Sum(term => term.Dollars);
        raising = Blocks(raises: true);
        lowering = Blocks(raises: false);
    }

    /// <summary>What one MW sold earns beyond its offer.</summary>
    public static double Margin(ReserveHolding holding, int t) =>
        holding.Awards[t].Price - holding.Awards[t].CongestionPrice
        - (holding.SoldMw(t) > Tolerance.Mw ? holding.AskedPerHour(t) / holding.SoldMw(t) : holding.Steps(t)[0].Price);

    public IReadOnlyList<AllInStep> Steps()
    {
        var steps = new List<AllInStep>();
        var edges = Edges();
        foreach (var step in edges.Zip(edges.Skip(1), Step).Where(step => step.ToMw - step.FromMw > Tolerance.Mw))
        {
            if (steps is [.., var last] && last.Price == last.EndPrice
                && (last.Price, last.EndPrice, last.ReserveCost) == (step.Price, step.EndPrice, step.ReserveCost))
            {
                steps[^1] = last with { ToMw = step.ToMw, Products = [.. last.Products.Union(step.Products)] };
            }
            else
            {
                steps.Add(step);
            }
        }

        return steps;
    }

    /// <summary>
    /// The output that would earn a unit most at this period's prices, and what it would earn per hour beyond its offers.
    /// </summary>
    public (double Mw, double Profit) Best()
    {
        var curve = new OfferCurve(schedule.Resource, t);
        var sign = NetInjections.Sign(schedule.Resource);
        var lmp = context.Result.Periods[t].PriceAt(schedule.Resource.Bus).Lmp;
        double Share(AllInStep step) => step.Price == step.EndPrice
            ? (sign * (lmp - step.Price) > 0 ? 1 : 0)
            : Math.Clamp((lmp - step.Price) / (step.EndPrice - step.Price), 0, 1);
        var mw = bottom + Steps().Sum(step => (step.ToMw - step.FromMw) * Share(step));
        return (mw, sign * (lmp * mw - curve.Area(0, mw)) + Profit(raising, top - mw) + Profit(lowering, mw - bottom));
    }

    private static double Profit(Block[] blocks, double roomMw) =>
        blocks.Sum(block => block.Margin * (Math.Clamp(roomMw, block.FromMw, block.ToMw) - block.FromMw));

    /// <summary>One block for each group that has headroom of its own.</summary>
    private static Block[] At(Block[] blocks, double roomMw) =>
        Array.FindAll(blocks, block => roomMw >= block.FromMw && roomMw < block.ToMw);

    private double[] Edges() =>
    [
        .. new OfferCurve(schedule.Resource, t).Steps.Select(step => step.ToMw)
            .Concat(raising.Select(block => top - block.ToMw))
            .Concat(lowering.Select(block => bottom + block.ToMw))
            .Concat([0, bottom, top])
            .Where(mw => mw >= bottom && mw <= top)
            .Distinct()
            .Order(),
    ];

    private AllInStep Step(double from, double to)
    {
        var middle = (from + to) / 2;
        var resource = schedule.Resource;
        var displaced = At(raising, top - middle);
        var enabled = At(lowering, middle - bottom);
        var reserves = NetInjections.Sign(resource) * (displaced.Sum(block => block.Margin) - enabled.Sum(block => block.Margin)) + 0.0;
        var offer = resource.Storage is { } storage && middle < 0
            ? new OfferStep(from, to, storage.ChargePrice[t], storage.ChargePrice[t])
            : new OfferCurve(resource, t).Steps.LastOrDefault(step => step.FromMw <= middle, new OfferStep(from, to, 0, 0));
        var added = reserves + named + EnergyAnswers.StoredEnergyCost(context, schedule, t, charging: middle < 0)
            + (NetInjections.Sign(resource) * RunLimitAnswers.EnergyValue(context, schedule));
        string[] products = [.. displaced.Concat(enabled).Select(block => block.Product)];
        return new AllInStep(from, to, offer.PriceAt(from) + added, offer.PriceAt(to) + added, reserves, products);
    }

    /// <summary>
    /// The reserves that it would sell given room, most profitable first. The response limits nest, so taking them greedily is best.
    /// </summary>
    private Block[] Blocks(bool raises)
    {
        var room = ResponseGroup.Online(schedule.Holdings)
            .ToDictionary(group => group, group => group.LimitMw(t) - group.Members.Sum(member => member.Awards[t].SelfProvidedMw));
        var blocks = new List<Block>();
        foreach (var headroom in HeadroomGroup.Of(schedule.Holdings, raises))
        {
            var filled = 0.0;
            var offers = headroom.Members.SelectMany(
                holding => holding.Steps(t).Select(step => (holding, step, Margin: Margin(holding, step))));
            foreach (var (holding, step, margin) in offers.Where(offer => offer.Margin > 0).OrderByDescending(offer => offer.Margin))
            {
                var groups = room.Keys.Where(group => group.Members.Contains(holding)).ToList();
                var mw = Math.Max(0, groups.Select(group => room[group]).Append(step.Mw).Min());
                groups.ForEach(group => room[group] -= mw);
                blocks.Add(new Block(filled, filled + mw, margin, holding.Product.Id));
                filled += mw;
            }
        }

        return [.. blocks];
    }

    private double Margin(ReserveHolding holding, SoldStep step) =>
        holding.Awards[t].Price - holding.Awards[t].CongestionPrice - step.Price
        + ConstraintAnswers.TiePrice(context, holding, step) + ConstraintAnswers.OnReserve(context, holding).Sum(term => term.Dollars);

    /// <summary>MW are counted inwards from the resource's maximum, or from its minimum.</summary>
    private sealed record Block(double FromMw, double ToMw, double Margin, string Product);
}
