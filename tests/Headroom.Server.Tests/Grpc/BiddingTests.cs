using System.Text.Json.Nodes;
using Grpc.Core;
using Headroom.Client;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.Tests.SmallMarket;

namespace Headroom.Server.Tests;

public sealed class BiddingTests
{
    [Fact]
    public void Every_field_of_an_offer_survives_the_wire()
    {
        static JsonNode? Json(Resource resource) => JsonNode.Parse(StoredJson.Write(resource));
        var markets = Enumerable.Range(0, 200).Select(seed => RandomCase.Of(seed).WithReserveTerms(seed))
            .Where(market => market.Periods > 1);
        foreach (var sent in markets.SelectMany(market => market.Resources))
        {
            var message = V1.Offer.Parser.ParseFrom(Google.Protobuf.MessageExtensions.ToByteArray(sent.ToOffer()));

            var read = Requests.Read(check => OfferReader.Read(check, sent.Id, message));

            read = read with { Kind = sent.Kind, Bus = sent.Bus, Coordinator = sent.Coordinator };
            read = read with { Virtual = sent.Virtual, CostBased = sent.CostBased };
            Assert.True(JsonNode.DeepEquals(Json(sent), Json(read)), $"{Json(sent)} came back as {Json(read)}");
        }
    }

    [Fact]
    public async Task Each_of_a_resources_last_32_requests_gets_its_own_receipt_again()
    {
        await using var market = await StartAsync();
        Task<V1.Receipt> SendAsync(int number) => market.North.OfferAsync(DayAhead, "cheap", Offer(number), $"request {number}");
        var receipts = new List<V1.Receipt>();
        for (var number = 0; number < 40; number++)
        {
            receipts.Add(await SendAsync(number));
        }

        await market.RestartAsync();

        Assert.Equal(receipts[8..], await Task.WhenAll(Enumerable.Range(8, 32).Select(SendAsync)));
        Assert.Equal(41, (await SendAsync(7)).Revision);
    }

    [Fact]
    public async Task A_bad_offer_is_refused_by_field_and_nothing_is_stored()
    {
        await using var market = await StartAsync();
        (Action<V1.Offer> Spoil, string Field, string Words)[] faults =
        [
            (offer => offer.Energy[0].Price = double.NaN, "offer.energy[0].price", "NaN is not a finite number"),
            (offer => offer.Energy.Insert(0, new() { UpToMw = 50, Price = 30 }), "offer.energy[1].price", "20 falls below the 30"),
            (offer => offer.Energy[0].UpToMw = 150, "offer.energy[0].up_to_mw", "150 is short of"),
            (offer => offer.Energy[0].Price = 1001, "offer.energy[0].price", "cap of 1000"),
            (offer => offer.Energy[0].Price = null, "offer.energy[0].price", "is required"),
            (offer => offer.MinMw = new[] { 1.0, 2 }, "offer.min_mw", "lists 2 figures, but periods is 24"),
            (offer => offer.MinMw = new V1.Series(), "offer.min_mw", "lists 0 figures"),
            (offer => offer.MaxMw = offer.Energy[0].UpToMw = 201, "offer.max_mw", "registered capacity, 200"),
            (offer => offer.Reserves["nonSpin"] = new() { Mw = 5 }, "offer.reserves[nonSpin]", "not certified for 'nonSpin'"),
            (offer => offer.Reserves["spin"].Mw = 61, "offer.reserves[spin]", "certified 60 MW"),
            (offer => offer.Reserves["spin"].SelfProvidedMw = -1, "offer.reserves[spin].self_provided_mw", "must not be negative"),
            (offer =>
                offer.Commitment = new() { MinUpHours = double.PositiveInfinity }, "offer.commitment.min_up_hours", "not a finite number"),
        ];

        foreach (var (spoil, field, words) in faults)
        {
            var offer = Offer(20, 2);
            spoil(offer);
            await market.North.OfferAsync(DayAhead, "cheap", offer).InvalidAsync(field, words);
        }

        await market.North.Bidding.GetOfferAsync(new() { RunId = DayAhead, ResourceId = "cheap" }).RefusedAsync(StatusCode.NotFound);
        await market.North.OfferAsync("da-never", "cheap", Offer(20)).RefusedAsync(StatusCode.NotFound);
        await market.South.DemandAsync(DayAhead, double.NaN).InvalidAsync("loads_mw[town]", "NaN");
        await market.North.DemandAsync(DayAhead, 10).InvalidAsync("loads_mw[town]", "no load 'town' is registered to you");
    }

