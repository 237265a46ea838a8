using Headroom.Formats;
using Headroom.Market;
using Headroom.Operations;

namespace Headroom.Admin;

/// <summary>
/// The admin API's routes for one market. <see cref="GetAsync{T}"/> and <see cref="PostAsync"/> reach any without a method here.
/// </summary>
public sealed class AdminMarket(AdminClient client, string id)
{
    public AdminRights Rights => new(this);

    public Task<MarketView> CreateAsync(MarketRequest request) => client.SendAsync<MarketView>(HttpMethod.Put, Path(""), request);

    public Task<MarketView> DescribeAsync() => GetAsync<MarketView>("");

    public Task PutSettingsAsync(MarketSettings settings) => PutAsync("settings", new SettingsRequest { Settings = settings });

    public Task PutNetworkAsync(NetworkRequest request) => PutAsync("network", request);

    public Task AddRegionsAsync(RegionsRequest request) => PostAsync("regions", request);

    public Task AddRequirementsAsync(RequirementsRequest request) => PostAsync("requirements", request);

    public Task AddCoordinatorsAsync(params IEnumerable<Coordinator> coordinators) =>
        PostAsync("coordinators", new CoordinatorsRequest { Coordinators = [.. coordinators] });

    public Task AddResourcesAsync(params IEnumerable<Registration> resources) =>
        PostAsync("resources", new ResourcesRequest { Resources = [.. resources] });

    public Task AddReferencesAsync(IReadOnlyDictionary<string, ReferenceOffer> references, string? reason = null) =>
        PostAsync("references", new ReferencesRequest { References = references, Reason = reason });

    public Task<IssuedKey> IssueKeyAsync(KeyRequest request) => client.SendAsync<IssuedKey>(HttpMethod.Post, Path("keys"), request);

    /// <summary>Enters a forecast, a line outage, a contingency event or a unit hold.</summary>
    public Task OrderAsync(StaffOrder order) => PostAsync($"{OrderNames.Of(order.GetType())}s", order);

    public Task<SampleReceipt> AddRegulationSamplesAsync(IReadOnlyList<RegulationSample> samples) =>
        client.SendAsync<SampleReceipt>(HttpMethod.Post, Path("regulation-samples"), new RegulationSamplesRequest(samples));

    /// <summary>Makes an entry in a coordinator's account.</summary>
    public Task<BookedEntry> EnterAsync(string coordinator, AccountEntry entry) =>
        client.SendAsync<BookedEntry>(HttpMethod.Post, Path($"coordinators/{Uri.EscapeDataString(coordinator)}/entries"), entry);

    public Task SuspendAsync(string reason) => PostAsync("suspend", new Intervention(reason));

    public Task ResumeAsync(string reason) => PostAsync("resume", new Intervention(reason));

    public Task<RunReport> OpenRunAsync(RunRequest request) => client.SendAsync<RunReport>(HttpMethod.Post, Path("runs"), request);

    public Task CloseRunAsync(string run, string reason) => PostAsync($"{RunPath(run)}/close", new Intervention(reason));

    public Task CallDeviationMarketAsync(string session, string reason) =>
        PostAsync($"{RunPath(session)}/deviation-market", new Intervention(reason));

    public Task DecideAsync(string run, Decision decision, string reason) =>
        PostAsync($"{RunPath(run)}/{EnumNames.Of(decision)}", new Intervention(reason));

    public Task CorrectPriceAsync(string run, PriceCorrectionRequest request) => PostAsync($"{RunPath(run)}/price-corrections", request);

    /// <summary>A day's runs or, without a day, those under way.</summary>
    public Task<IReadOnlyList<RunReport>> ListRunsAsync(DateOnly? day = null) =>
        GetAsync<IReadOnlyList<RunReport>>(day is null ? "runs" : $"runs?day={day:O}");

    public Task<RunReport> GetRunAsync(string run) => GetAsync<RunReport>(RunPath(run));

    /// <summary>Waits until the run is settled, held or cancelled.</summary>
    public async Task<RunReport> WaitForRunAsync(string run, CancellationToken cancellation = default)
    {
        while (true)
        {
            if (await GetAsync<RunReport>($"{RunPath(run)}?wait=true").WaitAsync(cancellation) is var report && report.IsAtRest())
            {
                return report;
            }
        }
    }

    /// <summary>The case file, byte for byte as it was sealed.</summary>
    public Task<byte[]> ExportCaseAsync(string run) => DownloadAsync($"{RunPath(run)}/case");

    public async Task<MarketResult> GetResultAsync(string run) =>
        ResultJson.Read(new MemoryStream(await DownloadAsync($"{RunPath(run)}/result")));

    public Task<DayBooks> GetBooksAsync(DateOnly day) => GetAsync<DayBooks>($"days/{day:O}/books");

    /// <summary>Starts a bill. <see cref="DayBooks.BillDue"/> is null once it is posted.</summary>
    public Task BillAsync(DateOnly day, string reason) => PostAsync($"days/{day:O}/bill", new Intervention(reason));

    /// <summary>Waits until no bill is due for the day, or the one that is due is held.</summary>
    public async Task<DayBooks> WaitForBillAsync(DateOnly day, CancellationToken cancellation = default)
    {
        while (true)
        {
            if (await GetAsync<DayBooks>($"days/{day:O}/books?wait=true").WaitAsync(cancellation) is var books && books.IsAtRest())
            {
                return books;
            }
        }
    }

    /// <param name="path">From <c>/v1/markets/{market}/</c>.</param>
    public Task<T> GetAsync<T>(string path) => client.GetAsync<T>(Path(path));

    public Task<byte[]> DownloadAsync(string path) => client.SendAsync(HttpMethod.Get, Path(path));

    public Task PostAsync(string path, object body) => client.SendAsync(HttpMethod.Post, Path(path), body);

    public Task PutAsync(string path, object body) => client.SendAsync(HttpMethod.Put, Path(path), body);

    public Task DeleteAsync(string path, string? reason = null) =>
        client.SendAsync(HttpMethod.Delete, Path(reason is null ? path : $"{path}?reason={Uri.EscapeDataString(reason)}"));

    private static string RunPath(string run) => $"runs/{Uri.EscapeDataString(run)}";

    private string Path(string path) => $"markets/{Uri.EscapeDataString(id)}/{path}".TrimEnd('/');
}
