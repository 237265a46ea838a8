using Google.Protobuf.WellKnownTypes;
using Headroom.Admin;
using Headroom.Market;
using Headroom.Operations;
using Headroom.Server;

namespace Headroom.Resilience.Tests;

/// <summary>A trading day from its first offer to its invoices, as steps that a test can stop between or disturb.</summary>
internal sealed class DrillDay(DrillMarket market)
{
    /// <summary>The number of steps after which the day-ahead run is settled and the hour-ahead offers are in.</summary>
    public const int Midway = 3;

    private static readonly (Timeframe Timeframe, int Minute)[] Runs =
        [(Timeframe.DayAhead, 0), (Timeframe.HourAhead, 0), (Timeframe.RealTime, 0), (Timeframe.RealTime, 5)];

    private static readonly Lazy<Task<string[]>> UndisturbedRecord = new(async () =>
    {
        await using var server = await HeadroomServer.StartAsync(ServerOptions.Temporary());
        using var market = new DrillMarket("undisturbed", new Staff(server.FirstAdminKey!, server.HttpAddress));
        await market.CreateAsync();
        await market.ConnectAsync(server.GrpcAddress);
        await using var witness = new Witness(market);
        await new DrillDay(market).PlayAsync(..);
        return await witness.RecordAsync();
    });

    /// <summary>What a <see cref="Witness"/> records when nothing goes wrong.</summary>
    public static Task<string[]> Undisturbed => UndisturbedRecord.Value;

    public static int StepCount => (2 * Runs.Length) + 3;

    /// <param name="alongside">Runs at the same time as each step, whose number it is given.</param>
    public async Task PlayAsync(Range range, Func<int, Task>? alongside = null)
    {
        Func<Task>[] steps =
        [
            .. Enumerable.Range(0, Runs.Length).SelectMany(round => new Func<Task>[] { () => BidAsync(round), () => ClearAsync(round) }),
            () => BillAsync(meteredMwh: 8.5),
            () => BillAsync(meteredMwh: 9.25),
            InvoiceAsync,
        ];
        foreach (var step in Enumerable.Range(0, StepCount).ToArray()[range])
        {
            await Task.WhenAll(steps[step](), alongside?.Invoke(step) ?? Task.CompletedTask);
        }
    }

    private async Task BidAsync(int round)
    {
        // All at once, because a resource forgets the schedules that no open run needs. Tomorrow's stays open, or else the month, being
        // long past, would be invoiced by itself at the first idle moment.
        foreach (var (timeframe, minute) in round == 0 ? Runs.Append((Timeframe.DayAhead, 24 * 60)) : [])
        {
            await market.OpenAsync(timeframe, minute);
        }

        await market.BidAsync(RunId(round), round);
    }

    private async Task ClearAsync(int round)
    {
        var race = await Race.StartAsync(market, RunId(round), pause: TimeSpan.FromMilliseconds(20));
        await market.CloseAsync(RunId(round));
        await market.SettledAsync(RunId(round));
        await race.AssertFairAsync();
    }

    /// <summary>The second time, this corrects a meter and so makes a new statement version.</summary>
    private async Task BillAsync(double meteredMwh)
    {
        var (start, end) = (DrillMarket.Start.ToTimestamp(), DrillMarket.Start.AddMinutes(5).ToTimestamp());
        var reading = new V1.MeterReading { LoadId = "alder-load", StartTime = start, EndTime = end, Mwh = meteredMwh };
        await market["alder"].Operations.SubmitMeterReadingsAsync(new() { Readings = { reading } });
        await market.AsStaffAsync(admin => admin.BillAsync(DrillMarket.Day, "Meters are in"));
        await Staff.UntilAsync(() => market.AsStaffAsync(admin => admin.GetBooksAsync(DrillMarket.Day)), books => books.BillDue is null);
    }

    private Task InvoiceAsync() => market.AsStaffAsync(admin => admin.PostAsync("months/2020-07/close", new Intervention("A drill")));

    private static string RunId(int round) => Run.IdOf(Runs[round].Timeframe, DrillMarket.Start.AddMinutes(Runs[round].Minute));
}
