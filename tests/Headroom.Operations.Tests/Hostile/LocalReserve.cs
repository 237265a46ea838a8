using static Headroom.Operations.Tests.HostileMarket;

namespace Headroom.Operations.Tests;

/// <summary>On some hostile days the pocket has reserve needs of its own, and its quick unit has sold reserve forward.</summary>
internal static class LocalReserve
{
    private const string Pocket = "pocket";

    public static void Enter(InMemoryMarket market, Rulebook rulebook, Dice dice)
    {
        var product = rulebook.Products.Last(one => one.Direction == ReserveDirection.Up).Id;
        if (dice.Chance(0.5))
        {
            var kind = dice.Pick(Enum.GetValues<CorrectiveActionKind>());
            var zoneEvent = new ZoneEvent
            {
                Id = "second",
                Zone = Pocket,
                Product = product,
                NeedsMw = new Dictionary<string, Series> { [Pocket] = 80, [Region.System] = 40 },
                CorrectiveActions = [new() { Id = "act", Kind = kind, Mw = dice.Pick(10, 500) }],
            };
            var need = new Requirement { Id = "own", Region = Pocket, Product = product, MinMw = dice.Pick(5, 25) };
            market.PutRegions(OneBusMarket.Always<IReadOnlyList<Region>>([new() { Id = Pocket, Buses = [Pocket], ImportLimitMw = 120 }]));
            market.PutRequirements(OneBusMarket.Always(new RequirementSet([need], [zoneEvent])));
        }

        if (rulebook.Contracts.ForwardProducts is { } forward && dice.Chance(0.5))
        {
            market.AddContract(new Contract
            {
                Id = "forward",
                Kind = ContractKind.ForwardReserve,
                Product = dice.Pick(forward),
                Resource = "quick",
                Coordinator = "bee",
                FirstDay = FirstDay,
                LastDay = FirstDay.AddDays(Days),
                Mw = 40,
                MonthlyPrice = 10_000,
            });
        }
    }
}
