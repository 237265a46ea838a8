using Grpc.Core;
using Headroom.Admin;
using Headroom.Audit;
using Headroom.Clearing;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.Tests.SmallMarket;

namespace Headroom.Server.Tests;

/// <summary>Regulation and voltage support through the server. Spin stands for regulation: cheap holds 15 MW of it at $2.</summary>
public sealed class ControlTests
{
    private static readonly Rulebook Scored = SmallMarket.Rulebook with
    {
        HourAhead = null,
        RealTime = null,
        Regulation = new() { Products = ["spin"], FailingHours = 2 },
        Voltage = new(),
    };

    [Fact]
    public async Task Samples_outlive_a_restart_lapse_a_certification_and_are_billed_as_corrected()
    {
        await using var market = await StartAsync(rulebook: Scored);
        static RegulationSample[] Half(double hour, double responseMw) =>
            [.. Enumerable.Range(0, 450).Select(step => new RegulationSample("cheap", Hour(hour).AddSeconds(4 * step), 10, responseMw))];
        await market.StandAsync();
        await market.AdvanceToAsync(Hour(3));

        await market.Staff.AddRegulationSamplesAsync([.. Half(0, 1), .. Half(0.5, 1), .. Half(1, 4)]);
        await market.RestartAsync();
        var receipt = await market.Staff.AddRegulationSamplesAsync([.. Half(1, 10), .. Half(1.5, 2)]);

        Assert.Equal(new SampleReceipt(450, 450, 0), receipt);
        var scores = (await market.North.Control.ListRegulationScoresAsync(new() { TradingDay = $"{Day:O}", ResourceId = "cheap" })).Scores;
        Assert.Equal([(0.1, 60), (0.3, 60)], scores.Select(score => (Math.Round(score.Score!.Value, 9), score.Minutes.Count)));
        Assert.Empty((await market.South.Control.ListRegulationScoresAsync(new() { TradingDay = $"{Day:O}" })).Scores);
        await market.South.Control.ListRegulationScoresAsync(new() { TradingDay = $"{Day:O}", ResourceId = "cheap" })
            .RefusedAsync(StatusCode.NotFound);
        var why = await market.Staff.GetAsync<Explanation>($"runs/{DayAhead}/explanation?resource=cheap&period=2");
        Assert.Contains("earns 30%", why.Answers[^1].Text, StringComparison.Ordinal);
        Assert.Contains(await market.North.EventsAsync(), message => message.Notice?.Text.Contains("has lapsed") == true);
        market.SetClockTo(Hour(4));
        await market.North.OfferAsync(Run.Standing, "cheap", Offer(20, 2)).InvalidAsync("offer.reserves[spin]", "lapses");

        await market.Staff.PutAsync("resources/cheap/certifications/spin", new { mw = 60 });
        await market.North.OfferAsync(Run.Standing, "cheap", Offer(20, 2));
        await market.AdvanceToAsync(Hour(24));
        Assert.Equal(-30 * (0.9m + 0.7m), (await market.BillAsync()).Statements["north"][Charges.NoPay]);

        await market.Staff.PostAsync("regulation-scores", new RegulationScoreRequest("cheap", Hour(0), 0.5, "A scaling error"));
        await market.Staff.DeleteAsync("regulation-samples?hour=2030-01-10T01:00:00Z&reason=Another+unit");
        Assert.Equal(-30 * 0.5m, (await market.BillAsync()).Statements["north"][Charges.NoPay]);
        Assert.Single(Assert.Single(await market.Staff.GetAsync<RegulationScore[]>($"regulation-scores?day={Day:O}")).Senders);
        await AssertExportVerifiesAsync(market);
    }

