namespace Headroom.Market.Passes;

/// <summary>
/// Merit-order real time, as two passes: one picks the offers, and one prices them.
/// docs/merit-order.md states the rules.
/// </summary>
internal sealed class MeritOrderPasses : PassSequence
{
    public const string Selection = "selection";
    public const string Pricing = "pricing";

    /// <summary>$/MWh on every MW moved. It exceeds any gap between two offers, so no sale is ever made to pay for a purchase.</summary>
    private readonly double movePenalty;

    /// <summary>The case whose awards are the instructions, as injections.</summary>
    private readonly MarketCase selectionCase;

    /// <param name="marketCase">A valid case with <see cref="MarketCase.Balancing"/>.</param>
    public MeritOrderPasses(MarketCase marketCase)
        : base(marketCase)
    {
        Offers = [.. marketCase.Resources.Select(resource =>
            new BalancingOffer(
                resource, marketCase.Balancing!.Positions.GetValueOrDefault(resource.Id) ?? new(), marketCase.PeriodMinutes))];
        movePenalty = 1
            + (2 * Offers.SelectMany(offer => offer.Steps).Select(step => Math.Max(-step.Price, step.EndPrice)).Append(0).Max());
        selectionCase = marketCase with
        {
            Rules = new MarketRules { EveryOutage = marketCase.Rules.EveryOutage },
            Balancing = null,
            Losses = LossesAtBasePoints(),
            Resources = [.. Offers.Select(Penalised)],
            Penalties = marketCase.Penalties with
            {
                UnservedEnergy = marketCase.Penalties.UnservedEnergy[0] + movePenalty,
                SurplusEnergy = marketCase.Penalties.SurplusEnergy[0] + movePenalty,
            },
        };
    }

    /// <summary>One for each resource, in the order of the case.</summary>
    public IReadOnlyList<BalancingOffer> Offers { get; }

    public override Pass? Next(IReadOnlyList<ClearedPass> cleared) => cleared switch
    {
        [] => new Pass(Selection, selectionCase, PassMethod.ClearToOptimum),
        [var selection] => new Pass(
            Pricing,
            LastOffers.Case(selectionCase with { Penalties = Case.Penalties }, Offers, selection.Result.Periods[0]),
            PassMethod.ClearForPrices),
        _ => null,
    };

    public override IReadOnlyList<MarketResult> ResultsIn(MarketResult published) => published.EnergyRuns ?? [];

    /// <summary>The first pass's MW at the second's prices.</summary>
    protected override MarketResult Merge(IReadOnlyList<ClearedPass> cleared)
    {
        var selection = cleared[0].Result;
        var pricing = cleared[1].Result;
        var picked = selection.Periods[0];
        var priced = pricing.Periods[0];
        var hours = Case.PeriodMinutes / 60;
        Violation[] violations = [.. selection.Violations.Select(broken => broken.Kind switch
        {
            ConstraintKind.UnservedEnergy =>
                broken with { Cost = BalancingReach.Rounded(broken.Mw * Case.Penalties.UnservedEnergy[0] * hours) },
            ConstraintKind.SurplusEnergy =>
                broken with { Cost = BalancingReach.Rounded(broken.Mw * Case.Penalties.SurplusEnergy[0] * hours) },
            _ => broken,
        })];
        var cost = violations.Sum(broken => broken.Cost) + Offers.Sum(offer => Cost(offer, picked.Resources[offer.Resource.Id].EnergyMw))
            + Case.DcLines.Sum(line => LossCurve.Of(line, 0).CostPerHour(picked.DcLines[line.Id].FlowMw) * hours);
        static Dictionary<string, LineFlow> Lines(
            IReadOnlyDictionary<string, LineFlow> flows, IReadOnlyDictionary<string, LineFlow> prices) =>
            flows.ToDictionary(line => line.Key, line => line.Value with { ShadowPrice = prices[line.Key].ShadowPrice });

        return selection with
        {
            Cost = BalancingReach.Rounded(cost),
            Bound = BalancingReach.Rounded(cost - Math.Max(0, selection.Cost - selection.Bound)),
            Violations = violations,
            EnergyRuns = [selection, pricing],
            Periods =
            [
                picked with
                {
                    Buses = priced.Buses,
                    Nodes = priced.Nodes,
                    Resources = Offers.ToDictionary(
                        offer => offer.Resource.Id, offer => Award(offer, picked.Resources[offer.Resource.Id].EnergyMw)),
                    Branches = Lines(picked.Branches, priced.Branches),
                    DcLines = Lines(picked.DcLines, priced.DcLines),
                    Interfaces = Lines(picked.Interfaces, priced.Interfaces),
                    ShadowPrices = priced.ShadowPrices,
                },
            ],
        };
    }

