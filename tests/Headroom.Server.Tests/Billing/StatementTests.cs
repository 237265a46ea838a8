using System.Net;
using System.Text;
using ClosedXML.Excel;
using Google.Protobuf;
using Grpc.Core;
using Headroom.Admin;
using Headroom.Client;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Storage;
using static Headroom.Server.Tests.BillCalls;
using static Headroom.Server.Tests.SmallMarket;

namespace Headroom.Server.Tests;

/// <summary>
/// Each hour, town buys 150 MWh at $50 and 15 MW of spin at $2, dear sells 50 MWh at $50, and cheap 100 MWh at $20 and the spin.
/// </summary>
public class StatementTests
{
    [Fact]
    public async Task Missing_meters_are_estimated_and_each_correction_bills_only_its_difference()
    {
        await using var market = await PlayAsync(DayAheadOnly);
        await market.BillAsync();
        Assert.Equal(24, (await market.South.LinesAsync())
            .Count(line => line is { SubjectId: "town", Charge: "uninstructedEnergy", Estimated: true }));

        await market.North.UploadAsync(Row("cheap", 0, 24, 2400));
        await market.South.UploadAsync(Row("dear", 0, 24, 1200), Row("town", 0, 23, 23 * 150), Row("town", 23, 24, 150));
        await market.BillAsync();
        Assert.DoesNotContain(await market.South.LinesAsync(), line => line.Estimated);

        // The town took 10 MWh more, from a unit that never offered: $500 at B, $200 at A, and the rest goes back to demand.
        await market.South.UploadAsync(Row("town", 23, 24, 160));
        await market.North.UploadAsync(Row("spare", 0, 23, 0), Row("spare", 23, 24, 10));
        var corrected = await market.BillAsync();
        Assert.Equal(["uninstructedEnergy spare 10 20 200.00"], (await market.North.LinesAsync(corrected.Version)).Shown());
        Assert.Equal((-500m, 300m), (corrected.Statements["south"]["uninstructedEnergy"], corrected.Statements["south"]["neutrality"]));

        await market.Staff.CorrectPriceAsync(DayAhead, new() { Period = 1, Bus = "A", Price = 21, Reason = "A wrong limit" });
        var repriced = await market.BillAsync();
        Assert.Equal(
            ["energy cheap -100 20 -2000.00", "energy cheap 100 21 2100.00"], (await market.North.LinesAsync(repriced.Version)).Shown());

        Assert.Equal(repriced.Version, (await market.BillAsync()).Version);
        var versions = (await market.North.Statements.ListStatementsAsync(new() { FirstDay = DayText })).Statements;
        Assert.Equal(["48720.00", "0.00", "0.00", "200.00", "100.00"], versions.Select(version => version.Total));
        Assert.Equal(versions, (await market.North.EventsAsync()).Select(entry => entry.Statement).OfType<V1.StatementSummary>());
    }

    [Fact]
    public async Task A_statement_comes_as_a_file_to_its_owner_and_to_staff_and_to_nobody_else()
    {
        await using var market = await PlayAsync(DayAheadOnly);
        using var north = market.Server.Http(await market.Server.KeyAsync(Role.Participant, Id, "north"));
        const string Path = $"coordinators/north/statements/{DayText}";

        var csv = await market.North.DownloadAsync(new V1.ExportStatementRequest { TradingDay = DayText });
        using var workbook = new XLWorkbook(new MemoryStream(
            await market.North.DownloadAsync(new V1.ExportStatementRequest { TradingDay = DayText, Format = V1.FileFormat.Xlsx })));

        Assert.Contains(
            "north,2030-01-10,1,energy,dayAhead,2030-01-10T00:00:00+00:00,2030-01-10T01:00:00+00:00,cheap,,,100,20,2000.00,false",
            Encoding.UTF8.GetString(csv),
            StringComparison.Ordinal);
        Assert.Equal(24 * 2030, workbook.Worksheet(1).Column(13).CellsUsed().Skip(1).Sum(cell => cell.GetDouble()));
        Assert.Equal(csv, await market.Staff.DownloadAsync($"{Path}?format=csv"));
        Assert.Equal(csv, await north.GetByteArrayAsync($"/v1/markets/{Id}/{Path}?format=csv"));
        Assert.Equal(24 * 2030, (await market.Staff.GetAsync<Statement>(Path)).Total());
        Assert.Equal(
            HttpStatusCode.Forbidden, (await north.GetAsync($"/v1/markets/{Id}/coordinators/south/statements/{DayText}")).StatusCode);
        await market.North.Statements.GetStatementAsync(new() { TradingDay = DayText, Version = 7 }).RefusedAsync(StatusCode.NotFound);
        await market.North.Statements.GetStatementAsync(new() { TradingDay = DayText, PageToken = "x" })
            .InvalidAsync("page_token", "page before");
        await market.North.DownloadAsync(new V1.ExportStatementRequest { TradingDay = "today" }).InvalidAsync("trading_day", "not a date");
        Assert.Equal(
            "format", (await Assert.ThrowsAsync<InputException>(() => market.Staff.DownloadAsync($"{Path}?format=pdf"))).Problems[0].Field);
    }

