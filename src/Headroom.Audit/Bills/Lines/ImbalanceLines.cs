using Headroom.Audit.Network;
using Headroom.Audit.Resources;
using Headroom.Market;
using Headroom.Market.Passes;

namespace Headroom.Audit.Bills;

/// <summary>A merit order's changes, and the price of a deviation, under the two designs of docs/imbalances.md.</summary>
internal sealed class ImbalanceLines
{
    /// <summary>A smaller move is not the use of an offer.</summary>
    private const double LeastActiveMw = 0.001;

    /// <summary>The last price of an instruction is read this far inside it.</summary>
    private const double InsideMw = 1e-5;

    private readonly IntervalBill bill;
    private readonly Change[] changes;
    private readonly ILookup<(MarketPeriod Market, AssetId Asset), Change> active;
    private readonly Dictionary<string, ClosedRange> downAndUp = [];

    private ImbalanceLines(IntervalBill bill)
    {
        this.bill = bill;
        changes =
        [
            .. from market in bill.Interval.Periods
               where Cover(bill, market)
               from change in MarketEnergyLines.Changes(market, bill.IsSafeguarded)
               where !change.Asset.IsLoad
               select new Change(market, change, ActiveMw(market, change)),
        ];
        active = changes.Where(change => change.ActiveMw != 0).ToLookup(change => (change.Market, change.Whole.Asset));
    }

    private bool IsAsBid => bill.Rules.Imbalances == ImbalancePricing.Uplift;

    /// <summary>Null under the ex-post price, and for time that no market cleared.</summary>
    public static ImbalanceLines? Of(IntervalBill bill) =>
        bill.Rules.Imbalances is not null && bill.Interval.Stretches.Count > 0 ? new ImbalanceLines(bill) : null;

    /// <summary>Whether a market's energy is among these lines, and so has neither its LMP nor a rent.</summary>
    public static bool Cover(IntervalBill bill, MarketPeriod market) =>
        bill.Rules.Imbalances is not null && market is { IsRealTime: true, Case.Balancing: not null };

    public void Add()
    {
        foreach (var change in changes)
        {
            var (market, whole, activeMw) = change;
            var hours = market.When.Hours;
            var passiveMw = whole.ServedMw - activeMw;
            var key = LineKey.For(whole.Coordinator, Charges.InstructedEnergy, market.Stage, market.When) with { Subject = whole.Asset.Id };
            var activePrice = activeMw == 0 ? 0 : IsAsBid ? MeanOffer(change) : DeviationPrice(whole.Bus, -activeMw);
            var passivePrice = IsAsBid
                ? Worse(passiveMw, ForwardPrice(whole.Bus), market.Lmp(whole.Bus))
                : DeviationPrice(whole.Bus, passiveMw);
            var dollars = bill.Due.Add(key, activeMw * hours, activePrice)
                + bill.Due.Add(key with { Detail = LineDetails.Passive }, passiveMw * hours, passivePrice);
            bill.EnergyRevenue.Accrue((market, whole.Asset.Id), dollars / hours);
        }
    }

    /// <summary>Of energy that is injected beyond what was expected, or that falls short of it.</summary>
    public double DeviationPrice(string bus, double mwh)
    {
        if (!downAndUp.TryGetValue(bus, out var prices))
        {
            // down = min(forward, LMPs at which the operator sold);  up = max(forward, LMPs at which it bought)
            IEnumerable<double> Lmps(int side) =>
                changes.Where(change => !IsAsBid && side * change.ActiveMw > 0).Select(change => change.Market.Lmp(bus));
            var forward = ForwardPrice(bus);
            downAndUp[bus] = prices = new ClosedRange(Lmps(-1).Append(forward).Min(), Lmps(1).Append(forward).Max());
        }

        return Worse(mwh, prices.Lower, prices.Upper);
    }

    /// <summary>An instruction that was paid as bid, with the price at which it goes back if it is not delivered.</summary>
    public (ScheduledEnergy Owner, double Mw, double Price)? AsBid(MarketPeriod market, AssetId asset)
    {
        if (!IsAsBid || active[(market, asset)].FirstOrDefault() is not { } change)
        {
            return null;
        }

        var resource = change.Whole.Resource!;
        var lastMw = market.Energy[asset].Mw - Math.CopySign(InsideMw, change.ActiveMw);
        var last = resource.Storage is { } storage && lastMw < 0
            ? storage.ChargePrice[0]
            : new OfferCurve(resource, 0).PriceAt(NetInjections.Sign(resource) * lastMw);
        var price = Math.Round(Worse(-change.ActiveMw, last, MeanOffer(change)), DueLines.LedgerDecimals);
        return (change.Whole, change.ActiveMw, price);
    }

    /// <summary>The lower of two prices for one who sells, and the higher for one who buys.</summary>
    private static double Worse(double soldMw, double one, double other) => soldMw < 0 ? Math.Max(one, other) : Math.Min(one, other);

    /// <summary>The base point is the merit order's own, which the audit of the run has checked.</summary>
    private static double ActiveMw(MarketPeriod market, ScheduledEnergy change)
    {
        if (market.Energy.GetValueOrDefault(change.Asset) is not { } now || !now.IsHeldLike(change))
        {
            return 0;
        }

        var position = market.Case.Balancing!.Positions.GetValueOrDefault(now.Asset.Id) ?? new BalancingPosition();
        var fromBaseMw = now.Mw - BalancingReach.Of(now.Resource!, position, market.Case.PeriodMinutes).BaseMw;
        var sizeMw = Math.Min(Math.Abs(fromBaseMw), Math.Abs(change.Mw));
        return fromBaseMw * change.Mw > 0 && sizeMw >= LeastActiveMw ? Math.CopySign(sizeMw, change.Mw) : 0;
    }

    private static double MeanOffer(Change change)
    {
        var resource = change.Whole.Resource!;
        var sign = NetInjections.Sign(resource);
        var endMw = change.Market.Energy[change.Whole.Asset].Mw;
        var startMw = endMw - change.ActiveMw;
        var dollars = sign * new OfferCurve(resource, 0).Area(sign * startMw, sign * endMw);
        if (resource.Storage is { } storage)
        {
            dollars += new OfferStep(-CaseLimits.Mw, 0, storage.ChargePrice[0], storage.ChargePrice[0]).Area(startMw, endMw);
        }

        return dollars / change.ActiveMw;
    }

    /// <summary>Over the time that was cleared: an administered price, or else that of the last market that took schedules.</summary>
    private double ForwardPrice(string bus)
    {
        var dollars = 0.0;
        foreach (var (when, last) in bill.Interval.Stretches)
        {
            var entered = last.IsRealTime ? null : DeviationLines.EnteredPrice(bill, bus, when.Start);
            dollars += when.Hours * (entered ?? (last.Markets.LastOrDefault(market => !market.IsOperators) ?? last).Lmp(bus));
        }

        return dollars / bill.Interval.Stretches.Sum(stretch => stretch.When.Hours);
    }

    /// <param name="Whole">From the market before.</param>
    private sealed record Change(MarketPeriod Market, ScheduledEnergy Whole, double ActiveMw);
}
