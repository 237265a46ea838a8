using Headroom.Market;

namespace Headroom.Settlement;

/// <summary>
/// One binding period of one run, or the piece of it within a window, linked to the period of the market before it that it changes.
/// </summary>
internal sealed class ClearedPeriod
{
    private readonly ClearedRun run;
    private readonly Dictionary<string, OwnerTime> ownerTimes;
    private readonly Dictionary<string, double> correctedNodeLmps = [];
    private readonly List<PriceCorrection> corrections;
    private readonly ILookup<ConstraintKind, Violation> violations;
    private ILookup<string, Holding>? holdingsByResource;

    public ClearedPeriod(
        BindingPeriod period, Interval when, ClearedPeriod? before, IEnumerable<PriceCorrection> corrections, bool isSafeguarded)
    {
        run = period.Run;
        ownerTimes = period.OwnerTimes;
        Locations = new Locations(run.Case);
        Period = period.Index;
        Rank = period.Rank;
        When = when;
        Before = before;
        IsSafeguarded = isSafeguarded;
        var own = corrections.Where(one => one.IsFor(run.Timeframe, run.Session));
        this.corrections = [.. own.Where(one => new Interval(one.Start, one.End).Contains(period.When.Start))];
        violations = run.Result.Violations.Where(violation => violation.Period == Period + 1).ToLookup(violation => violation.Kind);
        Positions = ShareUnserved([.. Scheduled()]).ToDictionary(position => position.Asset);
        Holdings = Held().ToDictionary(holding => (holding.Resource.Id, holding.Product));
    }

    public Interval When { get; }

    public int Period { get; }

    public ClearedPeriod? Before { get; }

    /// <summary>Some run of its day has <see cref="MarketCase.Settlement"/>, which brings in the rules that docs/bill.md marks †.</summary>
    public bool IsSafeguarded { get; }

    public MarketCase Case => run.Case;

    public Locations Locations { get; }

    public PeriodResult Result => run.Result.Periods[Period];

    public Timeframe Timeframe => run.Timeframe;

    public int Rank { get; }

    public bool IsDeviationMarket => run.Session?.IsDeviationMarket == true;

    /// <summary>The operator traded in it to meet its own forecast, so what it changes is instructed energy.</summary>
    public bool ServesForecast => Timeframe == Timeframe.RealTime || IsDeviationMarket;

    public SettlementStage Stage => Timeframe switch
    {
        Timeframe.DayAhead => SettlementStage.DayAhead,
        Timeframe.HourAhead => SettlementStage.HourAhead,
        _ => SettlementStage.RealTime,
    };

    public IReadOnlyDictionary<Asset, Position> Positions { get; }

    /// <summary>Those of products that this market does not trade stand as they were.</summary>
    public IReadOnlyDictionary<(string Resource, string Product), Holding> Holdings { get; }

    /// <summary>This period, then that of each earlier market.</summary>
    public IEnumerable<ClearedPeriod> AndEarlier()
    {
        for (var cleared = this; cleared is not null; cleared = cleared.Before)
        {
            yield return cleared;
        }
    }

    /// <summary>The detail of one of its lines. Intraday runs share a stage, so each one's name comes first.</summary>
    public string Detail(string kind = "") => run.Session is { } session ? $"{session.Name()} {kind}".TrimEnd() : kind;

    public bool Trades(string product) => Case.Products.Any(listed => listed.Id == product);

    /// <summary>This period or, if it does not trade a product, the latest before it that does.</summary>
    public ClearedPeriod LastToTrade(string product) => AndEarlier().First(cleared => cleared.Trades(product));

    /// <summary>
    /// The position in the market before that one of this market changes. Another owner's, or one at another bus, is not it.
    /// </summary>
    public Position? Earlier(Position position) =>
        Before?.Positions.GetValueOrDefault(position.Asset) is { } earlier && Continues(earlier, position) ? earlier : null;

    /// <summary>Whether a position of the market before has no successor here, and so goes back to 0.</summary>
    public bool Closes(Position earlier) => Positions.GetValueOrDefault(earlier.Asset) is not { } now || !Continues(earlier, now);

    public Resource? Offer(string resource) => Positions.GetValueOrDefault(new Asset(resource, IsLoad: false))?.Resource;

    public double EnergyMw(string resource) => Result.Resources.GetValueOrDefault(resource)?.EnergyMw ?? 0;

    /// <summary>The mean price at which a holding was last offered, if it was.</summary>
    public double? AskedFor(Holding holding)
    {
        var last = LastToTrade(holding.Product);
        var offer = holding.Resource.Reserves.GetValueOrDefault(holding.Product);
        return offer?.MeanPrice(holding.SoldMw, last.EnergyMw(holding.Resource.Id), last.Period);
    }

    public IEnumerable<Holding> HoldingsOf(string resource) =>
        (holdingsByResource ??= Holdings.Values.ToLookup(holding => holding.Resource.Id))[resource];