    [Fact]
    public async Task A_long_statement_comes_in_pages_of_one_version_and_in_parts()
    {
        await using var market = await StartAsync(rulebook: DayAheadOnly);
        var line = new LedgerLine
        {
            Party = new("north"),
            Charge = "energy",
            Stage = SettlementStage.DayAhead,
            Start = Hour(0),
            End = Hour(1),
            Quantity = 1,
            Price = 0,
            Amount = 0,
        };
        var (ledger, subjects) = (market.Server.Get<LedgerStore>(), Enumerable.Range(0, 4_500).Select(i => $"unit-{i}").ToList());
        await ledger.PostAsync(Id, new(Day, 1, "Long", [.. subjects.Select(subject => line with { Subject = subject })]));

        var first = await market.North.Statements.GetStatementAsync(new() { TradingDay = DayText });
        await ledger.PostAsync(Id, new(Day, 2, "Between two pages", [line]));
        var rest = await market.North.StatementLinesAsync(new() { TradingDay = DayText, PageToken = first.NextPageToken }).ToListAsync();
        var file = await market.North.DownloadAsync(new V1.ExportStatementRequest { TradingDay = DayText, Version = 1 });

        Assert.Equal(subjects, first.Lines.Concat(rest).Select(one => one.SubjectId));
        Assert.Equal(1 + subjects.Count, file.Count(character => character == '\n'));
    }

    [Fact]
    public async Task An_upload_is_stored_whole_or_refused_with_its_rows()
    {
        await using var market = await PlayAsync(DayAheadOnly);
        async Task<IEnumerable<double>> StoredAsync() =>
            (await market.South.Operations.ListMeterReadingsAsync(new() { TradingDay = DayText })).Readings.Select(reading => reading.Mwh);

        var refusal = await market.South.UploadAsync(Row("town", 0, 1, 150), Row("cheap", 0, 1, 100), Row("town", 24, 25, 150))
            .RefusedAsync(StatusCode.InvalidArgument);
        Assert.Equal(["row 3, resource", "row 4, end"], refusal.Problems().Select(problem => problem.Field));
        Assert.Empty(await StoredAsync());

        using var workbook = new XLWorkbook();
        workbook.AddWorksheet().Cell(2, 1)
            .InsertData(new object[][] { ["Load", "Start", "End", "MWh"], ["town", Hour(0).DateTime, Hour(1).DateTime, 151.5] });
        using var file = new MemoryStream();
        workbook.SaveAs(file);
        await market.South.Operations.UploadMeterReadingsAsync(new() { File = ByteString.CopyFrom(file.ToArray()) });
        await market.North.UploadAsync(Row("cheap", 0, 1, 100));
        using var text = new StringContent("Load;Start;End;MWh\r\ntown;10.1.2030 1:00;10.1.2030 2:00;149,5\r\n", Encoding.Unicode);
        await market.Staff.PostAsync("coordinators/south/meters?reason=Sent+by+post", text);

        Assert.Equal([151.5, 149.5], await StoredAsync());
        Assert.Equal(
            "upload-meters", (await market.Staff.GetAsync<IReadOnlyList<ActionView>>("actions")).MaxBy(act => act.Sequence)!.Action);
    }

    [Fact]
    public async Task A_failed_test_loses_its_payment_until_the_record_is_withdrawn()
    {
        await using var market = await PlayAsync(DayAheadOnly);
        var test = new ReserveCheck(ReserveCheckKind.Test, "cheap", "spin", Hour(3), Hour(5), AskedMw: 15, DeliveredMw: 9);

        await market.Staff.PostAsync("reserve-checks", new ReserveCheckRequest("t1", test, "Unannounced test"));
        var failed = await market.BillAsync();
        await market.Staff.DeleteAsync("reserve-checks/t1", "The wrong unit");
        var withdrawn = await market.BillAsync();

        Assert.Equal((-24m, -696m), (failed.Statements["north"]["noPay"], failed.Statements["south"]["reserveObligation"]));
        Assert.Equal((0m, -720m), (withdrawn.Statements["north"]["noPay"], withdrawn.Statements["south"]["reserveObligation"]));
    }

    [Fact]
    public async Task A_rulebook_charges_a_reserve_by_cause_from_fast_meters()
    {
        var byCause = new SettlementRules { Allocations = new Dictionary<string, CostAllocation> { ["spin"] = CostAllocation.Regulation } };
        await using var market = await PlayAsync(DayAheadOnly with { Settlement = byCause }, prepared =>
            prepared.Staff.AddCoordinatorsAsync(new Coordinator { Id = "north", Loads = [new("mill", "A")] }));
        static double Swing(int step) => Math.Cos(0.4 * Math.PI * step);
        var steps = Enumerable.Range(0, 720).ToList();
        static string Reading(int step, double mw) => Row("town", step / 30.0, (step + 1) / 30.0, mw / 30);

        // The mill takes a sixteenth of the energy, and makes three quarters of the swings.
        await market.North.UploadAsync(
            steps.Select(step => Reading(step, 10 + (6 * Swing(step))).Replace("town", "mill", StringComparison.Ordinal)));
        await market.South.UploadAsync(steps.Select(step => Reading(step, 150 + (2 * Swing(step)))));
        var alone = await market.BillAsync();

        // With an hourly meter in its place, the town bears whatever the system meter shows beyond the mill: here, half.
        await market.South.UploadAsync(Enumerable.Range(0, 24).Select(hour => Row("town", hour, hour + 1, 150)));
        await market.Staff.PutAsync(
            $"days/{DayText}/system-load", new SystemLoad(Midnight, 120, [.. steps.Select(step => 160 + (12 * Swing(step)))]));
        var measured = await market.BillAsync();

        Assert.Equal((-540m, -180m), (alone.Statements["north"]["reserveObligation"], alone.Statements["south"]["reserveObligation"]));
        Assert.Equal(
            (-360m, -360m), (measured.Statements["north"]["reserveObligation"], measured.Statements["south"]["reserveObligation"]));
    }
}
