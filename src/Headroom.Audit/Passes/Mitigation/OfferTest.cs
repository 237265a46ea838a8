using Headroom.Audit.Network;
using Headroom.Audit.Resources;
using Headroom.Market;

namespace Headroom.Audit.Passes;

/// <summary>The conduct test of docs/mitigation.md, figure by figure, for one resource as it was sent.</summary>
internal sealed class OfferTest(MarketCase marketCase, Resource sent)
{
    /// <summary>A figure that is beyond its limit by less than this may be taken to pass.</summary>
    public const double Doubt = 1e-6;

    private readonly ReferenceOffer reference = marketCase.Rules.Mitigation is null ? new() : sent.Reference ?? new();

    public MitigationThresholds Thresholds { get; } = ThresholdsOf(marketCase, sent);

    /// <summary>By how much a price exceeds another and the threshold over it.</summary>
    public double PriceExcess(double price, double other) =>
        price - (other + Math.Min(Thresholds.MaxPrice, Math.Max(Thresholds.MinPrice, Thresholds.PriceShare * Math.Abs(other))));

    /// <summary>The figures that are beyond their limits by more than a margin.</summary>
    public IEnumerable<Figure> Failures(int t, double margin) => IsOffered(t) ? Figures(sent, t).Where(each => each.Excess > margin) : [];

    /// <summary>An offer has references in place of just what fails in some periods, and is otherwise as it was sent.</summary>
    public void Expect(Resource used, Func<int, bool> isReplaced, string pass, Findings findings)
    {
        var periods = Enumerable.Range(0, marketCase.Periods).ToList();
        var inAny = periods.Exists(t => isReplaced(t) && IsOffered(t));
        foreach (var t in periods)
        {
            foreach (var figure in Figures(used, t))
            {
                var excess = (figure.IsForTheRun ? inAny : isReplaced(t) && IsOffered(t)) ? figure.Excess : 0;
                var stands = Math.Abs(figure.Used - figure.Sent) < Math.Abs(figure.Used - figure.Replacement);
                var expected = excess > Doubt || (excess > 0 && !stands) ? figure.Replacement : figure.Sent;
                findings.ExpectPrice(sent.Id, t, $"its {figure.Name} in the {pass} pass", figure.Used, expected);
            }
        }

        if (!KeepsTheRest(used))
        {
            findings.Add(FindingKind.Shape, sent.Id, null, $"the {pass} pass changes a part of its offer that mitigation leaves alone.");
        }
    }

    private static MitigationThresholds ThresholdsOf(MarketCase marketCase, Resource resource)
    {
        var rules = marketCase.Rules.Mitigation ?? new();
        var around =
            from region in marketCase.Regions
            where rules.Regions.ContainsKey(region.Id)
            let nodes = new NodeWeights(marketCase)
            where Enumerable.Range(0, marketCase.Periods).All(t => nodes.Spread(resource.Bus, t).All(at => region.Buses.Contains(at.Bus)))
            select region;
        return around.OrderBy(region => region.Buses.Count).ThenBy(region => region.Id, StringComparer.Ordinal)
            .Select(region => rules.Regions[region.Id]).FirstOrDefault(rules.Thresholds);
    }

    private static double PriceIn(OfferStep[] steps, double endMw, double mw) =>
        steps.FirstOrDefault(step => endMw <= step.ToMw, steps[^1]).PriceAt(mw);

    private bool IsOffered(int t) => sent.Commitment?.FixedOnline?[t] != false;

    private bool KeepsTheRest(Resource used) =>
        (used.Id, used.Kind, used.Bus, used.MaxMw, used.SelfScheduleMw, used.InitialMw, used.MaxEnergyMwh)
            == (sent.Id, sent.Kind, sent.Bus, sent.MaxMw, sent.SelfScheduleMw, sent.InitialMw, sent.MaxEnergyMwh)
        && (used.Commitment?.InitialHours, used.Commitment?.MustRun, used.Commitment?.FixedOnline, used.Commitment?.MaxStarts)
            == (sent.Commitment?.InitialHours, sent.Commitment?.MustRun, sent.Commitment?.FixedOnline, sent.Commitment?.MaxStarts)
        && sent.Reserves.All(own => used.Reserves[own.Key] is var offer
            && (offer.Mw, offer.SelfProvidedMw) == (own.Value.Mw, own.Value.SelfProvidedMw));

    private IEnumerable<Figure> Figures(Resource used, int t) =>
        [.. Energy(used, t), .. Reserves(used, t), .. Costs(used, t), .. Limits(used, t)];

