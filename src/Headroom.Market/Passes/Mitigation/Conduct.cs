namespace Headroom.Market.Passes;

/// <summary>The conduct test of one resource: the figures of its offer that fail, and the offer with references in their place.</summary>
internal sealed class Conduct
{
    /// <summary>An offer exactly at its limit passes, whatever binary fractions make of the sum.</summary>
    public const double Rounding = 1e-9;

    private readonly MarketCase marketCase;
    private readonly Resource sent;
    private readonly ReferenceOffer reference;
    private readonly Func<int, bool> isTested;
    private readonly List<FailedFigure>[] failures;

    /// <param name="sent">It has a reference.</param>
    /// <param name="periods">Those to test. Every other keeps its figures.</param>
    public Conduct(MarketCase marketCase, Resource sent, MitigationThresholds thresholds, Func<int, bool> periods)
    {
        this.marketCase = marketCase;
        this.sent = sent;
        reference = sent.Reference!;
        Thresholds = thresholds;
        isTested = t => periods(t) && sent.Commitment?.FixedOnline?[t] != false;
        failures = [.. Enumerable.Range(0, marketCase.Periods).Select(_ => new List<FailedFigure>())];
        var replaced = WithLimits(WithEnergy(sent) with { Reserves = Reserves(), Commitment = Commitment() });
        Offer = Fails ? replaced : sent;
    }

    public MitigationThresholds Thresholds { get; }

    /// <summary>With references in place of whatever fails.</summary>
    public Resource Offer { get; }

    public bool Fails => Array.Exists(failures, period => period.Count > 0);

    public IReadOnlyList<FailedFigure> FailuresIn(int t) => failures[t];

    private Series Each(Func<int, double> figure) => Series.From(marketCase.Periods, figure);

    private Resource WithEnergy(Resource offer)
    {
        if (offer.Kind == ResourceKind.Demand || reference.Energy.Count == 0)
        {
            return offer;
        }

        var curves = failures.Select((found, t) => EnergyConduct.Curve(offer, t, isTested(t) ? Thresholds : null, found)).ToList();
        if (!Fails)
        {
            return offer;
        }

        // A bid to charge above the price of its own discharge would have the market trade the battery with itself.
        double ChargePrice(EnergyStore storage, int t) => failures[t].Exists(failure => failure.FromMw == 0)
            ? Math.Min(storage.ChargePrice[t], curves[t][0].Price)
            : storage.ChargePrice[t];
        return offer with
        {
            Energy = EnergyConduct.Steps(curves),
            Storage = offer.Storage is { } battery ? battery with { ChargePrice = Each(t => ChargePrice(battery, t)) } : null,
        };
    }

    private Dictionary<string, ReserveOffer> Reserves() => sent.Reserves.OrderBy(each => each.Key, StringComparer.Ordinal).ToDictionary(
        each => each.Key, each => reference.Reserves.TryGetValue(each.Key, out var own) ? Reserve(each.Key, each.Value, own) : each.Value);

    private ReserveOffer Reserve(string product, ReserveOffer offer, ReferenceReserve own)
    {
        Series Price(string field, Series price, Series fair, Func<int, double> mw) => Each(t => mw(t) > 0
            ? AtMost(t, new($"reserves.{product}.{field}", price[t], fair[t], Thresholds.PriceLimit(fair[t])) { Product = product })
            : price[t]);

        var whenCalled = own.EnergyPrice ?? (reference.Energy is [.., var last] ? last.EndPrice ?? last.Price : default(Series?));
        return offer with
        {
            Price = Price("price", offer.Price, own.Price, t => offer.Mw[t]),
            Steps = [.. offer.Steps.Select((step, index) =>
                step with { Price = Price($"steps[{index}].price", step.Price, own.Price, t => step.Mw[t]) })],
            EnergyPrice = offer.EnergyPrice is { } asked && whenCalled is { } fair
                ? Price("energyPrice", asked, fair, t => offer.ForSaleMw(t) + offer.SelfProvidedMw[t])
                : offer.EnergyPrice,
        };
    }

