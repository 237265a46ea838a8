namespace Headroom.Operations;

/// <summary>
/// Reserve that a resource may not withhold is offered on its behalf: all that it is certified for where the rules designate all reserve
/// (Zheng and Litvinov, §II), and else what it has sold forward. The clearing finds how much of that its energy offer leaves room for.
/// </summary>
internal static class ReserveDuties
{
    /// <param name="offer">Within its certifications.</param>
    /// <param name="contracts">The resource's own.</param>
    public static Resource Apply(Run run, Rulebook rulebook, Registration registration, Resource offer, IReadOnlyList<Contract> contracts)
    {
        var designates = rulebook.Rules.DesignateAllReserve && rulebook.Offers.DesignateOnlyOffered != true;
        if (registration.Virtual || (!designates && contracts.Count == 0))
        {
            return offer;
        }

        bool IsRunning(Contract contract, DateTimeOffset at) =>
            rulebook.Day(contract.FirstDay).Start <= at && at < rulebook.Day(contract.LastDay).End;
        double DutyMw(string product, int t) => designates
            ? Math.Min(registration.RangeMw(), CaseLimits.Mw)
            : contracts.Where(contract => contract.Product == product && contract.Coordinator == registration.Coordinator)
                .Where(contract => IsRunning(contract, run.StartOf(t)))
                .Sum(contract => contract.Mw);

        var reserves = offer.Reserves.ToDictionary();
        foreach (var product in rulebook.Products.Select(product => product.Id))
        {
            var sent = reserves.GetValueOrDefault(product) ?? new ReserveOffer();
            var dueMw = Series.From(run.Periods, t =>
                Math.Min(DutyMw(product, t), registration.CertifiedMw(product, run.StartOf(t + 1)) - sent.SelfProvidedMw[t]));
            if (Enumerable.Range(0, run.Periods).Any(t => sent.UntiedMw(t) < dueMw[t]))
            {
                // MW that are tied to output could be withheld with it, so they give way.
                reserves[product] = sent with
                {
                    Mw = Series.From(run.Periods, t => sent.Mw[t] + Math.Max(0, dueMw[t] - sent.UntiedMw(t))),
                    Steps = [.. sent.Steps.Where(step => step.OutputShare is null)],
                };
            }
        }

        return offer with { Reserves = reserves };
    }
}
