namespace Headroom.Operations;

/// <summary>Registered capacity that one market's runs could not use during a day, for any reason: outages and the weather too.</summary>
/// <param name="RegisteredMwh">Its capacity, times the hours that those runs cleared.</param>
public sealed record UnofferedCapacity(Timeframe Timeframe, string Resource, string Coordinator, double RegisteredMwh, double NotOfferedMwh)
{
    private const int Decimals = 3;

    /// <summary>Market by market, the largest first.</summary>
    internal static IEnumerable<UnofferedCapacity> AllOf(MarketRegister register, IEnumerable<SealedRun> runs)
    {
        var byRun =
            from sealedRun in runs
            let offers = sealedRun.Case.Resources.ToDictionary(offer => offer.Id)
            from plant in register.Resources
            where plant is { Virtual: false, Kind: not ResourceKind.Demand }
            let registeredMwh = plant.CapacityMw * sealedRun.Run.BindingPeriods * sealedRun.Run.PeriodMinutes / 60
            let offeredMwh = offers.TryGetValue(plant.Id, out var offer) ? OfferedMwh(sealedRun, offer) : 0
            group (Registered: registeredMwh, Lacking: Math.Max(0, registeredMwh - offeredMwh))
                by (sealedRun.Run.Timeframe, plant.Id, plant.Coordinator);
        return
            from own in byRun
            let lackingMwh = Math.Round(own.Sum(run => run.Lacking), Decimals)
            where lackingMwh > 0
            orderby own.Key.Timeframe, lackingMwh descending
            select new UnofferedCapacity(
                own.Key.Timeframe, own.Key.Id, own.Key.Coordinator, Math.Round(own.Sum(run => run.Registered), Decimals), lackingMwh);
    }

    private static double OfferedMwh(SealedRun sealedRun, Resource offer)
    {
        var reasons = sealedRun.Case.Settlement?.Commitments.GetValueOrDefault(offer.Id)?.Reasons;
        var cannotStart = offer.Commitment?.MaxStarts == 0 && offer.InitialHours() < 0;
        var mw = Enumerable.Range(0, sealedRun.Run.BindingPeriods)
            .Sum(t => cannotStart || reasons?[t] == CommitmentReason.HeldOff ? 0 : Math.Max(0, offer.MaxMw[t]));
        return Math.Min(mw * sealedRun.Run.PeriodMinutes / 60, offer.MaxEnergyMwh ?? double.PositiveInfinity);
    }
}