    /// <summary>Whose time it is in each period of this run. Null for a resource that is not in it.</summary>
    public OwnerTime? OwnerTime(string resource)
    {
        if (!ownerTimes.TryGetValue(resource, out var time) && Offer(resource) is { } unit)
        {
            ownerTimes[resource] = time = new OwnerTime(Case, unit, run.Result.Periods);
        }

        return time;
    }

    /// <summary>The period of this run, binding or not, in which a later instant falls.</summary>
    public (int Period, PeriodResult Result)? LookAhead(DateTimeOffset instant)
    {
        var period = (instant - run.Start).Ticks / TimeSpan.FromMinutes(Case.PeriodMinutes).Ticks;
        return period < run.Result.Periods.Count ? ((int)period, run.Result.Periods[(int)period]) : null;
    }

    /// <summary>
    /// The price as it was cleared. A bus or a node that this case lacks keeps the price of the market before, or else takes the price of
    /// energy.
    /// </summary>
    public BusPrice Cleared(string bus)
    {
        if (Priced(bus) is { } price)
        {
            return price;
        }

        var energy = Result.Buses[Case.Buses[0]].Energy;
        return new BusPrice(energy, energy, Congestion: 0, Loss: 0);
    }

    /// <summary>A node's follows the corrections of its buses.</summary>
    public double Lmp(string bus)
    {
        if (corrections.Count == 0 || Locations.Node(bus) is not { } node)
        {
            return Corrected(bus, null) ?? Cleared(bus).Lmp;
        }

        if (!correctedNodeLmps.TryGetValue(bus, out var lmp))
        {
            correctedNodeLmps[bus] = lmp = node.Price(Period, own => Cleared(own) with { Lmp = Lmp(own) }).Lmp;
        }

        return lmp;
    }

    public double? Corrected(string bus, string? product) =>
        corrections.Count == 0 ? null : corrections.FindLast(one => one.Product == product && (one.Bus ?? bus) == bus)?.Price;

    /// <summary>Each bus's unserved or surplus MW.</summary>
    public IEnumerable<(string Bus, double Mw)> Violated(ConstraintKind kind) =>
        violations[kind].Select(violation => (violation.Subject, violation.Mw));

    private bool Continues(Position earlier, Position now) => !IsSafeguarded || earlier.IsHeldLike(now);

    private BusPrice? Priced(string bus) =>
        Result.Buses.GetValueOrDefault(bus) ?? Result.Nodes?.GetValueOrDefault(bus) ?? Before?.Priced(bus);

    private IEnumerable<Position> Scheduled()
    {
        foreach (var resource in Case.Resources.OrderBy(resource => resource.Id, StringComparer.Ordinal))
        {
            var mw = Result.Resources[resource.Id].EnergyMw * (resource.Kind == ResourceKind.Demand ? -1 : 1);
            yield return new Position(new Asset(resource.Id, IsLoad: false), resource.Coordinator, resource.Bus, mw, resource);
        }

        foreach (var load in Case.Loads.OrderBy(load => load.Id, StringComparer.Ordinal))
        {
            yield return new Position(new Asset(load.Id, IsLoad: true), load.Coordinator, load.Bus, -Result.MwOf(load, Period), null);
        }
    }

    private IEnumerable<Position> ShareUnserved(List<Position> positions)
    {
        if (!violations.Contains(ConstraintKind.UnservedEnergy))
        {
            return positions;
        }

        IEnumerable<(string Bus, double Mw)> Draws(Position position) =>
            position.InjectionMw < 0 ? Locations.Spread(position.Bus, -position.InjectionMw, Period) : [];
        var drawnMw = positions.SelectMany(Draws).ToLookup(draw => draw.Bus, draw => draw.Mw);
        var shares = Violated(ConstraintKind.UnservedEnergy).GroupBy(unserved => unserved.Bus).ToDictionary(
            bus => bus.Key, bus => Math.Min(1, bus.Sum(unserved => unserved.Mw) / drawnMw[bus.Key].Sum()));
        return positions.Select(position => position with
        {
            Unserved = [.. Draws(position).Where(at => shares.ContainsKey(at.Bus)).Select(at => (at.Bus, at.Mw * shares[at.Bus]))],
        });
    }

    private IEnumerable<Holding> Held() =>
        (from position in Positions.Values
         where position.Resource is not null
         from award in Result.Resources[position.Asset.Id].Reserves.OrderBy(award => award.Key, StringComparer.Ordinal)
         where award.Value.Mw != 0 && Trades(award.Key)
         select new Holding(position.Resource!, award.Key, award.Value.Mw - award.Value.SelfProvidedMw, award.Value.SelfProvidedMw))
        .Concat(Before?.Holdings.Values.Where(holding => !Trades(holding.Product)) ?? []);
}