    /// <summary>Any resource as a generator of its injection, with the steps drawn out to 0 MW, where a case counts them from.</summary>
    internal static Resource Injection(Resource resource, double leastMw, double mostMw, IReadOnlyList<RankedStep> steps)
    {
        var (first, last) = steps.Count > 0 ? (steps[0].Price, steps[^1].EndPrice) : (0, 0);
        IEnumerable<EnergyStep> energy =
        [
            .. steps is [{ FromMw: > 0 } lowest, ..]
                ? [new EnergyStep { UpToMw = lowest.FromMw, Price = first }]
                : Array.Empty<EnergyStep>(),
            .. steps.Select(step =>
                new EnergyStep { UpToMw = step.ToMw, Price = step.Price, EndPrice = step.EndPrice > step.Price ? step.EndPrice : null }),
            new EnergyStep { UpToMw = Math.Max(0, mostMw), Price = last },
        ];
        return new Resource
        {
            Id = resource.Id,
            Bus = resource.Bus,
            Coordinator = resource.Coordinator,
            MinMw = leastMw,
            MaxMw = mostMw,
            Energy = [.. energy],
        };
    }

    private static double StartCost(Resource unit) =>
        unit.InitialHours() is <= 0 and var hours ? unit.Commitment!.StartupCostAfter(-hours, 0) : 0;

    private static double NoLoadCost(Resource unit) => Math.Max(0, unit.Commitment!.NoLoadCost[0]);

    private double Cost(BalancingOffer offer, double mw) => offer.Reach.Online is null && mw > 0
        ? StartCost(offer.Resource) + ((NoLoadCost(offer.Resource) + offer.Cost(mw)) * Case.PeriodMinutes / 60)
        : offer.Cost(mw) * Case.PeriodMinutes / 60;

    private Resource Penalised(BalancingOffer offer)
    {
        RankedStep Moved(RankedStep step, double by) => step with { Price = step.Price + by, EndPrice = step.EndPrice + by };
        var resource = offer.Resource;
        var reach = offer.Reach;
        var penalised = offer.Steps.Select(step => Moved(step, step.FromMw < reach.BaseMw ? -movePenalty : movePenalty));
        return Injection(resource, reach.LeastMw, reach.MostMw, [.. penalised]) with
        {
            Commitment = reach.Online is null
                ? new() { InitialHours = -1, StartupCost = StartCost(resource), NoLoadCost = NoLoadCost(resource) }
                : null,
        };
    }

    private Award Award(BalancingOffer offer, double mw)
    {
        var hours = Case.PeriodMinutes / 60;
        double Level(EnergyStore storage)
        {
            var drawnMwh = hours * mw * (mw < 0 ? storage.ChargeEfficiency[0] : 1 / storage.DischargeEfficiency[0]);
            return Math.Min(storage.MaxMwh[0], BalancingReach.IdleMwh(storage, hours) - drawnMwh);
        }

        return new Award
        {
            Online = offer.Reach.Online ?? mw > 0,
            EnergyMw = (BalancingReach.Sign(offer.Resource) * mw) + 0.0,
            StoredMwh = offer.Resource.Storage is { } storage ? BalancingReach.Rounded(Math.Max(0, Level(storage))) : null,
        };
    }

    /// <summary>Offers rank by price alone, so losses are a fixed amount.</summary>
    private Losses? LossesAtBasePoints()
    {
        if (Case.Losses is not { } losses)
        {
            return null;
        }

        var referenceOf = Islands.ReferenceOf(Case, branch => branch.IsInService(0));
        var locations = new Locations(Case);
        var lost = Offers.Select(offer => (offer.Resource.Bus, Mw: offer.Reach.BaseMw))
            .Concat(Case.Loads.Select(load => (load.Bus, Mw: -load.Mw[0])))
            .SelectMany(at => locations.Spread(at.Bus, at.Mw, 0))
            .Select(at => (at.Bus, Mw: at.Mw * losses.FactorOf(at.Bus, referenceOf[at.Bus], 0)))
            .Concat(losses.OffsetsMw.Select(offset => (Bus: offset.Key, Mw: offset.Value[0])));
        return new Losses
        {
            Factors = new Dictionary<string, Series>(),
            OffsetsMw = lost.GroupBy(at => at.Bus)
                .ToDictionary(bus => bus.Key, bus => (Series)BalancingReach.Rounded(bus.Sum(at => at.Mw))),
        };
    }
}