    [Fact]
    public async Task A_run_is_studied_and_a_unit_is_instructed_measured_and_paid()
    {
        await using var market = await StartAsync(rulebook: Scored);
        var line = new Branch { Id = "AB", From = "A", To = "B", Reactance = 0.1, LimitMw = 100 };
        var ac = new AcNetwork
        {
            Buses = [new() { Id = "A", Swing = true }, new() { Id = "B", LoadMw = 150, LoadMvar = 150, MinVoltagePu = 0.95 }],
            Generators = [new() { Bus = "A", Resource = "cheap", VoltagePu = 1 }, new() { Bus = "B", Resource = "dear", VoltagePu = 1 }],
        };
        await market.Staff.PutNetworkAsync(new() { Network = new() { Buses = ["A", "B"], Branches = [line], Ac = ac } });
        await market.StandAsync();
        await market.AdvanceToAsync(Hour(1));

        // At 0.95 the line delivers (√(0.95² − 0.1²) − 0.95²) ÷ 0.1 = 42.222 Mvar, and the band of 200 MW is 65.737.
        var study = await market.Staff.GetAsync<VoltageStudyResult>($"runs/{DayAhead}/voltage?withinBands=true");
        Assert.Equal(150 - 42.222 - 65.737, study.States[0].SupportMvar!["B"], 0.002);
        Assert.True((await market.Staff.GetAsync<VoltageStudyResult>($"runs/{DayAhead}/voltage")).Secure);

        await market.South.Control.SubmitReactiveOfferAsync(new() { ResourceId = "dear", Offered = new() { SupplyMvar = 50 }, Price = 3 });
        await market.North.Control.SubmitReactiveOfferAsync(new() { ResourceId = "dear" }).RefusedAsync(StatusCode.NotFound);
        var instruction =
            new VoltageInstruction { Id = "low", Resource = "dear", End = Hour(9), Mvar = 105.737, MaxMw = 60, Reason = "Low" };
        await market.Staff.PostAsync("voltage-instructions", instruction);
        await market.RestartAsync(downUntil: Hour(2));
        await market.Staff.PostAsync("voltage-instructions", instruction);
        Assert.Equal(60, Assert.Single(await market.Staff.GetAsync<UnitOutage[]>("unit-outages")).MaxMw);
        await market.Staff.DeleteAsync("voltage-instructions/low", "The evening is over");
        await market.Staff.PostAsync("reactive-readings", new ReactiveReadingsRequest([new("dear", Hour(1), Hour(2), 105.737, 0.95)]));

        var told = Assert.Single((await market.South.Control.ListVoltageInstructionsAsync(new() { TradingDay = $"{Day:O}" })).Instructions);
        Assert.Equal((105.737, Hour(2), 3), (told.Mvar, told.EndTime.ToDateTimeOffset(), told.Terms.Price));
        Assert.Empty((await market.North.Control.ListVoltageInstructionsAsync(new() { TradingDay = $"{Day:O}" })).Instructions);
        var read = await market.South.Control.ListReactiveReadingsAsync(new() { TradingDay = $"{Day:O}", ResourceId = "dear" });
        Assert.Equal(0.95, Assert.Single(read.Readings).VoltagePu);
        Assert.Equal(50, Assert.Single((await market.South.Control.ListReactiveTermsAsync(new())).Terms).Offered.SupplyMvar);
        Assert.Equal(2, (await market.South.EventsAsync()).Count(message => message.Notice?.Text.Contains("'low'") == true));
        var why = await market.Staff.GetAsync<Explanation>($"runs/{DayAhead}/explanation?resource=dear&period=2");
        Assert.Contains("supply 105.737 Mvar", why.Answers[^1].Text, StringComparison.Ordinal);
        Assert.Empty(await market.Staff.GetAsync<UnitOutage[]>("unit-outages"));
        await market.AdvanceToAsync(Hour(24));
        var south = (await market.BillAsync()).Statements["south"];
        Assert.Equal((120, -120), (south[Charges.VoltageSupport], south[Charges.VoltageRecovery]));
        await AssertExportVerifiesAsync(market);
    }

    private static async Task AssertExportVerifiesAsync(SmallMarket market)
    {
        var exported = DayJson.Read(new MemoryStream(await market.Staff.DownloadAsync($"days/{Day:O}/export")));
        Assert.Empty(BillAudit.Check(exported.Record, exported.Lines));
    }
}