    [Fact]
    public async Task The_last_offer_before_the_gate_clears_and_a_standing_one_fills_in()
    {
        await using var market = await StartAsync();
        await market.StandAsync();
        var first = await market.North.OfferAsync(DayAhead, "cheap", Offer(25, 2), "first");
        await market.North.OfferAsync(DayAhead, "cheap", Offer(30, 2));
        await market.South.OfferAsync(DayAhead, "dear", Offer(90));
        await market.South.Bidding.WithdrawOfferAsync(new() { RunId = DayAhead, ResourceId = "dear" });

        await market.RestartAsync();
        Assert.Equal(first, await market.North.OfferAsync(DayAhead, "cheap", Offer(25, 2), "first"));
        await market.North.OfferAsync(DayAhead, "cheap", Offer(26, 2), "first").RefusedAsync(StatusCode.AlreadyExists);
        Assert.Equal(Offer(30, 2), (await market.North.Bidding.GetOfferAsync(new() { RunId = DayAhead, ResourceId = "cheap" })).Offer);
        await market.North.Market.GetPricesAsync(new() { RunId = DayAhead }).RefusedAsync(StatusCode.FailedPrecondition);
        await market.AdvanceToAsync(Hour(-14));

        var prices = (await market.North.Market.GetPricesAsync(new() { RunId = DayAhead })).Periods[23];
        Assert.Equal((30, 50, 2), (prices.Buses["A"].Lmp, prices.Buses["B"].Lmp, prices.Requirements["system-spin"].Price));
        var needs = await market.South.Market.GetRequirementsAsync(new() { RunId = DayAhead });
        Assert.Equal(Enumerable.Repeat(15.0, 24), Assert.Single(needs.Requirements).MinMw);
        await market.North.OfferAsync(DayAhead, "cheap", Offer(10)).InvalidAsync("run_id", "closed at 2030-01-09 10:00:00Z");
        Assert.Equal(first, await market.North.OfferAsync(DayAhead, "cheap", Offer(25, 2), "first"));
    }

    [Fact]
    public async Task One_bad_offer_refuses_its_batch_and_another_coordinators_resource_does_not_exist()
    {
        await using var market = await StartAsync();
        Task<V1.BatchSubmitOffersResponse> SendAsync(params (string Resource, double Price)[] offers) =>
            market.North.Bidding.BatchSubmitOffersAsync(new()
            {
                RequestId = "batch",
                RunId = DayAhead,
                Offers = { offers.Select(offer => new V1.ResourceOffer { ResourceId = offer.Resource, Offer = Offer(offer.Price) }) },
            }).ResponseAsync;
        await market.South.OfferAsync(DayAhead, "dear", Offer(50));

        await SendAsync(("cheap", 20), ("spare", -151)).InvalidAsync("offers[1].offer.energy[0].price", "floor of -150");
        await SendAsync(("cheap", 20), ("dear", 1)).InvalidAsync("offers[1].resource_id", "No resource 'dear' is registered to you");
        await SendAsync(("cheap", 20), ("cheap", 21)).InvalidAsync("offers[1]", "duplicate id 'cheap'");

        await market.North.Bidding.GetOfferAsync(new() { RunId = DayAhead, ResourceId = "cheap" }).RefusedAsync(StatusCode.NotFound);
        await market.North.Bidding.GetOfferAsync(new() { RunId = DayAhead, ResourceId = "dear" }).RefusedAsync(StatusCode.NotFound);
        Assert.Equal(
            ["cheap", "spare"], (await market.North.Bidding.ListResourcesAsync(new())).Resources.Select(resource => resource.ResourceId));
        var stored = await SendAsync(("cheap", 20), ("spare", 22));
        Assert.Equal([1, 1], stored.Outcomes.Select(outcome => outcome.Receipt.Revision));
        await market.AdvanceToAsync(Hour(-14));
        Assert.Equal(stored, await SendAsync(("cheap", 20), ("spare", 22)));
    }

    [Fact]
    public async Task Self_provision_is_cut_to_the_ramp_and_its_owner_is_told_why()
    {
        await using var market = await StartAsync();
        await market.StandAsync();
        var offer = Offer(50);
        (offer.RampMwPerMinute, offer.Reserves["spin"]) = (1, new() { SelfProvidedMw = 14 });
        await market.South.OfferAsync(DayAhead, "dear", offer);

        await market.AdvanceToAsync(Hour(-14));

        var events = await market.South.EventsAsync();
        var award = Assert.Single(events[0].Awards.Resources);
        Assert.Equal((10, 10), (award.Periods[0].Reserves["spin"].Mw, award.Periods[0].Reserves["spin"].SelfProvidedMw));
        Assert.Equal(4, award.SelfProvisionCuts[0].Mw, 6);
        Assert.Contains("ramp", award.SelfProvisionCuts[0].Reason, StringComparison.Ordinal);

        // 5 MW are left to buy at $2, for 24 hours.
        Assert.Equal("-240.00", events[1].Statement.Charges[Charges.ReserveObligation]);
    }
}
