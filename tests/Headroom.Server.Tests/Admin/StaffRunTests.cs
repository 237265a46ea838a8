using System.Net;
using System.Net.Http.Json;
using Headroom.Market;
using Headroom.Operations;
using static Headroom.Server.Tests.PaperMarket;

namespace Headroom.Server.Tests;

/// <summary>Runs that staff open. In each hour of the paper's case, SC-G3 earns $2,975 for reserve.</summary>
public sealed class StaffRunTests : IAsyncLifetime
{
    // One for each test, since some move its clock.
    private readonly AdminServer server = new();

    public ValueTask InitializeAsync() => server.InitializeAsync();

    public ValueTask DisposeAsync() => server.DisposeAsync();

    [Fact]
    public async Task Each_day_bills_its_own_part_of_a_run_that_crosses_midnight()
    {
        var market = await server.MarketAsync();
        var run = await market.OpenAsync(new() { Start = Start.AddHours(23), Periods = 3 });
        await market.Admin.CloseRunAsync(run, "Every offer is in");
        await market.Admin.WaitForRunAsync(run);
        Assert.Equal(3 * 2975m, (await market.Admin.GetBooksAsync(Day)).Statements["SC-G3"]["reserve"]);

        server.Time.SetUtcNow(Start.AddHours(51));

        foreach (var (day, hours) in new[] { (Day, 1), (Day.AddDays(1), 2) })
        {
            await Staff.UntilAsync(() => market.Admin.GetBooksAsync(day), books => books.BillDue is null);
            Assert.Equal(hours * 2975m, (await market.Admin.GetBooksAsync(day)).Statements["SC-G3"]["reserve"]);
        }
    }

    [Fact]
    public async Task A_day_with_a_real_time_run_is_due_to_be_billed()
    {
        var market = await server.MarketAsync();

        await market.Admin.OpenRunAsync(new() { Timeframe = Timeframe.RealTime, Start = Start, Periods = 1, PeriodMinutes = 5 });

        Assert.Equal(Start.AddHours(24 + 2), (await market.Admin.GetBooksAsync(Day)).BillDue);
    }

    [Fact]
    public async Task The_calendar_cannot_begin_before_the_last_run_that_staff_opened_has_ended()
    {
        var market = await server.MarketAsync();
        var run = await market.OpenAsync(new() { Start = Start.AddDays(3), Periods = 1 });
        Task<HttpResponseMessage> BeginAsync(int days) => server.Test.Admin.PutAsJsonAsync(
            market.Url("settings"), new { settings = new { calendar = true, firstDay = Day.AddDays(days) } });

        await BeginAsync(3).ProblemAsync(HttpStatusCode.BadRequest);
        await market.Admin.CloseRunAsync(run, "Every offer is in");
        await market.Admin.WaitForRunAsync(run);
        await BeginAsync(2).ProblemAsync(HttpStatusCode.BadRequest);

        Assert.Equal(HttpStatusCode.NoContent, (await BeginAsync(4)).StatusCode);
    }

    [Fact]
    public async Task No_run_opens_in_a_suspended_market_or_again_once_it_is_cancelled()
    {
        var market = await server.MarketAsync();
        Task<HttpResponseMessage> OpenAsync() => server.Test.Admin.PostAsJsonAsync(market.Url("runs"), new { start = Start, periods = 1 });

        await market.Admin.SuspendAsync("A fault");
        await OpenAsync().ProblemAsync(HttpStatusCode.Conflict);
        await market.Admin.ResumeAsync("Mended");
        server.Spoil = result => result with { Cost = result.Cost + 100 };
        await market.ClearAsync();
        await market.Admin.DecideAsync(RunId, Decision.Cancel, "It fails its audit");
        await Staff.UntilAsync(() => market.Admin.ListRunsAsync(null), live => live.Count == 0);

        await OpenAsync().ProblemAsync(HttpStatusCode.Conflict);
    }

    [Fact]
    public async Task A_network_whose_reactances_cancel_is_refused_before_any_run_needs_it()
    {
        var market = await server.MarketAsync();
        Task PutAsync(double reactance) => market.Admin.PutNetworkAsync(new()
        {
            Network = new()
            {
                Buses = [.. market.Case.Buses, "a", "b"],
                Branches =
                [
                    new() { Id = "line", From = "a", To = "b", Reactance = 0.1 },
                    new() { Id = "capacitor", From = "a", To = "b", Reactance = reactance },
                ],
            },
        });

        await PutAsync(-0.5);
        Assert.Contains("cancel", (await Assert.ThrowsAsync<InputException>(() => PutAsync(-0.1))).Message, StringComparison.Ordinal);
    }
}
