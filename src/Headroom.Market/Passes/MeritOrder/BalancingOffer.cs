namespace Headroom.Market.Passes;

/// <summary>
/// A stretch of injection in the merit order. Its prices include <paramref name="Adder"/>, the cost of replacing its reserve, and
/// <see cref="TargetAdder"/>.
/// </summary>
internal sealed record RankedStep(double FromMw, double ToMw, double Price, double EndPrice, double Adder = 0, string? Product = null)
{
    /// <summary>What a MWh of it adds to the cost of a battery ending below its target.</summary>
    public double TargetAdder { get; init; }

    /// <summary>Its price is its reserve's own energy bid, and not the resource's energy offer.</summary>
    public bool IsReserveBid { get; init; }

    public double PriceAt(double mw) => double.Lerp(Price, EndPrice, Math.Clamp((mw - FromMw) / (ToMw - FromMw), 0, 1));

    internal RankedStep Between(double fromMw, double toMw) =>
        this with { FromMw = fromMw, ToMw = toMw, Price = PriceAt(fromMw), EndPrice = PriceAt(toMw) };
}

/// <summary>A resource's place in the merit order: what it asks for injecting more, and bids for injecting less.</summary>
internal sealed class BalancingOffer
{
    /// <summary>The least step between two published awards.</summary>
    private const double PublishedMw = 1e-6;

    internal BalancingOffer(Resource resource, BalancingPosition position, double minutes)
    {
        Resource = resource;
        Position = position;
        Reach = BalancingReach.Of(resource, position, minutes);
        var from = Math.Min(Reach.BaseMw, Reach.LeastMw);

        // A reserve's own bid can rank ahead of the MW below it, even where its place in the range is out of reach.
        var hasBids = position.Reserves.Any(held => held.EnergyPrice is not null);
        var to = hasBids ? Math.Max(Reach.MostMw, BalancingReach.Range(resource).Top - position.RegulatingUpMw) : Reach.MostMw;
        var bands = Bands(resource, position);
        var targetMw = TargetMw(resource.Storage, minutes / 60);
        var steps = new List<RankedStep>();
        var bids = new List<RankedStep>();
        foreach (var step in Offered(resource))
        {
            var cuts = bands.Select(band => band.FromMw).Concat([Reach.BaseMw, from, to, targetMw, step.FromMw, step.ToMw])
                .Where(mw => mw >= Math.Max(from, step.FromMw) && mw <= Math.Min(to, step.ToMw)).Distinct().Order().ToList();
            foreach (var piece in cuts.Zip(cuts.Skip(1), step.Between))
            {
                // A battery may bid more for charging than it asks for discharging, and the order must not fall.
                var band = bands.FindLast(each => each.FromMw <= piece.FromMw);
                var floor = steps.Count > 0 ? steps[^1].EndPrice : double.MinValue;
                var targetAdder = piece.FromMw >= targetMw ? TargetAdder(resource.Storage!, charging: piece.FromMw < 0) : 0;
                if (piece.FromMw >= Reach.BaseMw && band.Held is { EnergyPrice: { } bid } held)
                {
                    var ranked = bid + held.ReplacementPrice + targetAdder;
                    var bidStep = new RankedStep(piece.FromMw, piece.ToMw, ranked, ranked, held.ReplacementPrice, held.Product);
                    bids.Add(bidStep with { TargetAdder = targetAdder, IsReserveBid = true });
                    continue;
                }

                var price = Math.Max(floor, piece.Price + band.Adder + targetAdder);
                var end = Math.Max(price, piece.EndPrice + band.Adder + targetAdder);
                var product = band.Held?.Product;
                steps.Add(new RankedStep(piece.FromMw, piece.ToMw, price, end, band.Adder, product) { TargetAdder = targetAdder });
            }
        }

        Steps = hasBids ? ReserveBids.Merge(steps, bids, Reach) : steps;
    }

    public Resource Resource { get; }

    public BalancingPosition Position { get; }

    public BalancingReach Reach { get; }

    /// <summary>In order of MW and, on each side of the base point, of price. None spans that point.</summary>
    public IReadOnlyList<RankedStep> Steps { get; }

    /// <summary>The step that holds the MW just above an injection, or just below it. Null beyond its reach.</summary>
    public RankedStep? Next(double mw, bool above) =>
        above ? Steps.FirstOrDefault(step => step.ToMw > mw + PublishedMw) : Steps.LastOrDefault(step => step.FromMw < mw - PublishedMw);

    /// <summary>$ per hour for moving from the base point, at the ranked prices.</summary>
    internal double Cost(double mw) => Steps.Sum(step =>
    {
        var from = Math.Clamp(Reach.BaseMw, step.FromMw, step.ToMw);
        var to = Math.Clamp(mw, step.FromMw, step.ToMw);
        return (to - from) * step.PriceAt((from + to) / 2);
    });

    /// <summary>The injection that leaves a battery just at its target. Any more leaves it short.</summary>
    private static double TargetMw(EnergyStore? storage, double hours)
    {
        if (storage?.TargetMwh is not { } target)
        {
            return double.PositiveInfinity;
        }

        var spareMwh = BalancingReach.IdleMwh(storage, hours) - Math.Min(target, storage.MaxMwh[0]);
        var mwh = spareMwh > 0 ? spareMwh * storage.DischargeEfficiency[0] : spareMwh / storage.ChargeEfficiency[0];
        return BalancingReach.Rounded(mwh / hours);
    }

    private static double TargetAdder(EnergyStore storage, bool charging) =>
        storage.TargetPrice!.Value * (charging ? storage.ChargeEfficiency[0] : 1 / storage.DischargeEfficiency[0]);

    /// <summary>Reserves fill the top of its range, below regulation, with the worst lowest, so that it is called first.</summary>
    private static List<(double FromMw, double Adder, CallableReserve? Held)> Bands(Resource resource, BalancingPosition position)
    {
        List<(double FromMw, double Adder, CallableReserve? Held)> bands = [(double.NegativeInfinity, 0, null)];
        var from = BalancingReach.Range(resource).Top - position.RegulatingUpMw - position.Reserves.Sum(held => held.Mw);
        foreach (var held in position.Reserves.Where(held => held.Mw > 0).Reverse())
        {
            bands.Add((BalancingReach.Rounded(from), Math.Max(bands[^1].Adder, held.ReplacementPrice), held));
            from += held.Mw;
        }

        return bands;
    }

    private static IEnumerable<RankedStep> Offered(Resource resource)
    {
        var steps = new List<RankedStep>();
        var from = Math.Min(0, resource.MinMw[0]);
        if (resource.Storage is { } storage && storage.MaxChargeMw[0] > 0)
        {
            steps.Add(new RankedStep(-storage.MaxChargeMw[0], 0, storage.ChargePrice[0], storage.ChargePrice[0]));
        }

        foreach (var step in resource.Energy.Where(step => step.UpToMw[0] > from))
        {
            steps.Add(new RankedStep(from, step.UpToMw[0], step.Price[0], (step.EndPrice ?? step.Price)[0]));
            from = step.UpToMw[0];
        }

        return resource.Kind == ResourceKind.Demand
            ? steps.Select(step => new RankedStep(-step.ToMw, -step.FromMw, step.EndPrice, step.Price)).Reverse()
            : steps;
    }
}