    /// <summary>Both ends of each piece between the steps of the offer and of its reference. They fail together.</summary>
    private IEnumerable<Figure> Energy(Resource used, int t)
    {
        OfferStep[] asked = [.. new OfferCurve(sent, t).Steps];
        if (asked.Length == 0)
        {
            yield break;
        }

        var isTested = reference.Energy.Count > 0 && sent.Kind != ResourceKind.Demand;
        OfferStep[] fair = isTested ? [.. new OfferCurve(sent with { Energy = [.. reference.Energy, Onward()] }, t).Steps] : asked;
        OfferStep[] taken = [.. new OfferCurve(used, t).Steps];
        var from = asked[0].FromMw;
        var floor = double.NegativeInfinity;
        var ends = asked.Concat(fair).Select(step => step.ToMw).Append(sent.MaxMw[t])
            .Where(mw => mw > asked[0].FromMw && mw <= asked[^1].ToMw);
        foreach (var to in ends.Distinct().Order())
        {
            double[] both = [from, to];
            var excess = from < sent.MaxMw[t] ? both.Max(mw => PriceExcess(PriceIn(asked, to, mw), PriceIn(fair, to, mw))) : 0;
            foreach (var mw in both)
            {
                var price = PriceIn(asked, to, mw);
                var replacement = Math.Min(price, Math.Max(PriceIn(fair, to, mw), floor));
                floor = PriceIn(taken, to, mw);
                yield return new Figure("energy price", excess, price, replacement, floor);
            }

            from = to;
        }
    }

    private EnergyStep Onward() => new() { UpToMw = double.MaxValue, Price = reference.Energy[^1].EndPrice ?? reference.Energy[^1].Price };

    private IEnumerable<Figure> Reserves(Resource used, int t)
    {
        foreach (var (product, offer) in sent.Reserves)
        {
            var own = reference.Reserves.GetValueOrDefault(product);
            var taken = used.Reserves[product];
            Figure Priced(Series price, Series? fair, Series usedPrice, double mw) =>
                new($"{product} price", fair is { } at && mw > 0 ? PriceExcess(price[t], at[t]) : 0, price[t], fair?[t] ?? 0, usedPrice[t])
                {
                    Product = product,
                };

            yield return Priced(offer.Price, own?.Price, taken.Price, offer.Mw[t]);
            foreach (var (step, usedStep) in offer.Steps.Zip(taken.Steps))
            {
                yield return Priced(step.Price, own?.Price, usedStep.Price, step.Mw[t]);
            }

            if (offer.EnergyPrice is { } called)
            {
                var fair = own is null ? null : own.EnergyPrice ?? (reference.Energy.Count > 0 ? Onward().Price : default(Series?));
                yield return Priced(called, fair, taken.EnergyPrice ?? double.NaN, offer.ForSaleMw(t) + offer.SelfProvidedMw[t]);
            }
        }
    }

    private IEnumerable<Figure> Costs(Resource used, int t)
    {
        if (sent.Commitment is not { } unit)
        {
            yield break;
        }

        var own = reference.Commitment ?? new();
        double Excess(double cost, double? fair) => fair is { } at ? cost - (at + (Thresholds.CostShare * Math.Abs(at))) : 0;
        var noLoad = own.NoLoadCost?[t];
        yield return new Figure(
            "no-load cost", Excess(unit.NoLoadCost[t], noLoad), unit.NoLoadCost[t], noLoad ?? 0, used.Commitment!.NoLoadCost[t]);

        var fairUnit = sent with { Commitment = new() { StartupCost = own.StartupCost ?? 0, StartupTiers = own.StartupTiers } };
        var warmer = 0.0;
        foreach (var hours in unit.StartupTiers.Concat(own.StartupTiers).Select(tier => tier.OfflineHours).Append(0).Distinct().Order())
        {
            var cost = ResourceSchedule.StartupCost(sent, t, hours);
            double? fair = own.StartupCost is null ? null : ResourceSchedule.StartupCost(fairUnit, t, hours);
            var replacement = Math.Max(warmer, fair ?? 0);
            warmer = ResourceSchedule.StartupCost(used, t, hours);
            yield return new Figure("start-up cost", Excess(cost, fair), cost, replacement, warmer);
        }

        Figure Time(string name, double hours, double? fair, double usedHours) =>
            new(name, hours - (fair + Thresholds.Hours) ?? 0, hours, fair ?? 0, usedHours) { IsForTheRun = true };
        yield return Time("minimum up time", unit.MinUpHours, own.MinUpHours, used.Commitment.MinUpHours);
        yield return Time("minimum down time", unit.MinDownHours, own.MinDownHours, used.Commitment.MinDownHours);
    }

    private IEnumerable<Figure> Limits(Resource used, int t)
    {
        var least = reference.MinMw?[t];
        yield return new Figure("minimum", sent.MinMw[t] - (least * Thresholds.LimitFactor) ?? 0, sent.MinMw[t], least ?? 0, used.MinMw[t]);

        var fair = reference.RampMwPerMinute?[t];
        var ramps = new[] { (sent.RampMwPerMinute, used.RampMwPerMinute), (sent.RampDownMwPerMinute, used.RampDownMwPerMinute) };
        foreach (var (rate, usedRate) in ramps)
        {
            if (rate is { } own)
            {
                yield return new Figure(
                    "ramp", (fair / Thresholds.LimitFactor) - own[t] ?? 0, own[t], fair ?? 0, usedRate?[t] ?? double.NaN);
            }
        }
    }

    /// <param name="Excess">By how much it is beyond its limit. It passes at 0 or less.</param>
    /// <param name="Replacement">What takes its place if it fails.</param>
    /// <param name="Used">What a pass took it to be.</param>
    internal readonly record struct Figure(string Name, double Excess, double Sent, double Replacement, double Used)
    {
        public string? Product { get; init; }

        /// <summary>It is one figure for all periods.</summary>
        public bool IsForTheRun { get; init; }
    }
}