    private Commitment? Commitment()
    {
        if (sent.Commitment is not { } unit || reference.Commitment is not { } own)
        {
            return sent.Commitment;
        }

        return (own.StartupCost is null ? unit : WithStarts(unit, own.Offered())) with
        {
            NoLoadCost = own.NoLoadCost is { } fair ? Each(t => Cost(t, "noLoadCost", unit.NoLoadCost[t], fair[t])) : unit.NoLoadCost,
            MinUpHours = Hours("minUpHours", unit.MinUpHours, own.MinUpHours),
            MinDownHours = Hours("minDownHours", unit.MinDownHours, own.MinDownHours),
        };
    }

    /// <summary>A start is tested after each time offline that the offer or the reference names. A colder one never costs less.</summary>
    private Commitment WithStarts(Commitment unit, Commitment own)
    {
        var hottest = Each(t => Cost(t, "startupCost", unit.StartupCostAfter(0, t), own.StartupCostAfter(0, t)));
        var tiers = new List<StartupTier>();
        foreach (var hours in unit.StartupTiers.Concat(own.StartupTiers).Select(tier => tier.OfflineHours).Distinct().Order())
        {
            var warmer = tiers is [.., var last] ? last.Cost : hottest;
            var field = FormattableString.Invariant($"startupTiers[{hours} h].cost");
            var cost = Each(t => Math.Max(warmer[t], Cost(t, field, unit.StartupCostAfter(hours, t), own.StartupCostAfter(hours, t))));
            tiers.Add(new StartupTier { OfflineHours = hours, Cost = cost });
        }

        return unit with { StartupCost = hottest, StartupTiers = tiers };
    }

    private double Cost(int t, string field, double offered, double fair) =>
        AtMost(t, new($"commitment.{field}", offered, fair, Thresholds.CostLimit(fair)));

    /// <summary>A minimum time is one figure for the run, so it fails in every period and is replaced for all.</summary>
    private double Hours(string field, double offered, double? fair) => fair is not { } hours ? offered
        : Enumerable.Range(0, marketCase.Periods).Min(t => AtMost(t, new($"commitment.{field}", offered, hours, hours + Thresholds.Hours)));

    private Resource WithLimits(Resource offer)
    {
        Series? Ramp(string field, Series? rate) => rate is { } offered && reference.RampMwPerMinute is { } fair
            ? Each(t => AtLeast(t, new(field, offered[t], fair[t], fair[t] / Thresholds.LimitFactor)))
            : rate;

        offer = offer with
        {
            RampMwPerMinute = Ramp("rampMwPerMinute", offer.RampMwPerMinute),
            RampDownMwPerMinute = Ramp("rampDownMwPerMinute", offer.RampDownMwPerMinute),
        };
        var minMw = reference.MinMw is { } least
            ? Each(t => AtMost(t, new("minMw", sent.MinMw[t], least[t], least[t] * Thresholds.LimitFactor)))
            : sent.MinMw;
        return Enumerable.Range(0, marketCase.Periods).All(t => minMw[t] == sent.MinMw[t]) ? offer : Lowered(offer, minMw);
    }

    /// <summary>A unit can always start and stop at its minimum, and a lower minimum must not take that away.</summary>
    private Resource Lowered(Resource offer, Series minMw)
    {
        Series Reach(Series? limit, bool raising) => Each(t => Math.Clamp(
            limit?[t] ?? (offer.RampRate(t, raising) * marketCase.PeriodMinutes), sent.MinMw[t], CaseLimits.Mw));
        return offer with
        {
            MinMw = minMw,
            Commitment = offer.Commitment is not { } unit ? null : unit with
            {
                StartupRampMw = Reach(unit.StartupRampMw, raising: true),
                ShutdownRampMw = Reach(unit.ShutdownRampMw, raising: false),
                StartupMaxMw = unit.StartupMaxMw is null ? default(Series?) : Reach(unit.StartupMaxMw, raising: true),
                ShutdownMaxMw = unit.ShutdownMaxMw is null ? default(Series?) : Reach(unit.ShutdownMaxMw, raising: false),
            },
        };
    }

    private double AtMost(int t, FailedFigure figure) => Tested(t, figure, fails: figure.Offered > figure.Limit + Rounding);

    private double AtLeast(int t, FailedFigure figure) => Tested(t, figure, fails: figure.Offered < figure.Limit - Rounding);

    private double Tested(int t, FailedFigure figure, bool fails)
    {
        if (!fails || !isTested(t))
        {
            return figure.Offered;
        }

        failures[t].Add(figure);
        return figure.Reference;
    }
}
