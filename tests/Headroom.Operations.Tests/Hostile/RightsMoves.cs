using static Headroom.Operations.Tests.HostileMarket;

namespace Headroom.Operations.Tests;

/// <summary>
/// An auction in which the hostile coordinators bid anything, on a network that gains a bus just like another and a bus on its own. Or an
/// allotment, an ending, an hourly block, or a virtual bid that drives up what the rights from its bus are worth.
/// </summary>
internal sealed class RightsMoves(HostileMarket world, Dice dice)
{
    public const string Twin = "twin", Isle = "isle";

    private InMemoryMarket Market => world.Market;

    public (object What, Action Send) Prepare()
    {
        var id = $"r{dice.Whole(0, 1 << 20)}";
        var firstDay = Timetable.FirstDay(world.Rulebook, Market.Now);
        var term = new RightsTerm(firstDay, RightsTerm.MonthFrom(firstDay), dice.Pick(Enum.GetValues<RightHours>()));
        var earlier = dice.Pick([.. Market.Rights.Issues.Select(issue => issue.Id), "none"]);
        switch (dice.Whole(1, 9))
        {
            case 1:
                var allotment = new RightsAllotment(term, [new("old", Honest, "north", "pocket", dice.Pick(30, 90, 5_000))]);
                return (allotment, () => Market.AllotRights(id, allotment));
            case 2:
                var lastDay = FirstDay.AddDays(dice.Whole(-1, 2));
                return (new { earlier, lastDay }, () => Market.EndRights(earlier, lastDay));
            case 3 when world.Offers.GetValueOrDefault("paper") is { } paper:
                var offer = paper with { Energy = [new() { UpToMw = paper.MaxMw, Price = world.Rulebook.Offers.MinEnergyPrice }] };
                return (offer, () => Market.SubmitOffer(Run.Standing, offer));
            case 4:
                var block = world.Offers[dice.Pick("wind", "pump")]
                    with
                { HourlyBlock = true, Reserves = new Dictionary<string, ReserveOffer>() };
                return (block, () => Market.SubmitOffer(Run.Standing, block));
            default:
                var bids = Owners.ToDictionary(owner => owner, owner => dice.Several(0, 6, i => Bid($"b{i}", owner)));
                var offering = new RightsOffering(term, Market.Now.AddSeconds(1), dice.Pick(0, 0.5, 1, 1));
                return (new { offering, bids }, () => Auction(id, offering, bids));
        }
    }

    private RightBid Bid(string id, string owner)
    {
        var price = dice.Pick(-2_000, -5, 0, 1e-7, 5, 5, 2_000);
        var held = Market.Holdings.Of(owner).Grants.SelectMany(grant => grant.Rights).Where(right => right.Sells is null).ToList();
        if (held.Count > 0 && dice.Chance(0.2) && dice.Pick(held) is var right)
        {
            return new(id, owner, right.Source, right.Sink, right.Mw * dice.Pick(1e-9, 0.5, 1), price) { Sells = right.Id };
        }

        string[] ends = dice.Chance(0.03) ? [Isle, "south"] : dice.Some([.. Buses, Twin], 2, 2);
        return new(id, owner, ends[0], ends[1], dice.Pick(0.1, 60, 10_000), price);
    }

    private void Auction(string id, RightsOffering offering, Dictionary<string, RightBid[]> bids)
    {
        Market.OpenRightsAuction(id, offering);
        if (Market.Register.LatestNetwork() is var network && !network.Buses.Contains(Twin))
        {
            var spur = new Branch { Id = "spur", From = "south", To = Twin, Reactance = 0.001 };
            var wider = network with { Buses = [.. network.Buses, Twin, Isle], Branches = [.. network.Branches, spur] };
            Market.PutNetwork(OneBusMarket.Always(wider));
        }

        foreach (var (owner, own) in bids)
        {
            Market.SubmitRightsBids(owner, id, own);
        }
    }
}
