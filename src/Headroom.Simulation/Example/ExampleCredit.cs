namespace Headroom.Simulation;

/// <summary>The credit limits that staff set in a played day, and a bid that one of them is to stop.</summary>
/// <param name="Limit">Of a coordinator, for so many days of play.</param>
/// <param name="Overreach">Sent to the first day-ahead run.</param>
public sealed record PlayedCredit(Func<string, int, decimal> Limit, Resource Overreach);

internal static class ExampleCredit
{
    private const decimal Million = 1_000_000;

    /// <summary>The importer would sell 200 MW of virtual supply in the city all day, which is far more than its credit can bear.</summary>
    private static readonly Resource Overreach = new()
    {
        Id = "border-virtual",
        Bus = "M2",
        Coordinator = ExampleFleet.Border,
        Virtual = true,
        MaxMw = 200,
        Energy = [new() { UpToMw = 200, Price = 60 }],
    };

    /// <summary>Null under a rulebook that has no credit, or no virtual bids.</summary>
    public static PlayedCredit? Of(Rulebook rulebook) =>
        rulebook is { Credit: not null, Offers.VirtualBids: true } ? new PlayedCredit(Limit, Overreach) : null;

    /// <summary>No one pays an invoice in a simulation, so the limits of those who buy grow with the days that are played.</summary>
    private static decimal Limit(string coordinator, int days) =>
        coordinator == ExampleFleet.Border ? 2 * Million : (50 + (5 * days)) * Million;
}
