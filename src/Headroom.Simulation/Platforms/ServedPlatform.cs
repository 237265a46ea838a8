using System.Collections.Concurrent;
using Headroom.Admin;
using Headroom.Client;
using Headroom.Formats;
using Headroom.Server;

namespace Headroom.Simulation;

/// <summary>
/// A real server that keeps a simulation's time, with staff on its HTTP API and each coordinator on a gRPC connection of its own.
/// </summary>
public sealed class ServedPlatform(Uri httpAddress, Uri grpcAddress, string adminKey, SimulationClock clock)
    : ISimulationPlatform, IDisposable
{
    private static readonly ClientOptions Retries = new() { RetryFor = TimeSpan.FromSeconds(10) };

    private readonly AdminClient admin = new(httpAddress, adminKey);
    private readonly ConcurrentBag<GrpcConnection> connections = [];

    public AdminMarket Staff => admin.Market(ISimulationPlatform.MarketId);

    public DateTimeOffset Now => clock.GetUtcNow();

    public void AdvanceTo(DateTimeOffset time) => clock.AdvanceTo(time);

    public Task CreateAsync(Rulebook rulebook, MarketSettings settings) =>
        Staff.CreateAsync(new() { Rulebook = rulebook, Settings = settings });

    public Task EnterAsync(Enrolment enrolment) => enrolment.SendAsync(Staff);

    public Task OrderAsync(StaffOrder order) => Staff.OrderAsync(order);

    public Task AddRegulationSamplesAsync(IReadOnlyList<RegulationSample> samples) => Staff.AddRegulationSamplesAsync(samples);

    public Task EnterAsync(string coordinator, AccountEntry entry) => Staff.EnterAsync(coordinator, entry);

    public Task<IReadOnlyList<Alert>> ListAlertsAsync() => Staff.GetAsync<IReadOnlyList<Alert>>("alerts");

    public Task OpenRunAsync(Run run) => Staff.OpenRunAsync(
        new() { Timeframe = run.Timeframe, Start = run.Start, Periods = run.Periods, PeriodMinutes = run.PeriodMinutes, Gate = run.Gate });

    public Task OpenRightsAuctionAsync(string id, RightsOffering offering) =>
        Staff.Rights.OpenAsync(new(id, offering.Term, offering.Gate, offering.LimitShare));

    public async Task<RightsIssue> CloseRightsAuctionAsync(string id, CancellationToken stop)
    {
        await Staff.Rights.CloseAsync(id, "Everyone has bid");
        return await Staff.Rights.WaitAsync(id, stop);
    }

    public Task CloseMonthAsync(DateOnly lastDay) =>
        Staff.PostAsync($"months/{lastDay:yyyy-MM}/close", new Intervention("Its last day is billed"));

    public async Task<ICoordinatorConnection> ConnectAsync(string coordinator)
    {
        var key = await Staff.IssueKeyAsync(new KeyRequest("simulate", Role.Participant, coordinator));
        var connection = new GrpcConnection(new HeadroomClient(grpcAddress, key.Secret, Retries));
        connections.Add(connection);
        return connection;
    }

    public Task<RunReport> WaitForRunAsync(string runId, CancellationToken stop) => Staff.WaitForRunAsync(runId, stop);

    public async Task WaitForBillAsync(DateOnly day, CancellationToken stop) =>
        ISimulationPlatform.RequireNotHeld(day, (await Staff.WaitForBillAsync(day, stop)).HeldFor);

    public Task<IReadOnlyList<RunReport>> ListRunsAsync(DateOnly day) => Staff.ListRunsAsync(day);

    public async Task<(MarketCase Case, MarketResult Result)> ReadRunAsync(string runId) =>
        (InputFile.Read(new MemoryStream(await Staff.ExportCaseAsync(runId))).Case, await Staff.GetResultAsync(runId));

    public async Task<IReadOnlyDictionary<string, decimal>> ReadAccountsAsync(DateOnly day) => (await Staff.GetBooksAsync(day)).Accounts;

    public void Dispose()
    {
        foreach (var connection in connections)
        {
            connection.Dispose();
        }

        admin.Dispose();
    }
}
