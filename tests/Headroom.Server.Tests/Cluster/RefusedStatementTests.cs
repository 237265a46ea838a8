using System.Net;
using System.Net.Http.Json;
using Headroom.Admin;
using Headroom.Grains;
using Headroom.Operations;
using Headroom.Storage;
using Orleans.Serialization;
using static Headroom.Server.Tests.SmallMarket;

namespace Headroom.Server.Tests;

/// <summary>A trigger stands for whatever makes a working database refuse a statement.</summary>
public sealed class RefusedStatementTests
{
    [Fact]
    public async Task A_caller_is_not_told_to_try_again_whichever_silo_met_the_refusal()
    {
        await using var market = await StartAsync();
        var serializer = market.Server.Get<Serializer>();
        await ExecuteAsync(market, "CREATE TRIGGER refuse BEFORE UPDATE ON grain_states BEGIN SELECT RAISE(ABORT, 'not allowed'); END");

        await market.Server.Admin.PostAsJsonAsync($"/v1/markets/{Id}/suspend", new Intervention("A test"))
            .ProblemAsync(HttpStatusCode.InternalServerError);

        var sent = serializer.SerializeToArray<Exception>(new OrleansException("Wrapped", new StoreException("No") { IsPermanent = true }));
        Assert.NotNull(serializer.Deserialize<Exception>(sent)!.PermanentStoreFailure());
    }

    [Fact]
    public async Task A_run_alerts_staff_and_waits_five_minutes_for_its_next_try()
    {
        await using var market = await StartAsync(rulebook: BillCalls.DayAheadOnly);
        await market.StandAsync();
        await ExecuteAsync(
            market,
            "CREATE TRIGGER refuse BEFORE INSERT ON documents WHEN new.kind = 'sealed-run' BEGIN SELECT RAISE(ABORT, 'not allowed'); END");

        await market.Staff.CloseRunAsync(DayAhead, "A test");
        var alerts = await Staff.UntilAsync(
            () => market.Staff.GetAsync<Alert[]>("alerts"), all => all.Any(alert => alert.Kind == AlertKinds.StoreRefusal));
        await ExecuteAsync(market, "DROP TRIGGER refuse");

        // Each reading of the run prods it, as the market does every two seconds.
        for (var prod = 0; prod < 20; prod++)
        {
            Assert.Equal(RunState.Closed, (await market.Staff.GetRunAsync(DayAhead)).State);
        }

        Assert.Contains(alerts, alert => alert.Text.Contains("not allowed", StringComparison.Ordinal));
        await market.AdvanceToAsync(Hour(-14));
        Assert.Equal(RunState.Settled, (await market.Staff.GetRunAsync(DayAhead)).State);
    }

    private static Task<int> ExecuteAsync(SmallMarket market, string sql) =>
        market.Server.Get<Database>().WriteAsync(transaction => transaction.ExecuteAsync(sql), default);
}
