namespace Headroom.Market.Passes;

/// <summary>
/// The pricing pass of the merit order. Each offer that was used may be withdrawn, or used for one kilowatt more at the price of its last
/// MW. The dearest purchase, or the cheapest sale, of each congested region is then marginal, and nothing else can move far.
/// </summary>
internal static class LastOffers
{
    /// <summary>The least move that counts, and how much further each resource may go.</summary>
    private const double StepMw = 0.001;

    /// <summary>Eases each limit, so that rounding in the awards cannot break one that they only just keep.</summary>
    private const double SlackMw = 1e-5;

    public static MarketCase Case(MarketCase selection, IReadOnlyList<BalancingOffer> offers, PeriodResult picked)
    {
        double Mw(BalancingOffer offer) => picked.Resources[offer.Resource.Id].EnergyMw;
        int Side(BalancingOffer offer) => Math.Abs(Mw(offer) - offer.Reach.BaseMw) < StepMw ? 0 : Math.Sign(Mw(offer) - offer.Reach.BaseMw);

        var islandOf = Islands.ReferenceOf(selection, branch => branch.IsInService(0));
        foreach (var node in selection.Nodes)
        {
            islandOf[node.Id] = islandOf[node.Shares(0).MaxBy(at => at.Share).Bus];
        }

        var active = offers.Where(offer => Side(offer) != 0).Select(offer => islandOf[offer.Resource.Bus]).ToHashSet();
        var canRise = offers.Where(offer => Next(offer, Mw(offer), above: true) is not null).Select(offer => islandOf[offer.Resource.Bus])
            .ToHashSet();

        // The selection's penalty on movement makes its LMP positive where it buys and negative where it sells.
        Resource Narrowed(BalancingOffer offer) => Side(offer) != 0 ? Used(offer, Mw(offer), Side(offer))
            : active.Contains(islandOf[offer.Resource.Bus])
                ? Unused(offer, Mw(offer), picked.PriceAt(offer.Resource.Bus).Lmp >= 0, StepMw, 0)
            : Unused(offer, Mw(offer), canRise.Contains(islandOf[offer.Resource.Bus]), 1, StepMw / 10);

        return selection with
        {
            Resources = [.. offers.Select(Narrowed)],
            Branches = [.. selection.Branches.Select(branch => branch with
            {
                LimitMw = Eased(branch.LimitMw, SlackMw),
                EmergencyLimitMw = Eased(branch.EmergencyLimitMw, SlackMw),
                ReverseLimitMw = Eased(branch.ReverseLimitMw, SlackMw),
                ReverseEmergencyLimitMw = Eased(branch.ReverseEmergencyLimitMw, SlackMw),
                MinAngleDegrees = branch.MinAngleDegrees - Degrees(selection, branch),
                MaxAngleDegrees = branch.MaxAngleDegrees + Degrees(selection, branch),
            })],
            Interfaces = [.. selection.Interfaces.Select(limit => limit with
            {
                MinMw = Eased(limit.MinMw, -SlackMw),
                MaxMw = Eased(limit.MaxMw, SlackMw),
                EmergencyMinMw = Eased(limit.EmergencyMinMw, -SlackMw),
                EmergencyMaxMw = Eased(limit.EmergencyMaxMw, SlackMw),
            })],
        };
    }

    private static Series? Eased(Series? limit, double mw) => limit is { } given ? given[0] + mw : default(Series?);

    private static double Degrees(MarketCase marketCase, Branch branch) =>
        double.RadiansToDegrees(SlackMw * Math.Abs(branch.Reactance) / marketCase.BaseMva);

    /// <summary>A unit that stayed offline has no next MW: its start was not worth making.</summary>
    private static RankedStep? Next(BalancingOffer offer, double mw, bool above) =>
        offer.Reach.Online == true ? offer.Next(mw, above) : null;

    /// <summary>Only a wrong result, under audit, has used MW that no step offers.</summary>
    private static Resource Used(BalancingOffer offer, double mw, int side) =>
        Flat(offer, offer.Reach.BaseMw, mw + (side * StepMw), offer.Next(mw, above: side < 0)?.PriceAt(mw) ?? 0);

    /// <summary>
    /// Its next offer stands in where a region used none. In an island that used none at all, each resource also gives a little back,
    /// which makes the best next offer marginal.
    /// </summary>
    private static Resource Unused(BalancingOffer offer, double mw, bool buying, double aheadMw, double backMw) =>
        Next(offer, mw, buying) is { } step
        ? Flat(offer, buying ? mw - backMw : mw + backMw, buying ? mw + aheadMw : mw - aheadMw, step.PriceAt(mw))
        : MeritOrderPasses.Injection(offer.Resource, mw, mw, []);

    private static Resource Flat(BalancingOffer offer, double oneMw, double otherMw, double price)
    {
        var least = Math.Min(oneMw, otherMw);
        var most = Math.Max(oneMw, otherMw);
        return MeritOrderPasses.Injection(offer.Resource, least, most, [new RankedStep(least, most, price, price)]);
    }
}
