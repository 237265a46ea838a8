using Headroom.Audit.Network;
using Headroom.Market;
using Headroom.Settlement;

namespace Headroom.Audit.Bills;

/// <summary>A binding period of one run, or a piece of it, on top of the market before it.</summary>
internal sealed class MarketPeriod
{
    private readonly PriceCorrection[] corrections;
    private readonly NodeWeights nodes;

    /// <param name="t">The period of the run, counted from 0.</param>
    public MarketPeriod(ClearedRun run, int t, TimeRange when, MarketPeriod? before, PriceCorrection[] corrections)
    {
        Run = run;
        T = t;
        When = when;
        Before = before;
        this.corrections = corrections;
        nodes = new NodeWeights(run.Case);
        Markets = [.. before?.Markets ?? [], this];
        Imbalances =
        [
            .. run.Result.Violations.Where(each =>
                each.Period == t + 1 && each.Kind is ConstraintKind.UnservedEnergy or ConstraintKind.SurplusEnergy),
        ];
        Energy = Scheduled().ToDictionary(scheduled => scheduled.Asset);
        Reserves = Held().ToLookup(held => held.Resource.Id);
    }

    public ClearedRun Run { get; }

    public int T { get; }

    public TimeRange When { get; }

    public MarketPeriod? Before { get; }

    /// <summary>Every market that cleared this time, from the first up to this one.</summary>
    public MarketPeriod[] Markets { get; }

    /// <summary>Unserved and surplus energy.</summary>
    public Violation[] Imbalances { get; }

    public Dictionary<AssetId, ScheduledEnergy> Energy { get; }

    /// <summary>By resource, as they stand after this market. A product that it does not trade stands as it was.</summary>
    public ILookup<string, HeldReserve> Reserves { get; }

    public MarketCase Case => Run.Case;

    public PeriodResult Result => Run.Result.Periods[T];

    public bool IsRealTime => Run.Timeframe == Timeframe.RealTime;

    public bool IsDeviationMarket => Run.Session is { IsDeviationMarket: true };

    /// <summary>Its loads are the operator's forecast, and its changes the operator's instructions.</summary>
    public bool IsOperators => IsRealTime || IsDeviationMarket;

    public SettlementStage Stage => Run.Timeframe switch
    {
        Timeframe.DayAhead => SettlementStage.DayAhead,
        Timeframe.HourAhead => SettlementStage.HourAhead,
        _ => SettlementStage.RealTime,
    };

    /// <summary>How one of its lines is marked: with the name of its session, if it has one, and then the kind of line.</summary>
    public string Mark(string kind = "") => Run.Session is null ? kind : string.Join(' ', Run.Session.Name(), kind).Trim();

    public bool Trades(string product) => Case.Products.Any(listed => listed.Id == product);

    public ScheduledEnergy? EnergyOf(string resource) => Energy.GetValueOrDefault(new AssetId(resource));

    /// <summary>Null if the resource is missing from this market.</summary>
    public Resource? OfferOf(string resource) => EnergyOf(resource)?.Resource;

    public bool IsOnline(string resource) => Result.Resources.GetValueOrDefault(resource)?.Online == true;

    public HeldReserve? ReserveOf(string resource, string product) => Reserves[resource].FirstOrDefault(held => held.Product == product);

    /// <summary>As it was cleared. A bus that the case lacks has the price of the market before, or else the price of energy.</summary>
    public BusPrice ClearedPrice(string bus)
    {
        for (var market = this; market is not null; market = market.Before)
        {
            if ((market.Result.Buses.GetValueOrDefault(bus) ?? market.Result.Nodes?.GetValueOrDefault(bus)) is { } price)
            {
                return price;
            }
        }

        var energy = Result.Buses[Case.Buses[0]].Energy;
        return new BusPrice(energy, energy, 0, 0);
    }

    /// <summary>As it has been corrected. A node's follows the corrections of its buses.</summary>
    public double Lmp(string bus) => corrections.Length > 0 && nodes.IsNode(bus)
        ? nodes.Mean(bus, T, Lmp)
        : CorrectedPrice(bus, product: null) ?? ClearedPrice(bus).Lmp;

    /// <param name="product">Null for the LMP.</param>
    public double? CorrectedPrice(string bus, string? product) =>
        corrections.Length == 0 ? null : corrections.LastOrDefault(each => each.Product == product && (each.Bus ?? bus) == bus)?.Price;

    /// <summary>Unserved energy is shared among all that draw at its bus, in proportion and never beyond what they draw.</summary>
    private IEnumerable<ScheduledEnergy> Scheduled()
    {
        // In order of id, so that no sum depends on the order of the case.
        ScheduledEnergy[] all =
        [
            .. Case.Resources.OrderBy(resource => resource.Id, StringComparer.Ordinal)
                .Select(resource => ScheduledEnergy.Of(resource, Result.Resources[resource.Id].EnergyMw)),
            .. Case.Loads.OrderBy(load => load.Id, StringComparer.Ordinal).Select(load => ScheduledEnergy.Of(load, Result.MwOf(load, T))),
        ];
        var unserved = Imbalances.Where(each => each.Kind == ConstraintKind.UnservedEnergy).ToLookup(each => each.Subject, each => each.Mw);
        if (unserved.Count == 0)
        {
            return all;
        }

        IEnumerable<(string Bus, double Mw)> Draws(ScheduledEnergy each) =>
            each.Mw < 0 ? nodes.Spread(each.Bus, T).Select(at => (at.Bus, -each.Mw * at.Share)) : [];
        var drawn = all.SelectMany(Draws).ToLookup(at => at.Bus, at => at.Mw);
        var shares = unserved.ToDictionary(bus => bus.Key, bus => Math.Min(1, bus.Sum() / drawn[bus.Key].Sum()));
        return all.Select(each => each with
        {
            Unserved = [.. Draws(each).Where(at => shares.ContainsKey(at.Bus)).Select(at => (at.Bus, at.Mw * shares[at.Bus]))],
        });
    }

    private IEnumerable<HeldReserve> Held()
    {
        var traded = Case.Products.Select(product => product.Id).ToHashSet();
        var awarded =
            from resource in Case.Resources
            from award in Result.Resources[resource.Id].Reserves
            where award.Value.Mw != 0 && traded.Contains(award.Key)
            select new HeldReserve(resource, award.Key, award.Value.Mw - award.Value.SelfProvidedMw, award.Value.SelfProvidedMw, this);
        return awarded.Concat(Before?.Reserves.SelectMany(own => own).Where(held => !traded.Contains(held.Product)) ?? []);
    }
}
