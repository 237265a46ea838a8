using Headroom.Admin;
using Headroom.Client;
using Headroom.Server;

namespace Headroom.Simulation;

/// <summary>Gives a practice market something to clear before any coordinator has bid.</summary>
public static class StandingOffers
{
    /// <summary>Sends one period of a case as each coordinator's standing offers and demand, with a new key for each.</summary>
    /// <param name="elapsed">From the start of the case to that period.</param>
    public static async Task SendAsync(AdminMarket staff, Uri grpcAddress, MarketCase marketCase, TimeSpan elapsed)
    {
        var period = CasePeriods.Cut(marketCase, (int)(elapsed.TotalMinutes / marketCase.PeriodMinutes), 1);
        foreach (var coordinator in Enrolment.CoordinatorsOf(marketCase))
        {
            // The key stays, since the offers of a coordinator that has none are left out.
            var key = await staff.IssueKeyAsync(new KeyRequest("standing offers", Role.Participant, coordinator.Id));
            using var connection = new GrpcConnection(new HeadroomClient(grpcAddress, key.Secret));
            await new Trader(coordinator.Id, connection).BidAsync(Run.Standing, period.Resources, period.Loads);
        }
    }
}
