namespace Headroom.Operations;

/// <summary>A reserve ranks in the merit order at the energy price that it won with. A later offer can only lower that.</summary>
internal static class ReserveEnergyBids
{
    /// <param name="plan">The resource's schedules from the markets before real time.</param>
    public static BalancingPosition Apply(Run run, Rulebook rulebook, BalancingPosition position, List<Timed<ResourceSchedule>> plan)
    {
        double? Bid(string product) => (
            from schedule in plan
            where schedule.Covers(run.Start)
            let period = schedule.PeriodAt(run.Start)
            where schedule.Value.HeldMw?.GetValueOrDefault(product)[period] > 0 && schedule.Value.EnergyPrices?.ContainsKey(product) == true
            select (double?)schedule.Value.EnergyPrices![product][period]).Min();

        return rulebook.RealTime?.ReserveEnergyBids == true
            ? position with { Reserves = [.. position.Reserves.Select(held => held with { EnergyPrice = Bid(held.Product) })] }
            : position;
    }
}
