using Headroom.Admin;
using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.Tests.PaperMarket;

namespace Headroom.Server.Tests;

public sealed class InterventionRouteTests(AdminServer server) : IClassFixture<AdminServer>
{
    private static readonly DateTimeOffset End = Start.AddHours(1);

    [Fact]
    public async Task What_staff_enter_reaches_the_case_and_the_log()
    {
        var market = await server.MarketAsync();
        await market.Admin.OrderAsync(
            new LineOutage { Id = "heat", Branch = "2-3", LimitMw = 20, Start = Start, End = End, Reason = "Hot weather" });
        await market.Admin.OrderAsync(new LineOutage { Id = "work", Branch = "4-3", Start = Start, End = End, Reason = "Maintenance" });
        await market.Admin.DeleteAsync("line-outages/work", "Put off");
        await market.Admin.DeleteAsync("requirements/pocket-spin", "The pocket has a new line");
        await market.Admin.AddRequirementsAsync(new()
        {
            Requirements = [new() { Id = "system-spin", Product = "spin", MinMw = 120 }],
            Start = Start,
            End = End,
            Reason = "Storm",
        });
        await market.ClearAsync();

        var cleared = CaseJson.Read(new MemoryStream(await market.Admin.ExportCaseAsync(RunId)));
        Assert.Equal([40, 50, 50, 20], cleared.Branches.Select(branch => branch.LimitMw!.Value[0]));
        Assert.Equal(120, Assert.Single(cleared.Requirements, requirement => requirement.MinMw is not null).MinMw!.Value[0]);
        Assert.Equal("heat", Assert.Single(await market.Admin.GetAsync<LineOutage[]>("line-outages")).Id);
        var log = (await market.ActionsAsync()).SkipWhile(act => act.Action != "add-line-outage").Take(5).ToList();
        Assert.Equal(["Hot weather", "Maintenance", "Put off", "The pocket has a new line", "Storm"], log.Select(act => act.Reason));
        Assert.All(log, act => Assert.Equal(("admin", server.Time.GetUtcNow()), (act.Who, act.At)));
        Assert.Equal(20, log[0].Detail!.Value.GetProperty("limitMw").GetDouble());
    }

    // Wu and others find that G3, alone at bus 3, must hold 85 MW.
    [Fact]
    public async Task A_study_is_applied_as_it_is_printed_or_not_at_all()
    {
        var market = await server.MarketAsync(Example("regional-import") with { Regions = [], Requirements = [] });
        var study = Clearing.ContingencyStudy.Run(market.Case, new());
        Task ApplyAsync(ReserveStudy printed) =>
            market.Admin.PostAsync("studies", new StringContent(RecordWriter.Write(printed), null, "application/json"));

        await Assert.ThrowsAsync<InputException>(
            () => ApplyAsync(study with { Requirements = [new() { Id = "r", Product = "magic", MinMw = 1 }] }));
        Assert.Empty(await market.Admin.GetAsync<RegionView[]>("regions"));
        await ApplyAsync(study);
        await market.ClearAsync();

        Assert.Equal(85, (await market.Admin.GetResultAsync(RunId)).Periods[0].Resources["G3"].Reserves["spin"].Mw, 3);
    }

    [Fact]
    public async Task A_unit_that_staff_hold_runs_although_it_is_not_needed()
    {
        var market = await server.MarketAsync(Example("commitment"));
        await market.Admin.OrderAsync(
            new UnitHold { Id = "voltage", Resource = "peak", Start = Start, End = End, Reason = "Voltage support" });
        await market.ClearAsync();

        // Left to the market it is offline in the first hour. 5 MW is its minimum.
        var award = (await market.Admin.GetResultAsync(RunId)).Periods[0].Resources["peak"];
        Assert.Equal((true, 5), (award.Online, Math.Round(award.EnergyMw, 6)));
    }

    [Fact]
    public async Task One_kind_of_order_cannot_replace_another()
    {
        var market = await server.MarketAsync();
        await market.Admin.OrderAsync(new ContingencyEvent { Id = "a", Mw = 50, Start = Start, End = End, Reason = "Trip" });
        var forecast = new Forecast
        {
            Id = "a",
            RegionsMw = new Dictionary<string, Series> { ["system"] = 160 },
            Start = Start,
            End = End,
            Reason = "Warm",
        };

        Assert.Equal(Refusal.Conflict, (await Assert.ThrowsAsync<RefusalException>(() => market.Admin.OrderAsync(forecast))).Kind);
        Assert.Equal(
            Refusal.NotFound, (await Assert.ThrowsAsync<RefusalException>(() => market.Admin.DeleteAsync("forecasts/a", "x"))).Kind);
        await market.Admin.OrderAsync(forecast with { Id = "b" });
        Assert.Equal(50, Assert.Single(await market.Admin.GetAsync<ContingencyEvent[]>("contingency-events")).Mw);
        Assert.Equal(160, Assert.Single(await market.Admin.GetAsync<Forecast[]>("forecasts")).RegionsMw["system"][0]);
    }

    [Fact]
    public async Task A_suspended_market_closes_no_run_until_it_resumes()
    {
        var market = await server.MarketAsync();
        await market.OpenAsync();
        await market.Admin.SuspendAsync("Telemetry is down");

        Assert.True((await market.Admin.DescribeAsync()).Suspended);
        Assert.Equal(
            Refusal.WrongState, (await Assert.ThrowsAsync<RefusalException>(() => market.Admin.CloseRunAsync(RunId, "Early"))).Kind);
        await market.Admin.ResumeAsync("Telemetry is back");
        await market.Admin.CloseRunAsync(RunId, "Early");
        Assert.Equal(RunState.Settled, (await market.RestAsync()).State);
        Assert.Equal(["suspend", "resume", "close-run"], (await market.ActionsAsync()).TakeLast(3).Select(act => act.Action));
    }
}

/// <summary>In a class of its own, because it moves the clock.</summary>
public sealed class PriceCorrectionRouteTests(AdminServer server) : IClassFixture<AdminServer>
{
    [Fact]
    public async Task A_corrected_price_is_billed_as_a_new_version()
    {
        var market = await server.MarketAsync();
        var correction = new PriceCorrectionRequest { Period = 1, Bus = "2", Price = 33, Reason = "Wrong rating on 2-3" };
        await market.ClearAsync();
        await Assert.ThrowsAsync<InputException>(() => market.Admin.CorrectPriceAsync(RunId, correction with { Period = 2 }));
        await market.Admin.CorrectPriceAsync(RunId, correction with { Price = 99 });
        await market.Admin.CorrectPriceAsync(RunId, correction);

        server.Time.SetUtcNow(Start.AddHours(24));
        await market.Admin.BillAsync(Day, "Corrected price");
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        DayBooks books;
        while ((books = await market.Admin.GetBooksAsync(Day)).BillDue is not null)
        {
            await Task.Delay(50, patience.Token);
        }

        // G2 sells 85 MW at bus 2, and L2 buys 30.
        Assert.Equal((2, 85 * 33m, -30 * 33m), (books.Version, books.Statements["SC-G2"]["energy"], books.Statements["SC-L2"]["energy"]));
        Assert.Equal(0, books.Statements.Values.Sum(charges => charges.Values.Sum()) + books.Accounts.Values.Sum());
    }
}
