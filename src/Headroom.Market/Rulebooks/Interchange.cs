namespace Headroom.Market;

/// <summary>A fixed load or a self-schedule at a bus beyond an intertie.</summary>
/// <param name="Mw">Positive for an import, negative for an export.</param>
internal sealed record Transfer(string Id, bool IsLoad, string Coordinator, string Bus, double Mw, bool IsFirm)
{
    /// <summary>The part of it that only passes through, with the same sign.</summary>
    public double WheeledMw { get; init; }

    public double UnwheeledMw => Mw - WheeledMw;
}

/// <summary>What crosses the interties in one period, as far as that is known before the case is cleared.</summary>
internal sealed class Interchange
{
    private readonly MarketCase market;
    private readonly Locations locations;
    private readonly int period;

    public Interchange(MarketCase market, SystemFacts facts, int period)
    {
        this.market = market;
        this.period = period;
        locations = new Locations(market);
        var external = Outlook.ExternalBuses(market);
        Transfers = external.Count == 0 ? [] : Wheeled([.. Scheduled(facts).Where(one => external.Contains(one.Bus))], facts);
    }

    public IReadOnlyList<Transfer> Transfers { get; }

    /// <summary>
    /// For each intertie into some buses, the most that it can be importing: its net schedule without wheeling, plus all that is on offer
    /// beyond it, within its limit.
    /// </summary>
    public IEnumerable<double> IntertieLossesMw(Func<string, bool> isInside)
    {
        foreach (var tie in market.Branches.Where(branch => branch.Intertie is not null && branch.IsInService(period)))
        {
            var beyond = tie.Intertie!.ExternalBuses.ToHashSet();
            var (innerEnd, limitMw) = beyond.Contains(tie.From) ? (tie.To, tie.LimitMw) : (tie.From, tie.ReverseLimitMw ?? tie.LimitMw);
            if (isInside(innerEnd))
            {
                var scheduledMw = Transfers.Where(one => beyond.Contains(one.Bus)).Sum(one => one.UnwheeledMw);
                var offeredMw = market.Resources.Sum(unit => OfferedMw(unit) * locations.ShareWithin(unit.Bus, period, beyond.Contains));
                yield return Math.Min(scheduledMw + offeredMw, limitMw?[period] ?? double.PositiveInfinity);
            }
        }
    }

    /// <summary>Only as much is wheeled as a coordinator both brings in and takes out. The rest is an ordinary import or export.</summary>
    private static List<Transfer> Wheeled(List<Transfer> transfers, SystemFacts facts)
    {
        var ends = transfers.Where(one => facts.Wheeling.Contains(one.Id)).ToLookup(one => (one.Coordinator, Math.Sign(one.Mw)));
        double TotalMw(string coordinator, int sign) => ends[(coordinator, sign)].Sum(one => Math.Abs(one.Mw));
        double MatchedShare(Transfer end) =>
            Math.Min(1, TotalMw(end.Coordinator, -Math.Sign(end.Mw)) / TotalMw(end.Coordinator, Math.Sign(end.Mw)));
        return transfers.ConvertAll(one => facts.Wheeling.Contains(one.Id) ? one with { WheeledMw = one.Mw * MatchedShare(one) } : one);
    }

    private double OfferedMw(Resource unit) =>
        unit.Virtual || unit.Kind == ResourceKind.Demand || unit.Commitment?.FixedOnline?[period] == false
            ? 0
            : unit.MaxMw[period] - unit.SelfScheduleMw[period];

    private IEnumerable<Transfer> Scheduled(SystemFacts facts)
    {
        var loads = market.Loads.Select(load => (load.Id, IsLoad: true, load.Coordinator, load.Bus, Mw: -load.Mw[period]));
        var resources =
            from resource in market.Resources
            where !resource.Virtual
            let sign = resource.Kind == ResourceKind.Demand ? -1 : 1
            select (resource.Id, IsLoad: false, resource.Coordinator, resource.Bus, Mw: sign * resource.SelfScheduleMw[period]);
        return
            from one in loads.Concat(resources)
            from part in locations.Spread(one.Bus, one.Mw, period)
            where part.Mw != 0
            select new Transfer(one.Id, one.IsLoad, one.Coordinator, part.Bus, part.Mw, IsFirm: !facts.NonFirm.Contains(one.Id));
    }
}
